package cases_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hoplab/hoplab"
)

func TestSessionsShareTheCellsPower(t *testing.T) {
	session := func(duration string) string {
		return "protocol: CellularAssisted, duration: " + duration + ", members: [{terminals: [edge]}], sources: [{cell: true, start: 2s}]"
	}
	edge := lab{topology: "cell: {position: [0, 0], radius: 900}", terminals: []string{"edge 850 0"}}
	var spent float64
	for _, s := range edge.with(session("30s"), session("30s"), session("30s")).run(t).Sessions {
		spent += s.CellularCost
	}
	if spent > 1 || spent < 0.7 {
		t.Errorf("three sessions spent %v of a budget of 1", spent)
	}
	if second := edge.with(session("10s"), session("30s")).run(t).Sessions[1]; second.DeliveryRatio < 0.6 {
		t.Errorf("the second session got only %v after the first had ended", second.DeliveryRatio)
	}
}

func TestOnlyTerminalsWithARadioInTheCellAreOnItsPaths(t *testing.T) {
	const none = "protocol: CellularAssisted, duration: 10s, expect: [{metric: delivered, max: 0}, {metric: bestDeliveryRatio, max: 0}], "
	street := lab{
		topology:  "cell: {position: [0, 0], radius: 450}, " + wires("desk-core"),
		terminals: []string{"desk Host", "core Router", "c0 0 0", "c1 200 0", "c2 400 0", "c3 600 0"},
	}
	street.with(none + "members: [{terminals: [desk, core]}], sources: [{cell: true, start: 1s}]").pass(t)
	street.with(none + "members: [{terminals: [c0, c2]}], sources: [{terminals: [c3], start: 1s}]").pass(t)
	street.topology += ", faults: [{at: 0s, cell: true}]"
	street.with(none + "members: [{terminals: [c0]}], sources: [{terminals: [c1], start: 1s}]").pass(t)
}

func TestAStarvedGatewayDoesNotSayThatTheSourceIsIdle(t *testing.T) {
	s := lab{topology: "cell: {position: [0, 0], radius: 900}", terminals: []string{
		"g1 280 0 mobility: {waypoints: [{at: 10s, position: [280, 0]}, {at: 30s, position: [320, 0]}]}",
		"g2 0 280", "m1 480 100", "m2 100 480", "r1 350 290", "r2 250 400",
	}}.with("protocol: CellularAssisted, cellularAssisted: {mzoneRadius: 300, positionError: 0, anticipation: 0s}, duration: 60s, " +
		"members: [{terminals: [g1, g2, m1, m2]}], sources: [{cell: true, payloadBytes: 100, start: 2s, stop: 58s}]").pass(t)
	if missed := missedBy(s, "m1"); missed > 10 {
		t.Errorf("m1 missed %d packets", missed)
	}
}

func park(seed int, block string, rate int) lab {
	return lab{topology: fmt.Sprintf("seed: %d, area: [1400, 1400], cell: {position: [700, 700], radius: 1000}, "+
		"fleets: [{name: w, count: 120, mobility: {randomWaypoint: {minSpeed: 0.5, maxSpeed: 2, pause: 10s}}}]", seed),
	}.with(fmt.Sprintf("protocol: CellularAssisted, cellularAssisted: {%s}, duration: 60s, members: [{fleet: w, count: 40}], "+
		"sources: [{cell: true, packetsPerSecond: %d, start: 5s, stop: 59s}]", block, rate))
}

func TestNoisyFixesStillGiveACrowdItsStreamForATenthOfThePower(t *testing.T) {
	for seed, metres := range []int{10, 10, 50} {
		if s := park(seed, fmt.Sprint("positionError: ", metres), 16).pass(t); s.DeliveryRatio < 0.95 || s.CellularCost > 0.1 {
			t.Errorf("seed %d, with errors of %d m: delivery %v at %v", seed, metres, s.DeliveryRatio, s.CellularCost)
		}
	}
}

func TestAForcedModeIsKeptAndLoadFollowsTheRate(t *testing.T) {
	assisted, smallest := park(1, "mode: Assisted", 4).pass(t), park(1, "mode: Multicast", 4).pass(t)
	whole, unicast := park(1, "mode: Multicast, mzoneRadius: 1000", 4).pass(t), park(1, "mode: Unicast", 4).pass(t)
	costs := []float64{assisted.CellularCost, smallest.CellularCost, whole.CellularCost, unicast.CellularCost}
	if !slices.IsSorted(costs) || whole.CellularCost < 0.99 || smallest.DataTransmissions+unicast.DataTransmissions > 0 || assisted.DataTransmissions == 0 {
		t.Errorf("the costs are %v", costs)
	}
	// 216 packets of 540 bytes in 60 s are 0.243 of 64 kbit/s.
	if faster := park(1, "mode: Multicast, mzoneRadius: 1000", 8).pass(t); whole.CellularLoad != 0.243 || faster.CellularLoad != 0.486 {
		t.Errorf("the loads are %v and %v", whole.CellularLoad, faster.CellularLoad)
	}
}

