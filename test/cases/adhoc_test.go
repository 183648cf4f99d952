package cases_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestCrowdsThatOnceCollapsed(t *testing.T) {
	const good = ", expect: [{metric: deliveryRatio, min: 0.95}]"
	lab{topology: "seed: 2, area: [2449, 2449], fleets: [{name: h, count: 300}]"}.with(
		"protocol: HOMRP, duration: 40s, members: [{fleet: h, count: 60}], sources: [{terminals: [h-0], packetsPerSecond: 2, start: 10s, stop: 39s}]" + good).pass(t)
	for _, name := range []string{"HOMRP", "MRDC"} {
		lab{topology: "area: [150, 150], fleets: [{name: h, count: 100}]"}.with(
			"protocol: " + name + ", duration: 30s, members: [{fleet: h}], sources: [{terminals: [h-0], packetsPerSecond: 4, start: 2s, stop: 28s}]" + good).pass(t)
	}
}

func TestAnMRDCRelaysRestartCostsNoMoreThanItsDeath(t *testing.T) {
	missed := func(relay, until string) int64 {
		return missedBy(lab{
			topology:  "faults: [{at: 12500ms, terminal: " + relay + until + "}]",
			terminals: []string{"src 0 0", "r1 200 60", "r2 200 -60", "dst 400 0"},
		}.with("protocol: MRDC, duration: 30s, members: [{terminals: [dst]}], sources: [{terminals: [src], start: 2s, stop: 28s}]").pass(t), "dst")
	}
	restart := missed("r1", ", until: 12700ms") + missed("r2", ", until: 12700ms")
	if death := missed("r1", "") + missed("r2", ""); restart > death || death == 0 {
		t.Errorf("a restart loses %d packets, and a death %d", restart, death)
	}
}

func TestSMFSessionsShareOneNeighbourDiscovery(t *testing.T) {
	field := lab{topology: "fleets: [{name: h, count: 50}]"}
	session := func(duration string, source int) string {
		return fmt.Sprintf("protocol: SMF, duration: %s, members: [{fleet: h, count: 20}], expect: [{metric: deliveryRatio, min: 0.95}], "+
			"sources: [{terminals: [h-%d], packetsPerSecond: 1, start: %dms, stop: 39s}]", duration, source, 5000+200*source)
	}
	alone := field.with(session("40s", 0)).pass(t).ControlTransmissions
	var together int64
	// The first ends early, and the second must then take the HELLOs over.
	for _, s := range field.with(session("20500ms", 0), session("40s", 1), session("40s", 2)).run(t).Sessions {
		if together += s.ControlTransmissions; !s.Passed {
			t.Error(s.Message)
		}
	}
	if together > alone*11/10 || together < alone*9/10 {
		t.Errorf("three sessions sent %d HELLOs, and one sends %d", together, alone)
	}
}

func TestAMRouteKeepsItsTreeUnderLoadBecauseControlGoesFirst(t *testing.T) {
	lab{topology: "fleets: [{name: h, count: 50, mobility: {randomWaypoint: {maxSpeed: 20, pause: 10s}}}]"}.with(
		"protocol: AMRoute, duration: 200s, members: [{fleet: h, count: 20}], sources: [{fleet: h, count: 5, packetsPerSecond: 2, start: 10s}], " +
			"expect: [{metric: deliveryRatio, min: 0.5}]").pass(t)
}

func TestAManifestBeyondItsProtocolsDesignGetsAWarning(t *testing.T) {
	room := func(count int) lab {
		return lab{topology: fmt.Sprintf("area: [99, 99], fleets: [{name: h, count: %d}]", count)}
	}
	const rest = ", duration: 1ms, members: [{selector: {}}], sources: [{terminals: [h-0]}]"
	backhaul := lab{topology: wires("src-gw") + ", fleets: [{name: h, count: 1}]", terminals: []string{"src Host", "gw Gateway"}}
	for want, l := range map[string]lab{
		"AMRoute's tunnels overload it": room(80).with("protocol: AMRoute" + rest),
		"SMF's HELLOs overload the air": room(180).with("protocol: SMF" + rest),
		"ODMRP does not use wires":      backhaul.with("protocol: ODMRP" + rest),
		"is source-specific":            backhaul.with("protocol: PIM, group: 232.1.1.1" + rest),
		"":                              room(40).with("protocol: AMRoute"+rest, "protocol: SMF"+rest),
	} {
		if got := strings.Join(l.run(t).Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
