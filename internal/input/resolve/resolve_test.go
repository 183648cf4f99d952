package resolve_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

func parse[T any](t *testing.T, name, spec string) *T {
	t.Helper()
	object := new(T)
	if err := yaml.UnmarshalStrict([]byte("{metadata: {name: "+name+"}, spec: {"+spec+"}}"), object); err != nil {
		t.Fatal(err)
	}
	return object
}

func traces() *resolve.Traces {
	const moves = "$node_(7) set X_ 70\n$node_(7) set Y_ 0\n$node_(3) set X_ 30\n$node_(3) set Y_ 0\n"
	configMaps := map[string]*corev1.ConfigMap{
		"one": {Data: map[string]string{"a": moves}},
		"two": {Data: map[string]string{"a": moves}, BinaryData: map[string][]byte{"b": []byte(moves + "$node_(3) set X_ east\n")}},
	}
	return &resolve.Traces{ConfigMap: func(name string) *corev1.ConfigMap { return configMaps[name] }}
}

// lab resolves a topology, a Terminal named solo, and a session, as either engine would.
func lab(t *testing.T, topologySpec, soloSpec, sessionSpec string) (scenario.Topology, scenario.Session, error) {
	t.Helper()
	topology, files := parse[v1alpha1.RadioTopology](t, "field", "area: [400, 400], "+topologySpec), traces()
	terminals, fleetErr := resolve.Fleets(topology, files)
	terminals = append(terminals, parse[v1alpha1.Terminal](t, "solo", soloSpec))
	roster := resolve.NewRoster(topology, terminals, resolve.Number(terminals))
	resolved, topologyErr := roster.Topology(files)
	if !strings.Contains(sessionSpec, "group") {
		sessionSpec = "group: 239.1.1.1, " + sessionSpec
	}
	if !strings.Contains(sessionSpec, "protocol") {
		sessionSpec = "protocol: Flooding, " + sessionSpec
	}
	session, sessionErr := roster.Session(parse[v1alpha1.MulticastSession](t, "s", sessionSpec), registry.Protocols{}, files)
	return resolved, session, slices.Concat(problem.Of(fleetErr), problem.Of(topologyErr), problem.Of(sessionErr)).Err()
}

func equal[T any](t *testing.T, got, want T, err error) {
	t.Helper()
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v, %v\nwant %+v", got, err, want)
	}
}

func TestNaturalOrderIsOneOrderWhateverTheStart(t *testing.T) {
	want := []string{"9", "10", "a", "a-01", "a-1", "a-1-b", "a-2", "a-10", "a-99999999999999999999999", "a-b", "a1", "b"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		got := slices.Clone(want)
		random.Shuffle(len(got), reflect.Swapper(got))
		slices.SortFunc(got, resolve.CompareNames)
		equal(t, got, want, nil)
	}
}

func TestTopology(t *testing.T) {
	got, _, err := lab(t, `seed: 5, cell: {position: [1, 2], radius: 3},
		radio: {standard: 802.11g, rateMbps: 12, propagation: LogDistance, range: 90, pathLossExponent: 2.5, queuePackets: 9, queueDelay: 2s, retryLimit: 4},
		fleets: [{name: grid, count: 2, placement: Grid, mobility: {randomWaypoint: {maxSpeed: 20}}}, {name: traced, mobility: {trace: {configMap: one}}}],
		links: [{between: [solo, grid-1], loss: 0.5, delay: 1ms}, {between: [grid-0, solo], down: true}],
		faults: [{at: 1s, terminal: solo}, {at: 2s, until: 3s, between: [grid-0, traced-7]}, {at: 4s, cell: true}]`,
		`mobility: {waypoints: [{at: 5s, position: [8, 9]}]}, template: {spec: {containers: [{name: app, image: app}]}}`, ``)
	area := geo.Point{X: 400, Y: 400}
	walk := &mobility.RandomWaypoint{Area: area, MinSpeed: 2, MaxSpeed: 20}
	equal(t, got.Terminals, []scenario.Terminal{
		{Name: "grid-0", Node: 1, Bare: true, Mobility: mobility.Spec{Start: mobility.GridStart(area, 0, 2), RandomWaypoint: walk}},
		{Name: "grid-1", Node: 2, Bare: true, Mobility: mobility.Spec{Start: mobility.GridStart(area, 1, 2), RandomWaypoint: walk}},
		{Name: "solo", Node: 3, Mobility: mobility.Spec{Start: geo.Point{X: 8, Y: 9}, Waypoints: []mobility.Waypoint{{At: 5 * time.Second, Position: geo.Point{X: 8, Y: 9}}}}},
		{Name: "traced-3", Node: 4, Bare: true, Mobility: mobility.Spec{Start: geo.Point{X: 30}}},
		{Name: "traced-7", Node: 5, Bare: true, Mobility: mobility.Spec{Start: geo.Point{X: 70}}},
	}, err)
	equal(t, got.Radio, radio.Config{
		Standard: radio.Dot11g, RateMbps: 12, Propagation: radio.LogDistance, Range: 90, PathLossExponent: 2.5, QueuePackets: 9, QueueDelay: 2 * time.Second, RetryLimit: 4,
	}, nil)
	equal(t, got.Links, []radio.Link{{A: 3, B: 2, Loss: 0.5, Delay: time.Millisecond}, {A: 1, B: 3, Down: true}}, nil)
	equal(t, got.Faults, []scenario.Fault{
		{At: time.Second, Terminal: 3}, {At: 2 * time.Second, Until: 3 * time.Second, Between: [2]packet.Node{1, 5}}, {At: 4 * time.Second, Cell: true},
	}, nil)
	equal(t, []float64{float64(got.Seed), got.Cell.Position.X, got.Cell.Position.Y, got.Cell.Radius}, []float64{5, 1, 2, 3}, nil)
}

