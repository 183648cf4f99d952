package sweep

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func rowOfSent(protocol, speed string, sent ...int64) Row {
	row := Row{Labels: map[string]string{"protocol": protocol, "speed": speed}, Metrics: map[results.Metric]Estimate{"packetsSent": {}, "meanDelayMs": {}}}
	for i, count := range sent {
		sample := Sample{Seed: int64(i + 1)}
		sample.Results.PacketsSent = count
		row.Samples = append(row.Samples, sample)
	}
	return row
}

func TestDifferencesArePairedBySeedWithinEachPlace(t *testing.T) {
	s := Summary{Against: &Reference{"protocol", "A"}, Rows: []Row{
		rowOfSent("B", "1", 101, 202, 303, 9000), rowOfSent("B", "2", 5, 5, 5, 5),
		rowOfSent("A", "1", 100, 200, 300, 400), rowOfSent("A", "2", 7, 7, 7, 7),
	}}
	s.Rows[2].Samples[3].Failure = &Failure{}
	s.Rows[1].Samples[0].Seed = 99
	s.takeDifferences()
	// The gaps are 1, 2 and 3, and Student's t for two degrees of freedom is 4.303.
	got := s.Rows[0].Differences["packetsSent"]
	if got.N != 3 || got.Mean != 2 || math.Abs(*got.CI95-4.303/math.Sqrt(3)) > 1e-3 {
		t.Errorf("at speed 1: %+v ± %v", got, *got.CI95)
	}
	got = s.Rows[1].Differences["packetsSent"]
	if got.N != 3 || got.Mean != -2 {
		t.Errorf("at speed 2: %+v", got)
	}
	if _, paired := s.Rows[0].Differences["meanDelayMs"]; paired || s.Rows[2].Differences != nil {
		t.Error("there is a difference of delays that were not measured, or of the reference from itself")
	}
}

func TestAgainstNamesOnePoint(t *testing.T) {
	const axes = "seeds: 1\naxes: [{field: speed, values: [2, 3]}, {field: groupSize, values: [3, 4]}, {field: protocol, values: [SMF]}]\nagainst: "
	for against, want := range map[string]string{
		"2": "speed=2", `"4.0"`: "groupSize=4", "groupSize=3": "groupSize=3",
		"3": "write speed=3 or groupSize=3", "speed=4": "no axis varies", "SMF": "no axis varies",
	} {
		p, err := tryPlan(t, axes+against)
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && p.experiments[0].reference.String() != want {
			t.Errorf("against %s: %v, want %s", against, err, want)
		}
	}
	const two = "seeds: 1\nexperiments: [{name: a, axes: [{field: speed, values: [2, 3]}]}, {name: b"
	p := plan(t, two+"}]\nagainst: 2")
	if p.experiments[0].reference == nil || !strings.Contains(p.Warnings.Error(), `"b" has no differences`) {
		t.Errorf("a shared against: %v", p.Warnings)
	}
	if _, err := tryPlan(t, two+", against: 2}]\nagainst: 2"); err == nil {
		t.Error("an experiment's own against fits nothing, and is accepted")
	}
}

func TestAdditionsAreThoseInUse(t *testing.T) {
	p := plan(t, `
seeds: 1
axes:
- name: kind
  points:
  - {label: usual, set: {protocol: SMF}}
  - {label: one, set: {protocol: SMF, smf.startupFlooding: false}}
  - {label: both off, set: {protocol: SMF, smf.startupFlooding: false, smf.oneHopElection: false}}
  - {label: published, set: {protocol: MRDC, asPublished: true}}
  - {label: has none, set: {protocol: Flooding}}`)
	for i, want := range [][]string{{"oneHopElection", "startupFlooding"}, {"oneHopElection"}, nil, nil, nil} {
		got := p.cells[i].additions[0]
		if (got == nil) != (want == nil) || got != nil && !slices.Equal(got.Parameters, want) {
			t.Errorf("%s: %+v, want %v", p.Variants[i].Name, got, want)
		}
	}
}
