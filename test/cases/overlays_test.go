package cases_test

import "testing"

func TestHOMRPAsPublishedServesAFullRoomUnlessItsTimersAreSetShort(t *testing.T) {
	room := lab{topology: "area: [100, 100], fleets: [{name: h, count: 60}]"}
	const session = "protocol: HOMRP, asPublished: true, duration: 24s, members: [{fleet: h}], sources: [{terminals: [h-0], packetsPerSecond: 2, start: 15s, stop: 23s}], "
	room.with(session + "homrp: {ttlMax: 5}, expect: [{metric: deliveryRatio, min: 0.99}]").pass(t)
	room.with(session + "homrp: {shortTimer: 50ms, longTimer: 300ms}, expect: [{metric: deliveryRatio, max: 0.9}]").pass(t)
}

func TestHOMRPAsPublishedOverhearsUnlessToldNotTo(t *testing.T) {
	field := lab{topology: "area: [1000, 1000], radio: {range: 376}, fleets: [{name: h, count: 50, mobility: {randomWaypoint: {maxSpeed: 20, pause: 10s}}}]"}
	const session = "protocol: HOMRP, asPublished: true, duration: 100s, members: [{fleet: h, count: 20}], sources: [{fleet: h, count: 5, packetsPerSecond: 2, start: 10s, stop: 99s}], "
	field.with(session + "expect: [{metric: deliveryRatio, min: 0.95}]").pass(t)
	field.with(session + "homrp: {overhearing: false}, expect: [{metric: deliveryRatio, max: 0.9}]").pass(t)
}

func TestHOMRPWithoutLocalMulticastSendsACopyToEachMember(t *testing.T) {
	room := lab{topology: "radio: {standard: Ideal}, area: [100, 100], fleets: [{name: h, count: 11}]"}
	const session = "protocol: HOMRP, duration: 20s, members: [{fleet: h}], sources: [{terminals: [h-0], start: 10s, stop: 19s}], expect: [{metric: deliveryRatio, min: 1}, "
	room.with(session + "{metric: dataPerDelivered, max: 0.2}]").pass(t)
	room.with(session + "{metric: dataPerDelivered, min: 1, max: 1}], homrp: {localMulticast: false}").pass(t)
}

func TestHOMRPKeepsItsTreeWhileMembersComeAndGo(t *testing.T) {
	lab{topology: "seeds: 3, area: [1000, 1000], fleets: [{name: a, count: 25}, {name: b, count: 25}]"}.with(
		"protocol: HOMRP, duration: 60s, members: [{fleet: a, churn: {stay: 5s, away: 3s}}], sources: [{terminals: [b-0], packetsPerSecond: 10, payloadBytes: 256, start: 5s, stop: 58s}], " +
			"expect: [{metric: deliveryRatio, min: 0.93}]").pass(t)
}

// Only discovery finds a broken link, so it is the period of discovery that bounds delivery, and not the size of the network.
func TestHOMRPInALargeMovingFieldIsLimitedByItsDiscovery(t *testing.T) {
	field := func(radio string) lab {
		return lab{topology: "seeds: 2, radio: {standard: " + radio + "}, area: [1700, 1700], fleets: [{name: node, count: 150, mobility: {randomWaypoint: {minSpeed: 5, maxSpeed: 15}}}]"}
	}
	const session = "protocol: HOMRP, duration: 60s, members: [{fleet: node, count: 40}], sources: [{fleet: node, count: 2, packetsPerSecond: 4, payloadBytes: 256, start: 5s, stop: 58s}], "
	field("802.11b").with(session + "expect: [{metric: deliveryRatio, min: 0.8}]").pass(t)
	field("Ideal").with(session + "homrp: {shortPeriod: 500ms}, expect: [{metric: deliveryRatio, min: 0.9}]").pass(t)
}

func TestPredictionSavesWhatAHostThatTurnsBackWouldLose(t *testing.T) {
	pacing := twoGateways("{at: 10s, position: [200, 0]}, {at: 20s, position: [50, 0]}, {at: 30s, position: [200, 0]}, {at: 40s, position: [50, 0]}")
	const session = "protocol: MoSReM, asPublished: true" + toMobile
	pacing.with(session + ", expect: [{metric: handoffLoss, max: 0}, {metric: handoffs, min: 4}, {metric: duplicates, max: 0}]").pass(t)
	pacing.with(session + ", mosrem: {prediction: false}, expect: [{metric: handoffLoss, min: 20}]").pass(t)
}

func TestPredictionCoversLazyDetectionAndUsesTheSignalIfThereIsOne(t *testing.T) {
	const session = "protocol: MoSReM, asPublished: true, mosrem: {detection: Lazy}" + toMobile + ", expect: [{metric: handoffLoss, max: 0}, {metric: handoffs, min: 1}]"
	crossing := twoGateways("{at: 40s, position: [400, 0]}")
	blind := crossing.with(session).pass(t)
	crossing.topology = "radio: {standard: 802.11g, propagation: LogDistance}, " + wires("src-core core-g0 core-g1")
	measured := crossing.with(session).pass(t)
	if measured.WiredTransmissions > blind.WiredTransmissions-200 {
		t.Errorf("wires carried %d frames with a signal to go by, and %d without", measured.WiredTransmissions, blind.WiredTransmissions)
	}
}

func TestAStreamStopsSoonerAfterALeaveIfNoHomeAgentMustHearOfIt(t *testing.T) {
	away := twoGateways("{at: 5s, position: [400, 0]}")
	const session = ", duration: 20s, asPublished: true, members: [{terminals: [mob], leave: 15s}], sources: [{terminals: [src], packetsPerSecond: 200, payloadBytes: 160}], expect: [{metric: leaveLatencyMs, "
	away.with("protocol: MoSReM, mosrem: {jitter: 0s}" + session + "max: 5}]").pass(t)
	away.with("protocol: HomeAgent, homeAgent: {jitter: 0s}" + session + "min: 15}]").pass(t)
}

func TestPredictionIsCheapInAStillRoomAndEndsThere(t *testing.T) {
	room := lab{
		topology:  "radio: {standard: 802.11g}, area: [100, 100], fleets: [{name: h, count: 40, role: Host}], " + wires("src-core core-g0 core-g1 core-g2 core-g3 core-g4"),
		terminals: []string{"src Host", "core Router", "g0 Gateway 0 0", "g1 Gateway 100 0", "g2 Gateway 0 100", "g3 Gateway 100 100", "g4 Gateway 50 50"},
	}
	const session = "protocol: MoSReM, duration: 140s, members: [{fleet: h}], sources: [{terminals: [src], packetsPerSecond: 5, start: 1s, stop: 139s}], expect: [{metric: deliveryRatio, min: 0.99}, "
	// One gateway serves them all by two wires, and bicasting to each of the others would take two more.
	room.with(session + "{metric: counters.duplicatesDiscarded, max: 0}]").pass(t)
	room.with(session + "{metric: wiredTransmissions, max: 120}], measureFrom: 130s").pass(t)
}