func TestGrowingAFleetMovesNoTerminal(t *testing.T) {
	small, _, _ := lab(t, `fleets: [{name: a, count: 3}]`, ``, ``)
	large, _, err := lab(t, `fleets: [{name: a, count: 30}]`, ``, ``)
	equal(t, large.Terminals[:3], small.Terminals[:3], err)
	if other, _, _ := lab(t, `seed: 2, fleets: [{name: a, count: 3}]`, ``, ``); other.Terminals[0].Mobility.Start == small.Terminals[0].Mobility.Start {
		t.Error("the seed does not change the placement")
	}
}

func TestSession(t *testing.T) {
	_, got, err := lab(t, `cell: {position: [0, 0], radius: 9}, fleets: [{name: a, count: 12}, {name: b, count: 1, labels: {team: red}}]`, ``,
		`members: [{fleet: a, count: 3}, {selector: {matchLabels: {team: red}}, join: 1s, leave: 2s}, {terminals: [solo, a-10]}],
		sources: [{fleet: a, count: 2, packetsPerSecond: 4, payloadBytes: 0, start: 1s, stop: 9s}, {cell: true}]`)
	equal(t, got.Members, []scenario.Membership{
		{Node: 1}, {Node: 2}, {Node: 3}, {Node: 13, Join: time.Second, Leave: 2 * time.Second}, {Node: 14}, {Node: 11},
	}, err)
	equal(t, got.Sources, []scenario.Source{
		{Node: 1, PacketsPerSecond: 4, Start: time.Second, Stop: 9 * time.Second},
		{Node: 2, PacketsPerSecond: 4, Start: 1125 * time.Millisecond, Stop: 9 * time.Second},
		{Node: packet.BaseStation, PacketsPerSecond: 10, PayloadBytes: 512},
	}, nil)
}

func TestACallersOwnNumbersAreKept(t *testing.T) {
	topology := parse[v1alpha1.RadioTopology](t, "field", `area: [9, 9], fleets: [{name: a, count: 3}]`)
	terminals, _ := resolve.Fleets(topology, traces())
	roster := resolve.NewRoster(topology, terminals, resolve.Nodes{"a-0": 40, "a-1": 7})
	got, err := roster.Topology(traces())
	equal(t, []any{len(got.Terminals), got.Terminals[0].Name, got.Terminals[1].Node}, []any{2, "a-1", packet.Node(40)}, err)
	session, err := roster.Session(parse[v1alpha1.MulticastSession](t, "s", `group: 239.1.1.1, protocol: Flooding, members: [{fleet: a, count: 1}]`), registry.Protocols{}, traces())
	equal(t, session.Members, []scenario.Membership{{Node: 40}}, err)
}

