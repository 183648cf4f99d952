package cases_test

import "testing"

var forMobileHosts = []string{"MoSReM", "PIM", "HomeAgent"}

const toMobile = ", duration: 60s, members: [{terminals: [mob]}], sources: [{terminals: [src], packetsPerSecond: 50, payloadBytes: 160, start: 1s, stop: 59s}]"

func TestAHostLeavesAGatewayThatIsCutOffFurtherUp(t *testing.T) {
	for _, name := range forMobileHosts {
		lab{
			topology: "radio: {standard: 802.11g}, faults: [{at: 10s, between: [core, edge]}], " + wires("src-core core-edge edge-g1 core-g0"),
			terminals: []string{
				"src Host", "core Router", "edge Router", "g0 Gateway 0 0", "g1 Gateway 400 0",
				"mob Host 100 0 mobility: {waypoints: [{at: 1s, position: [200, 0]}]}",
			},
		}.with("protocol: " + name + toMobile + ", expect: [{metric: deliveryRatio, min: 0.97}]").pass(t)
	}
}

func twoGateways(waypoints string) lab {
	return lab{
		topology:  "radio: {standard: 802.11g}, " + wires("src-core core-g0 core-g1"),
		terminals: []string{"src Host", "core Router", "g0 Gateway 0 0", "g1 Gateway 400 0", "mob Host 50 0 mobility: {waypoints: [" + waypoints + "]}"},
	}
}

func TestAHostThatTurnsBackLosesNothing(t *testing.T) {
	twoGateways("{at: 10s, position: [200, 0]}, {at: 20s, position: [50, 0]}, {at: 30s, position: [200, 0]}, {at: 40s, position: [50, 0]}").
		with("protocol: MoSReM" + toMobile + ", expect: [{metric: deliveryRatio, min: 1}, {metric: handoffs, min: 2}]").pass(t)
}

func TestOneGatewayNeverSendsAPacketTwice(t *testing.T) {
	// With no overlap, only what the old gateway sent just before the hand-off can come again.
	twoGateways("{at: 20s, position: [400, 0]}").with("protocol: MoSReM, asPublished: true" + toMobile +
		", expect: [{metric: handoffLoss, max: 0}, {metric: handoffs, min: 1}, {metric: counters.duplicatesDiscarded, max: 2}]").pass(t)
	twoGateways("{at: 20s, position: [400, 0]}").with("protocol: MoSReM" + toMobile + ", expect: [{metric: counters.duplicatesDiscarded, min: 100}]").pass(t)
}

func TestTunnellingStretchesThePath(t *testing.T) {
	away := twoGateways("{at: 1s, position: [50, 0]}, {at: 1s, position: [400, 0]}")
	away.with("protocol: HomeAgent" + toMobile + ", expect: [{metric: pathStretch, min: 1.66, max: 1.67}]").pass(t) // 5 hops for 3
	away.with("protocol: MoSReM" + toMobile + ", expect: [{metric: pathStretch, max: 1.01}]").pass(t)
}

func TestMoSReMKeepsStateOnlyOnItsTreeAndCountsAnyOther(t *testing.T) {
	chain := lab{
		topology:  wires("src-a a-b b-c c-desk b-d d-gw"),
		terminals: []string{"src Host", "desk Host", "a Router", "b Router", "c Router", "d Router", "gw Gateway", "mob Host 9 9"},
	}
	const stream = "protocol: MoSReM, duration: 60s, members: [{terminals: [desk]}], sources: [{start: 1s, terminals: "
	chain.with(stream + "[src]}], expect: [{metric: routersWithState, min: 1.9, max: 2}]").pass(t)
	chain.with(stream + "[mob]}], expect: [{metric: routersWithState, min: 4.8, max: 5}]").pass(t)
}

func behindRP(faults string) lab {
	return lab{
		topology:  "radio: {standard: Ideal}, faults: [" + faults + "], " + wires("src-a a-rp a-gw a-desk"),
		terminals: []string{"src Host", "desk Host", "a Router", "rp Router", "gw Gateway 0 0", "n1 200 0"},
	}
}

const throughRP = "protocol: PrefixMesh, prefixMesh: {pim: {rendezvousPoint: rp}}, duration: 100s, members: [{terminals: [desk, n1]}], " +
	"sources: [{terminals: [src], start: 1s, stop: 99s}], expect: [{metric: deliveryRatio, min: 0.99}], group: "

func TestStandingSourceTreesOutliveTheRP(t *testing.T) {
	behindRP("{terminal: rp, at: 10s}").with(throughRP + "'ff05::1'").pass(t)
}

func TestASourceSpecificGroupNeedsNoRP(t *testing.T) {
	for _, group := range []string{"232.1.1.1", "'ff3e::8000:1'"} {
		behindRP("{terminal: rp, at: 0s}").with(throughRP + group).pass(t)
	}
}
