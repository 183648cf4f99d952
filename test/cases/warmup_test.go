package cases_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hoplab/hoplab"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func valueOf(t *testing.T, s hoplab.Session, metric results.Metric) float64 {
	t.Helper()
	value, ok := s.Value(metric)
	if !ok {
		t.Fatalf("there is no %s", metric)
	}
	return value
}

func TestAWarmUpMakesCostIndependentOfWhenTrafficStarts(t *testing.T) {
	chain := lab{terminals: []string{"a 0 0", "b 200 0", "c 400 0", "d 600 0"}}
	cost := func(start int) float64 {
		return chain.with(fmt.Sprintf(`protocol: SMF, measureFrom: %ds, duration: %ds, members: [{terminals: [d]}],
			sources: [{terminals: [a], packetsPerSecond: 2, start: %[1]ds, stop: %[3]ds}]`, start, start+45, start+43)).pass(t).TotalPerDelivered
	}
	if early, late := cost(15), cost(300); math.Abs(early-late) > 0.03*early || early < 3 {
		t.Errorf("a delivery costs %v transmissions from 15 s, and %v from 300 s", early, late)
	}
}

// A run that ends at measureFrom counts just what the warm-up leaves out.
func TestTheWarmUpAndTheRestAddUpToTheWhole(t *testing.T) {
	field := lab{topology: `area: [900, 900], cell: {position: [450, 450], radius: 700},
		fleets: [{name: m, count: 20, mobility: {randomWaypoint: {maxSpeed: 20}}}]`}
	for _, protocol := range []string{"ODMRP", "CellularAssisted"} {
		run := func(times string) hoplab.Session {
			return field.with("protocol: " + protocol + ", " + times + `, members: [{fleet: m, count: 8, churn: {stay: 20s, away: 5s}}],
				sources: [{fleet: m, count: 2, packetsPerSecond: 5, stop: 15s}, {fleet: m, count: 2, packetsPerSecond: 5, start: 20s}]`).pass(t)
		}
		whole, warmUp, rest := run("duration: 50s"), run("duration: 20s"), run("duration: 50s, measureFrom: 20s")
		counts := []results.Metric{"packetsSent", "expected", "delivered", "duplicates", "dataTransmissions", "controlTransmissions"}
		for _, metric := range slices.Concat(counts, results.Breakdowns()) {
			all, before, after := valueOf(t, whole, metric), valueOf(t, warmUp, metric), valueOf(t, rest, metric)
			if all != before+after {
				t.Errorf("%s: %s is %v in all, but %v before and %v after", protocol, metric, all, before, after)
			}
		}
		for _, metric := range []results.Metric{"routersWithState", "cellularCost", "cellularLoad"} {
			all, before, after := valueOf(t, whole, metric), valueOf(t, warmUp, metric), valueOf(t, rest, metric)
			if math.Abs(50*all-20*before-30*after) > 1e-3 {
				t.Errorf("%s: %s is %v in all, but %v before and %v after", protocol, metric, all, before, after)
			}
		}
		airtime := func(s hoplab.Session) float64 { return valueOf(t, s, "airtimeSeconds") }
		if math.Abs(airtime(whole)-airtime(warmUp)-airtime(rest)) > 0.005 {
			t.Errorf("%s: airtime is %v in all, but %v before and %v after", protocol, airtime(whole), airtime(warmUp), airtime(rest))
		}
		if warmUp.Delivered == warmUp.Expected || rest.Delivered == rest.Expected {
			t.Errorf("%s: nothing was missed, so the causes are untested", protocol)
		}
	}
	field.with("protocol: Flooding, duration: 10s, measureFrom: 10s").refused(t, "measureFrom: must be before the end")
}

func TestJitterThroughputAndTheDistributionOfDelay(t *testing.T) {
	for _, group := range []string{"239.1.1.1", "'ff05::1'"} {
		// Two sources are 10 and 30 ms from the member, and each is steady.
		star := lab{
			topology:  "radio: {standard: Ideal}, links: [{between: [a, m], delay: 10ms}, {between: [b, m], delay: 30ms}]",
			terminals: []string{"a 0 0", "m 200 0", "b 400 0"},
		}
		s := star.with("group: " + group + `, protocol: Flooding, duration: 12s, measureFrom: 2s, members: [{terminals: [m]}],
			sources: [{terminals: [a], packetsPerSecond: 15, payloadBytes: 500}, {terminals: [b], packetsPerSecond: 5, payloadBytes: 100}],
			expect: [{metric: jitterMs, max: 0}, {metric: throughputKbps, min: 64, max: 64}, {metric: p99DelayMs, min: 29, max: 32},
				{metric: drops.fading, max: 0}, {metric: missed.noPath, max: 0}]`).pass(t)
		delays := s.DelayPercentilesMs
		if len(delays) != 101 || delays[0] != delays[75] || delays[76] != delays[100] || math.Abs(delays[76]-delays[75]-20) > 0.5 {
			t.Errorf("the percentiles are %v", delays)
		}
	}
}

func TestANewMetricThatWasNotMeasuredMeetsNoBound(t *testing.T) {
	apart := lab{terminals: []string{"a 0 0", "b 900 0", "c 100 0"}}
	for _, c := range []struct{ member, metric, why string }{
		{"b", "p99DelayMs", "nothing was delivered"},
		{"c", "jitterMs", "no member got two packets from one source"},
		{"a", "throughputKbps", "no delivery was expected"},
		{"a", "missed.collision", "no delivery was expected"},
	} {
		s := apart.with(fmt.Sprintf(`protocol: Flooding, duration: 2s, members: [{terminals: [%s]}], sources: [{terminals: [a], packetsPerSecond: 0.1}],
			expect: [{metric: %s, max: 1000}]`, c.member, c.metric)).run(t).Sessions[0]
		if s.Passed || !strings.Contains(s.Message, c.why) {
			t.Errorf("%s: %s", c.metric, s.Message)
		}
	}
	apart.with("protocol: Flooding, duration: 2s, expect: [{metric: drops.colision, max: 0}]").refused(t, "did you mean collision")
}