func TestProblems(t *testing.T) {
	const missing, invalid = true, false
	for _, test := range []struct {
		topology, solo, session string
		missing                 bool
		want                    string
	}{
		{`links: [{between: [solo, ghost]}]`, ``, ``, missing, `RadioTopology field: spec.links[0].between[1]: RadioTopology field has no Terminal "ghost"`},
		{`fleets: [{name: a, count: 1}], links: [{between: [solo, a-0]}, {between: [a-0, solo]}]`, ``, ``, invalid, `spec.links[1].between: names the same pair as spec.links[0]`},
		{`faults: [{at: 1s, terminal: slo}]`, ``, ``, missing, `spec.faults[0].terminal: RadioTopology field has no Terminal "slo"; did you mean solo?`},
		{`faults: [{at: 1s, cell: true}]`, ``, ``, invalid, `spec.faults[0].cell: needs a cell`},
		{`fleets: [{name: a, count: 6000}, {name: b, count: 6000}]`, ``, ``, invalid, `spec.fleets[1]: brings the topology to 12000 Terminals, past the limit of 10000`},
		{`fleets: [{name: a, count: 10000}]`, ``, ``, invalid, `has 10001 Terminals, past the limit of 10000`},
		{`fleets: [{name: a, count: 1, labels: {k: "a b"}}]`, ``, ``, invalid, `spec.fleets[0].labels: "k": "a b"`},
		{`fleets: [{name: a, count: 1, labels: {hoplab.dev/fleet: b}}]`, ``, ``, invalid, `hoplab sets this label itself`},
		{`fleets: [{name: a, count: 1, template: {spec: {containers: [{imag: x}]}}}]`, ``, ``, invalid, `spec.fleets[0].template: unknown field "spec.containers[0].imag"`},
		{`fleets: [{name: a, count: 1, template: {spec: {containers: 5}}}]`, ``, ``, invalid, `spec.fleets[0].template: is not a pod template`},
		{`fleets: [{name: a, mobility: {trace: {configMap: none}}}]`, ``, ``, missing, `spec.fleets[0].mobility.trace.configMap: there is no ConfigMap "none"`},
		{`fleets: [{name: a, mobility: {trace: {configMap: two}}}]`, ``, ``, invalid, `trace.key: must be one of the keys of ConfigMap two: a, b`},
		{`fleets: [{name: a, mobility: {trace: {configMap: two, key: c}}}]`, ``, ``, missing, `trace.key: must be one of`},
		{`fleets: [{name: a, mobility: {trace: {configMap: two, key: b}}}]`, ``, ``, invalid, `ConfigMap two, key b: line 5`},
		{`fleets: [{name: a, count: 3, mobility: {trace: {configMap: one}}}]`, ``, ``, invalid, `count: is 3, but the movement file has 2 nodes`},
		{`fleets: [{name: a, mobility: {trace: {configMap: one, node: 3}}}]`, ``, ``, invalid, `trace.node: is only for a Terminal`},
		{``, `mobility: {trace: {configMap: one}}`, ``, invalid, `Terminal solo: spec.mobility.trace.node: is needed`},
		{``, `mobility: {trace: {configMap: one, node: 4}}`, ``, missing, `the movement file has no node 4`},
		{``, ``, `protocol: CellularAssisted`, invalid, `MulticastSession s: spec.protocol: needs a cell`},
		{``, ``, `members: [{terminals: [ghost]}]`, missing, `spec.members[0].terminals[0]`},
		{``, ``, `members: [{selector: {matchLabels: {a: b}}}]`, missing, `"a=b" matches no Terminal`},
		{``, ``, `members: [{selector: {matchExpressions: [{key: a, operator: Near}]}}]`, invalid, `spec.members[0].selector`},
		{`fleets: [{name: walker, count: 2}]`, ``, `sources: [{fleet: walkers}]`, missing, `has no fleet "walkers"; did you mean walker?`},
		{`fleets: [{name: a, count: 2}]`, ``, `members: [{fleet: a, count: 3}]`, missing, `count: is 3, but fleet a has 2 Terminals`},
		{``, ``, `group: "ff05::1", sources: [{terminals: [solo], payloadBytes: 1453}]`, invalid, `must be at most 1452 for an IPv6 group`},
		{`fleets: [{name: a, count: 9000}]`, ``, `members: [` + strings.Repeat(`{fleet: a},`, 200) + `]`, invalid, `past the limit of 1000000 joins`},
	} {
		_, _, err := lab(t, test.topology, test.solo, test.session)
		if len(problem.Of(err)) != 1 || !strings.Contains(err.Error(), test.want) || problem.OnlyMissing(err) != test.missing {
			t.Errorf("got %v (missing: %v)\nwant one problem with %s (missing: %v)", err, problem.OnlyMissing(err), test.want, test.missing)
		}
	}
}

func TestAGroupIsTakenOnlyOnItsTopology(t *testing.T) {
	first := []*v1alpha1.MulticastSession{parse[v1alpha1.MulticastSession](t, "a", `topology: t, group: "ff05::1"`)}
	for spec, free := range map[string]bool{`topology: t, group: "FF05:0::1"`: false, `topology: u, group: "ff05::1"`: true, `topology: t, group: "ff05::2"`: true} {
		if err := resolve.GroupIsFree(parse[v1alpha1.MulticastSession](t, "b", spec), first); (err == nil) != free {
			t.Errorf("%s: got %v", spec, err)
		}
	}
}
