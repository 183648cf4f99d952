package cases_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hoplab/hoplab"
)

// room is a fleet of terminals that all hear one another without loss.
func room(seed, count int) lab {
	return lab{topology: fmt.Sprintf("seed: %d, area: [50, 50], radio: {standard: Ideal}, fleets: [{name: m, count: %d}]", seed, count)}
}

func memberNames(s hoplab.Session) (names []string) {
	for _, m := range s.Members {
		names = append(names, m.Name)
	}
	return names
}

func TestAGroupStaysInReachOfItselfAndNotOfOthers(t *testing.T) {
	squads := lab{topology: "area: [20000, 20000], radio: {standard: Ideal}, fleets: [{name: m, count: 6, mobility: {group: {size: 3, maxSpeed: 30}}}]"}
	s := squads.with("protocol: Flooding, duration: 300s, members: [{fleet: m}], sources: [{terminals: [m-0], packetsPerSecond: 1, stop: 299s}]").pass(t)
	for name, want := range map[string]int64{"m-1": 0, "m-2": 0, "m-3": 299, "m-5": 299} {
		if got := missedBy(s, name); got != want {
			t.Errorf("%s missed %d packets, want %d", name, got, want)
		}
	}
}

func TestModelsThatCannotWorkAreRefused(t *testing.T) {
	const session = "protocol: Flooding, duration: 1s"
	for fleet, want := range map[string]string{
		"placement: Grid, mobility: {group: {size: 2, maxSpeed: 1}}":                "placement: cannot go with mobility.group",
		"mobility: {group: {size: 2, maxSpeed: 1, radius: 600}}":                    "radius: must be at most 500",
		"mobility: {group: {maxSpeed: 1}}":                                          "needs exactly one of size",
		"mobility: {randomWaypoint: {minSpeed: 0, maxSpeed: 1, steadyState: true}}": "minSpeed: must be above 0 with steadyState",
		"mobility: {manhattan: {meanSpeed: 4, speedDeviation: 3}}":                  "must not be above half of meanSpeed",
	} {
		lab{topology: "fleets: [{name: m, count: 4, " + fleet + "}]"}.with(session).refused(t, want)
	}
	lab{terminals: []string{"a 0 0 mobility: {group: {name: red, maxSpeed: 1}}"}}.with(session).refused(t, "position: cannot go with mobility.group")
	lab{topology: `fleets: [{name: a, count: 1, mobility: {group: {name: red, maxSpeed: 1}}}, {name: b, count: 1, mobility: {group: {name: red, maxSpeed: 2}}}]`}.
		with(session).refused(t, "must be the same as that of a-0")
}

func TestRandomTrafficAndChurnDependOnTheSeedAndNotTheProtocol(t *testing.T) {
	const workload = `, duration: 200s, members: [{fleet: m, churn: {stay: 3s, away: 1s}}], sources: [
		{terminals: [m-0], packetsPerSecond: 5, arrivals: Poisson}, {terminals: [m-1], packetsPerSecond: 20, bursts: {length: 250ms, gap: 750ms}}]`
	flooding := room(1, 5).with("protocol: Flooding" + workload).pass(t)
	odmrp := room(1, 5).with("protocol: ODMRP" + workload).pass(t)
	reseeded := room(2, 5).with("protocol: Flooding" + workload).pass(t)
	if flooding.PacketsSent != odmrp.PacketsSent || flooding.Expected != odmrp.Expected || flooding.Expected == reseeded.Expected {
		t.Errorf("Flooding is owed %d deliveries, ODMRP %d, and Flooding with another seed %d", flooding.Expected, odmrp.Expected, reseeded.Expected)
	}
	listeners := float64(flooding.Expected) / float64(flooding.PacketsSent)
	if flooding.PacketsSent < 1750 || flooding.PacketsSent > 2250 || listeners < 2.7 || listeners > 3.3 {
		t.Errorf("%d packets had %.2f listeners each, want about 2000 and 3", flooding.PacketsSent, listeners)
	}
}

func TestARandomPickIsEvenAndGrowsWithItsCount(t *testing.T) {
	pick := func(seed, count int) []string {
		return memberNames(room(seed, 6).with(fmt.Sprintf("protocol: Flooding, duration: 1ms, members: [{selector: {}, count: %d, pick: Random}]", count)).pass(t))
	}
	times := map[string]int{}
	for seed := range 120 {
		for _, name := range pick(seed, 2) {
			times[name]++
		}
	}
	for i := range 6 {
		if got := times[fmt.Sprint("m-", i)]; got < 25 || got > 55 {
			t.Errorf("m-%d was picked %d times, want about 40", i, got)
		}
	}
	few, more := pick(7, 2), pick(7, 4)
	if len(few) != 2 || len(more) != 4 || !slices.Contains(more, few[0]) || !slices.Contains(more, few[1]) {
		t.Errorf("picked %v, and then %v", few, more)
	}
	room(1, 6).with("protocol: Flooding, duration: 1s, members: [{fleet: m, count: 7, pick: Random}]").refused(t, "there are 6 Terminals to pick from")
}

func TestATraceSendsItsRowsFromEachSource(t *testing.T) {
	const table = "---\n{apiVersion: v1, kind: ConfigMap, metadata: {name: video}, data: {frames: \"time,size\\n0,4000\\n0.5,1000\\n3,5000\\n\"}}\n"
	run := func(source string) (*hoplab.Outcome, error) {
		session := "protocol: Flooding, duration: 4s, members: [{terminals: [m-2]}], sources: [{fleet: m, count: 2, start: 1s, " + source + "}]"
		return hoplab.Run(t.Context(), hoplab.Experiment{Manifests: room(1, 3).with(session).manifests() + table})
	}
	for source, packets := range map[string]int64{"trace: {configMap: video}": 8, "trace: {configMap: video, key: frames}, payloadBytes: 500": 20} {
		outcome, err := run(source)
		if err != nil {
			t.Fatal(err)
		}
		// The last row is past the end.
		if s := outcome.Sessions[0]; s.Delivered != packets || valueOf(t, s, "throughputKbps") != 2*5000*8/4000 {
			t.Errorf("%s: %d packets brought %v kbit/s", source, s.Delivered, valueOf(t, s, "throughputKbps"))
		}
	}
	for source, want := range map[string]string{
		"trace: {configMap: film}":                       `there is no ConfigMap "film"`,
		"trace: {configMap: video, key: other}":          "must be one of the keys",
		"trace: {configMap: video}, packetsPerSecond: 5": "gives the times itself",
	} {
		if _, err := run(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}
