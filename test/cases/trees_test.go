package cases_test

import (
	"fmt"
	"testing"
)

// field is the scenario of the MRDC study, with the given speeds.
func field(seeds int, speeds string) lab {
	return lab{topology: fmt.Sprintf("seeds: %d, area: [1000, 1000], fleets: [{name: node, count: 50, mobility: {randomWaypoint: {%s}}}]", seeds, speeds)}
}

func fieldSession(protocol string, sources int, more string) string {
	return fmt.Sprintf("protocol: %s, duration: 32s, members: [{fleet: node, count: 20}], "+
		"sources: [{fleet: node, count: %d, packetsPerSecond: 4, payloadBytes: 512, start: 1s, stop: 31s}], %s", protocol, sources, more)
}

func TestPublishedMRDCRaisesFewFalseAlarmsUnlessAManifestAsksForThem(t *testing.T) {
	moving := field(2, "maxSpeed: 10")
	for block, bound := range map[string]string{"{}": "max: 0.3", "{missedPackets: 3}": "min: 0.5"} {
		more := "asPublished: true, mrdc: " + block + ", expect: [{metric: controlPerDelivered, " + bound + "}]"
		moving.with(fieldSession("MRDC", 2, more)).pass(t)
	}
}

func TestAdditionsCostNoDeliveryAtSpeed(t *testing.T) {
	fast := field(8, "minSpeed: 40, maxSpeed: 60")
	for _, protocol := range []string{"MRDC", "PrefixMesh"} {
		usual := fast.with(fieldSession(protocol, 1, "asPublished: false")).pass(t)
		published := fast.with(fieldSession(protocol, 1, "asPublished: true")).pass(t)
		if usual.DeliveryRatio < published.DeliveryRatio-0.01 {
			t.Errorf("%s delivers %v, and %v as published", protocol, usual.DeliveryRatio, published.DeliveryRatio)
		}
	}
}

func TestAPublishedTreeOutlastsTheGapsOfASlowSource(t *testing.T) {
	row := lab{terminals: []string{"a 0 0", "b 200 0", "c 400 0"}}
	for _, protocol := range []string{"MRDC", "PrefixMesh"} {
		for _, pace := range []string{"packetsPerSecond: 0.08", "packetsPerSecond: 0.02", "packetsPerSecond: 0.08, arrivals: Poisson"} {
			s := row.with("protocol: " + protocol + ", asPublished: true, duration: 200s, members: [{terminals: [c]}], " +
				"sources: [{terminals: [a], start: 5s, stop: 198s, " + pace + "}]").pass(t)
			if s.Delivered < 3 || missedBy(s, "c") > 1 { // The first packet finds no tree.
				t.Errorf("%s with %s delivered %d of %d", protocol, pace, s.Delivered, s.Expected)
			}
		}
	}
}

func TestMRDCRepairsTheBranchOfARelayThatRestarts(t *testing.T) {
	for seed := 1; seed <= 8; seed++ {
		for _, relay := range []string{"r1", "r2"} {
			s := lab{
				topology:  fmt.Sprintf("seed: %d, faults: [{at: 13500ms, until: 13700ms, terminal: %s}]", seed, relay),
				terminals: []string{"src 0 0", "r1 200 60", "r2 200 -60", "dst 400 0"},
			}.with("protocol: MRDC, duration: 20s, members: [{terminals: [dst]}], sources: [{terminals: [src], packetsPerSecond: 10, start: 2s, stop: 19s}]").pass(t)
			if missed := missedBy(s, "dst"); missed > 7 {
				t.Errorf("seed %d: %d packets missed after %s restarted", seed, missed, relay)
			}
		}
	}
}

// The advertisement reaches c directly, and no request can go back that way.
func TestOnlyMRDCsAdditionsCopeWithAOneWayLink(t *testing.T) {
	row := lab{terminals: []string{"a 0 0 range: 450", "b 200 0", "c 400 0"}}
	session := "protocol: MRDC, duration: 20s, members: [{terminals: [c]}], sources: [{terminals: [a], packetsPerSecond: 4, stop: 19s}], "
	row.with(session + "expect: [{metric: deliveryRatio, min: 0.99}]").pass(t)
	row.with(session + "asPublished: true, expect: [{metric: deliveryRatio, max: 0}]").pass(t)
}

func TestAHostBetweenTwoPiecesOfAMeshFindsTheOneWithItsPeer(t *testing.T) {
	terminals := []string{"peer 132 60", "near 343 232", "relay 345 167", "host Host 227 450", "island 317 524", "islet 60 560"}
	for _, ends := range [][2]string{{"peer", "host"}, {"host", "peer"}} {
		for seed := 1; seed <= 6; seed++ {
			lab{topology: fmt.Sprint("seed: ", seed), terminals: terminals}.with(fmt.Sprintf(
				"protocol: PrefixMesh, duration: 60s, measureFrom: 20s, sources: [{terminals: [%s], packetsPerSecond: 5, start: 1238ms, stop: 59s}], "+
					"members: [{terminals: [%s]}], expect: [{metric: deliveryRatio, min: 0.97}]", ends[0], ends[1])).pass(t)
		}
	}
}

// Table I of the PrefixMesh paper gives 36 nodes with continuity for 20 members in LINE, and 41 with shortest paths.
func TestContinuityMakesTheSmallerTreesInAConnectedCorridor(t *testing.T) {
	corridor := lab{
		topology: "seeds: 10, area: [4000, 1000], radio: {standard: Ideal, range: 320}, fleets: [{name: node, count: 125}], " +
			wires("rp-g0 rp-g1 rp-g2 rp-g3"),
		terminals: []string{"rp Router", "g0 Gateway 500 500", "g1 Gateway 1500 500", "g2 Gateway 2500 500", "g3 Gateway 3500 500"},
	}
	session := "protocol: PrefixMesh, group: 'ff05::1', duration: 5s, members: [{fleet: node, count: 20}], " +
		"sources: [{fleet: node, count: 1, packetsPerSecond: 0.8, start: 2500ms, stop: 4s}], "
	corridor.with(session + "expect: [{metric: treeSize, min: 33, max: 39}, {metric: deliveryRatio, min: 0.97}]").pass(t)
	corridor.with(session + "prefixMesh: {continuity: false, tree: ShortestPath, groupFilters: [{deny: ['ff00::/8']}]}, " +
		"expect: [{metric: treeSize, min: 39}]").pass(t)
}

func TestAMAODVSourceKeepsItsFirstPacketsForTheMembersWhoYielded(t *testing.T) {
	lab{topology: "seeds: 4", terminals: []string{"a 0 0", "b 200 0", "c 400 0"}}.with(
		"protocol: MAODV, duration: 12s, members: [{terminals: [a, b, c]}], sources: [{terminals: [a], packetsPerSecond: 2, start: 1s, stop: 11s}], " +
			"expect: [{metric: deliveryRatio, min: 0.9}]").pass(t)
}
