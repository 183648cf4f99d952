package cases_test

import (
	"math"
	"testing"
)

const fromAToB = "protocol: Flooding, duration: 100s, members: [{terminals: [b]}], sources: [{terminals: [a], packetsPerSecond: 20}]"

func TestSettingsThatMeanNothingOnTheRadioAreRefused(t *testing.T) {
	for topology, want := range map[string]string{
		"radio: {fading: {m: 1}}": "write radio: {propagation: LogDistance}",
		"radio: {standard: Ideal, propagation: LogDistance, shadowing: {sigmaDB: 4}}": "write radio: {standard: 802.11b, propagation: LogDistance}",
		"radio: {standard: Ideal, rtsThreshold: 0}":                                   "no contention",
		"radio: {multicastRateMbps: 6}":                                               "5.5",
		"obstacles: [{points: [[0, 0], [1, 1]], lossDB: 3}]":                          "leave lossDB out",
		"links: [{between: [a, b]}, {between: [b, a], oneWay: true}]":                 "oneWay",
	} {
		lab{topology, []string{"a 0 0", "b 100 0"}, []string{fromAToB}}.refused(t, want)
	}
}

func TestLossesOnPoorLinksGetTheirOwnCause(t *testing.T) {
	const wall = "obstacles: [{points: [[50, -10], [50, 10]]"
	for _, c := range []struct {
		topology, a, cause string
		delivery, best     float64
	}{
		{topology: wall + "}]", cause: "obstacle"},
		{topology: "radio: {propagation: LogDistance}, " + wall + ", lossDB: 2}]", delivery: 1, best: 1},
		{topology: "radio: {propagation: LogDistance}, " + wall + ", lossDB: 4}]", cause: "obstacle"},
		{topology: "radio: {propagation: LogDistance, fading: {m: 1}}", cause: "fading", delivery: math.Exp(-0.8 * 0.8 * 0.8), best: 1},
		{a: "range: 199", cause: "noPath"},
		{topology: "radio: {range: 50}", a: "range: 201", delivery: 1, best: 1},
		{topology: "links: [{between: [a, b], oneWay: true, down: true}]", cause: "noPath"},
		{topology: "links: [{between: [b, a], oneWay: true, down: true}]", delivery: 1, best: 1},
	} {
		s := lab{c.topology, []string{"a 0 0 " + c.a, "b 200 0"}, []string{fromAToB}}.run(t).Sessions[0]
		if got := float64(s.Delivered) / float64(s.Expected); math.Abs(got-c.delivery) > 0.03 || *s.BestDeliveryRatio != c.best {
			t.Errorf("%+v: delivery %.3f of a best %.3f", c, got, *s.BestDeliveryRatio)
		}
		if missed := s.Expected - s.Delivered; missedFor(s, c.cause) != missed {
			t.Errorf("%+v: %d missed, for %+v", c, missed, s.Missed)
		}
	}
}

func TestPrefixMeshTakesNoUpstreamNeighbourThatCannotHearIt(t *testing.T) {
	s := lab{
		topology:  wires("server-rp rp-g"),
		terminals: []string{"server Host", "rp Router", "g Gateway 0 0 range: 500", "relay 200 0", "member 400 0"},
		sessions:  []string{"protocol: PrefixMesh, duration: 60s, members: [{terminals: [member]}], sources: [{terminals: [server], start: 15s, packetsPerSecond: 4}]"},
	}.pass(t)
	if s.DeliveryRatio < 0.9 { // The gateway cannot sense the member, so a few collide.
		t.Errorf("missed %v", s.Missed)
	}
}