func TestAsPublishedASlowSourceSetsTheHeartBeat(t *testing.T) {
	s := lab{topology: "cell: {position: [500, 500], radius: 900}, fleets: [{name: node, count: 50}]"}.
		with("protocol: CellularAssisted, asPublished: true, duration: 400s, members: [{fleet: node, count: 20}], " +
			"sources: [{cell: true, packetsPerSecond: 0.08333333333333333, payloadBytes: 256, start: 5s, stop: 398s}]").pass(t)
	if s.ControlTransmissions > 500 || s.DataTransmissions == 0 || s.DeliveryRatio < 0.95 {
		t.Errorf("a packet every 12 s gave %+v", s.Totals)
	}
}

func TestUnderFadingACrowdIsServedForUnderHalfOfOneChannelsPower(t *testing.T) {
	const seeds = 3
	mean := func(block string) (delivery, power float64, reports int64) {
		for seed := range seeds {
			s := lab{topology: fmt.Sprintf("seed: %d, area: [1200, 1200], cell: {position: [600, 600], radius: 900}, "+
				"radio: {propagation: LogDistance, fading: {m: 1}}, "+
				"fleets: [{name: w, count: 90, mobility: {randomWaypoint: {minSpeed: 1, maxSpeed: 2, pause: 15s}}}]", seed+1),
			}.with("protocol: CellularAssisted, cellularAssisted: {" + block + "}, duration: 90s, members: [{fleet: w, count: 20}], " +
				"sources: [{cell: true, packetsPerSecond: 12, payloadBytes: 400, start: 2s, stop: 88s}]").pass(t)
			delivery += s.DeliveryRatio / seeds
			power += s.CellularCost / seeds
			reports += s.Counters["lossReports"]
		}
		return delivery, power, reports
	}
	delivery, power, reports := mean("")
	_, oneChannel, _ := mean("mode: Multicast")
	if delivery < 0.95 || power > oneChannel/2 || reports == 0 {
		t.Errorf("delivery %v at the power %v against %v, with %d reports", delivery, power, oneChannel, reports)
	}
}

func TestAMemberOnALossyLinkGetsRetriesOrElseTheCell(t *testing.T) {
	run := func(block string) hoplab.Session {
		return lab{
			topology:  "cell: {position: [0, 0], radius: 900}, links: [{between: [near, far], loss: 0.4}]",
			terminals: []string{"near 200 0", "far 400 0"},
		}.with("protocol: CellularAssisted, cellularAssisted: {lossWeight: 0.5, " + block + "}, duration: 60s, " +
			"members: [{terminals: [near, far]}], sources: [{cell: true, start: 1s, stop: 59s}]").pass(t)
	}
	retried, reported, neither := run(""), run("linkRetries: false"), run("linkRetries: false, lossReports: false")
	if neither.DeliveryRatio > 0.85 || neither.Counters["lossReports"] > 0 {
		t.Errorf("with neither: %+v", neither.Totals)
	}
	if retried.DeliveryRatio < 0.97 || retried.CellularCost != neither.CellularCost {
		t.Errorf("with retries: %+v", retried.Totals)
	}
	if reported.DeliveryRatio < 0.97 || reported.CellularCost < 2*neither.CellularCost {
		t.Errorf("with reports alone: %+v", reported.Totals)
	}
}

func TestTheCellReckonsWithHeight(t *testing.T) {
	const session = "protocol: CellularAssisted, duration: 10s, members: [{terminals: [drone]}], sources: [{cell: true, start: 1s, stop: 9s}]"
	run := func(radius int) hoplab.Session {
		site := fmt.Sprintf("cell: {position: [0, 0], radius: %d}", radius)
		return lab{topology: site, terminals: []string{"drone 300 0 height: 400"}}.with(session).run(t).Sessions[0]
	}
	// The drone is 500 m away, which takes a sixteenth of the power for 1,000 m.
	if s := run(1000); s.DeliveryRatio != 1 || s.CellularCost < 0.055 || s.CellularCost > 0.08 {
		t.Errorf("within the cell: %+v", s.Totals)
	}
	if s := run(450); s.Delivered > 0 {
		t.Errorf("above the cell: %+v", s.Totals)
	}
}
