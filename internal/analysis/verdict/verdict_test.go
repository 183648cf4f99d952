package verdict_test

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

func TestJudge(t *testing.T) {
	type expect = []v1alpha1.Expectation
	good := results.Totals{PacketsSent: 1234567, Expected: 10, Delivered: 9, DeliveryRatio: 0.949999, MeanDelayMs: 12.3456}
	for _, test := range []struct {
		totals  results.Totals
		expect  expect
		phase   v1alpha1.Phase
		message string
	}{
		{good, nil, "Passed", "finished, with no expectations"},
		{good, expect{{Metric: "duplicates", Max: new(0.0)}, {Metric: "delivered", Min: new(9.0), Max: new(9.0)}}, "Passed", "met 2 of 2 expectations"},
		{good, expect{{Metric: "deliveryRatio", Min: new(0.95)}}, "Failed", "deliveryRatio is 0.949999, expected at least 0.95"},
		{
			good, expect{{Metric: "meanDelayMs", Max: new(10.0)}, {Metric: "duplicates", Max: new(0.0)}, {Metric: "packetsSent", Min: new(1.0), Max: new(1e6)}},
			"Failed", "meanDelayMs is 12.35, expected at most 10; packetsSent is 1234567, expected 1 to 1000000",
		},
		{results.Totals{}, expect{{Metric: "meanDelayMs", Max: new(10.0)}}, "Failed", "meanDelayMs has no value because nothing was delivered, expected at most 10"},
		{results.Totals{Expected: 10}, expect{{Metric: "deliveryRatio", Max: new(0.0)}}, "Passed", "met 1 of 1 expectations"},
		{results.Totals{}, expect{{Metric: "deliveryRatio", Max: new(0.0)}}, "Failed", "deliveryRatio has no value because no delivery was expected, expected at most 0"},
	} {
		got := verdict.Judge(test.expect, &results.Results{Totals: test.totals})
		if phase := (verdict.Ending{Reason: got.Reason()}).Phase(); phase != test.phase || got.Message() != test.message {
			t.Errorf("got %s, %q; want %s, %q", phase, got.Message(), test.phase, test.message)
		}
	}
}

func TestAMissedExpectationNamesTheLeadingCauses(t *testing.T) {
	measured := &results.Results{
		Totals: results.Totals{Expected: 100, Delivered: 60, DeliveryRatio: 0.6},
		Explanation: results.Explanation{BestDeliveryRatio: new(0.9), Missed: map[results.Cause]int64{
			results.NoPath: 10, results.Collision: 20, results.TreeBroken: 7, results.InFlight: 1, results.NotJoined: 2, results.HopLimit: 0,
		}},
	}
	got := verdict.Judge([]v1alpha1.Expectation{{Metric: "deliveryRatio", Min: new(0.8)}, {Metric: "bestDeliveryRatio", Min: new(0.9)}}, measured)
	const want = "deliveryRatio is 0.6, expected at least 0.8; missed 40 of 100 deliveries " +
		"(collision: 20, no path existed: 10, tree broken: 7, other: 3), and the connectivity allowed a ratio of 0.9"
	if got.Message() != want || got[0].Diagnosis() != want || got[1].Diagnosis() != got[1].String() {
		t.Errorf("got %q, %q and %q", got.Message(), got[0].Diagnosis(), got[1].Diagnosis())
	}
}
