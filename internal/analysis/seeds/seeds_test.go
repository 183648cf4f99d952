package seeds_test

import (
	"math"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/seeds"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// run changes a good run's status, and may give it an ending of the lab's.
type run func(*v1alpha1.MulticastSessionStatus) (reason string)

func good(*v1alpha1.MulticastSessionStatus) string { return "" }

func with(change func(*results.Results)) run {
	return func(s *v1alpha1.MulticastSessionStatus) string {
		change(s.Results)
		return ""
	}
}

func combine(bounds []v1alpha1.Expectation, planned int, runs ...run) (*v1alpha1.MulticastSessionStatus, verdict.Ending) {
	session := &v1alpha1.MulticastSession{Spec: v1alpha1.MulticastSessionSpec{Expect: bounds}}
	status := &session.Status
	for i, change := range runs {
		status.Results = &results.Results{
			Totals: results.Totals{Expected: 10, Delivered: 10, DeliveryRatio: 1, MeanDelayMs: 5}, Drops: map[string]int64{"noise": 0},
			Checks: map[string]results.Numbers{"iperf": {"mbps": 4e-9}}, Members: []results.Member{{Name: "a"}},
		}
		status.Checks = []results.Check{{Name: "iperf", Terminal: "a", Outcome: results.CheckPassed}}
		reason := change(status)
		ending := verdict.OfRun(session)
		if reason != "" {
			ending = verdict.Ending{Reason: reason, Message: "the lab was slow"}
		}
		seeds.Add(status, int64(i+1), ending)
	}
	return status, seeds.Combine(session, nil, planned)
}

func TestOneBadSeedIsNeverLostInTheMean(t *testing.T) {
	atMost := func(metric results.Metric, most float64) v1alpha1.Expectation {
		return v1alpha1.Expectation{Metric: metric, Max: &most}
	}
	failCheck := func(s *v1alpha1.MulticastSessionStatus) string {
		s.Checks[0].Outcome = results.CheckFailed
		s.Checks[0].ExitCode = new(int32(1))
		return ""
	}
	for _, c := range []struct {
		bound           v1alpha1.Expectation
		second          run
		reason, message string
	}{
		{atMost("duplicates", 0), with(func(r *results.Results) { r.Duplicates = 1 }), "ExpectationMissed", "duplicates is 0.3333 ± 1.4"},
		{atMost("drops.fading", 0), with(func(r *results.Results) { r.Drops["fading"] = 1 }), "ExpectationMissed", "drops.fading is 0.3333"},
		{atMost("meanDelayMs", 7), with(func(r *results.Results) { r.MeanDelayMs = 8 }), "ExpectationsMet", "over 3 seeds, met 1 of 1"},
		{atMost("meanDelayMs", 7), with(func(r *results.Results) { r.Delivered = 0 }), "ExpectationMissed", "nothing was delivered with seed 2"},
		{atMost("checks.iperf.mbps", 4e-9), with(func(r *results.Results) { r.Checks["iperf"]["mbps"] = 7e-9 }), "ExpectationMissed", "is 0.000000005"},
		{atMost("checks.iperf.mbps", 1), with(func(r *results.Results) { r.Checks = nil }), "ExpectationMissed", "has no value"},
		{atMost("duplicates", 0), failCheck, "CheckFailed", "1 of 3 seeds failed"},
		{atMost("duplicates", 0), func(*v1alpha1.MulticastSessionStatus) string { return "Overloaded" }, "Overloaded", "has no verdict: the lab was slow"},
	} {
		status, ending := combine([]v1alpha1.Expectation{c.bound}, 3, good, c.second, good)
		named := *status.WorstSeed == 2 && strings.Contains(ending.Message, "--seed 2 --seeds 1")
		if ending.Reason != c.reason || !strings.Contains(ending.Message, c.message) || !named {
			t.Errorf("got %+v, want %s with %q", ending, c.reason, c.message)
		}
		if failed := status.Checks[0].Outcome == results.CheckFailed; failed != (c.reason == "CheckFailed") || failed && *status.Checks[0].Seed != 2 {
			t.Errorf("%s: checks %+v", c.reason, status.Checks)
		}
	}
}

func TestFewerSeedsThanPlannedDoNotPass(t *testing.T) {
	status, ending := combine(nil, 3, good, good)
	if ending.Reason != v1alpha1.ReasonInterrupted || !status.Partial || status.Seeds[0].Results.Members != nil {
		t.Errorf("%+v with %+v", ending, status)
	}
}

func TestTheFirstBoundThatWasMissedPicksTheWorstSeed(t *testing.T) {
	bounds := []v1alpha1.Expectation{{Metric: "meanDelayMs", Max: new(99.0)}, {Metric: "deliveryRatio", Min: new(0.9)}, {Metric: "duplicates", Max: new(0.0)}}
	slow := with(func(r *results.Results) { r.MeanDelayMs = 50 })
	noisy := with(func(r *results.Results) { r.Duplicates = 27 })
	lossy := with(func(r *results.Results) { r.DeliveryRatio = 0.1 })
	if status, _ := combine(bounds, 3, slow, noisy, lossy); *status.WorstSeed != 3 {
		t.Errorf("the worst seed is %d", *status.WorstSeed)
	}
}

func TestTheIntervalIsStudents(t *testing.T) {
	// The deviation is 1, and t for two degrees of freedom is 4.303.
	if e := seeds.Estimate([]float64{1, 2, 3}); e.Mean != 2 || math.Abs(*e.CI95-4.303/math.Sqrt(3)) > 0.001 {
		t.Errorf("%v ± %v", e.Mean, *e.CI95)
	}
}
