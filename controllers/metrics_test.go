//go:build linux

package controllers

import (
	"slices"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// scrape has each sample under its name and the values of its labels, as in "session_phase Passed s".
func (r *rig) scrape() map[string]float64 {
	r.Helper()
	registry := prometheus.NewPedanticRegistry()
	r.must(registry.Register(labCollector{r.operator}))
	families, err := registry.Gather()
	r.must(err)
	samples := map[string]float64{}
	for _, family := range families {
		for _, sample := range family.GetMetric() {
			words := []string{strings.TrimPrefix(family.GetName(), metricPrefix)}
			for _, label := range sample.GetLabel() {
				if label.GetName() != "lab_namespace" {
					words = append(words, label.GetValue())
				}
			}
			samples[strings.Join(words, " ")] = sample.GetGauge().GetValue()
		}
	}
	return samples
}

func TestTheLastFinishedRunIsKeptApartFromTheNext(t *testing.T) {
	r := newRigWithoutOperator(t, programChain(plainProgram, flood(brief+", expect: [{metric: packetsSent, max: 3}]"))...)
	r.apply(topology("seed: 7, releasePods: true"), terminal("b", 9000))
	r.annotate(v1alpha1.RevisionAnnotation, "abc")
	r.startOperator()
	past := r.reach("s", 1, v1alpha1.PhaseFailed).Status.History[0]
	images := []v1alpha1.Image{{Name: "hoplab:one", ID: "id-of-hoplab:one"}, {Name: "tools", ID: "id-of-tools"}}
	if past.Revision != "abc" || *past.Seed != 7 || !slices.Equal(past.Images, images) || past.Phase != v1alpha1.PhaseFailed {
		t.Errorf("the history has %+v", past)
	}
	wantSamples := func(phase v1alpha1.Phase) {
		t.Helper()
		got := r.scrape()
		for name, want := range map[string]float64{
			"session_phase " + string(phase) + " s":                        1,
			"last_run_passed s":                                            0,
			"last_run_result packetsSent s":                                10,
			"last_run_end_timestamp_seconds s":                             float64(past.EndTime.Unix()),
			"last_run_info " + past.Message + " ExpectationMissed abc 1 s": 1,
		} {
			if value, present := got[name]; !present || value != want {
				t.Errorf("%s is not %v in %v", name, want, got)
			}
		}
		if _, present := got["last_run_result meanDelayMs s"]; present {
			t.Error("there is a delay, though nothing was delivered")
		}
	}
	r.until("no pod", func() bool { return len(r.kubelet.pods()) == 0 })
	wantSamples(v1alpha1.PhaseFailed)

	r.apply(flood(endless))
	r.reach("s", 2, v1alpha1.PhaseRunning)
	r.rerun("again")
	r.reach("s", 3, v1alpha1.PhaseRunning)
	wantSamples(v1alpha1.PhaseRunning)
}
