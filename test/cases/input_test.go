package cases_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/hoplab/hoplab"
)

func configMap(name string, files map[string]string) string {
	data, _ := json.Marshal(files) // Text always marshals.
	return fmt.Sprintf("---\n{apiVersion: v1, kind: ConfigMap, metadata: {name: %s}, data: %s}\n", name, data)
}

func runWith(t *testing.T, l lab, more string) *hoplab.Outcome {
	t.Helper()
	outcome, err := hoplab.Run(t.Context(), hoplab.Experiment{Manifests: l.manifests() + more, Explain: true})
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

const cars = "radio: {standard: Ideal}, fleets: [{name: car, mobility: {trace: {configMap: moves}}}]"

// stream sends a packet in each of 20 seconds.
func stream(from, to string) string {
	return fmt.Sprintf("protocol: Flooding, duration: 20s, members: [{terminals: [%s]}], sources: [{terminals: [%s], packetsPerSecond: 1, start: 500ms}]", to, from)
}

// visit has three nodes in a row, 200 m apart, of which the middle one is there from 5 s to 12 s. It gives that in each format that can say so.
func visit() map[string]map[string]string {
	var floating, table, external, ns2 string
	for second := range 21 {
		floating += fmt.Sprintf(`<timestep time="%d">`, second)
		for id := range 3 {
			if id != 1 || second >= 5 && second < 12 {
				floating += fmt.Sprintf(`<vehicle id="%d" x="%d" y="0"/>`, id, 200*id)
				table += fmt.Sprintf("%d;2024-05-17T09:30:%02dZ;0;%.7f\n", id, second, 0.0018*float64(id))
				external += fmt.Sprintln(second, id, 200*id, 0)
			}
		}
		floating += "</timestep>"
	}
	for id := range 3 {
		ns2 += fmt.Sprintf("$node_(%d) set X_ %d\n$node_(%[1]d) set Y_ 0\n", id, 200*id)
	}
	const activity = "$ns_ at 5 \"$g(1) start\"\n$ns_ at 12 \"$g(1) stop\"\n"
	return map[string]map[string]string{
		"floating cars":     {"f": "<fcd-export>" + floating + "</fcd-export>"},
		"table":             {"f": "ID;Time;Lat;Lon\n" + table},
		"the ONE":           {"f": "0 20 0 400 0 0\n" + external},
		"ns-2":              {"f": ns2 + activity},
		"ns-2 in two files": {"a": activity, "m": ns2},
	}
}

func TestAnAbsentTerminalTakesNoPart(t *testing.T) {
	l := lab{topology: cars}.with(stream("car-0", "car-2"), stream("car-0", "car-1"), stream("car-1", "car-0"))
	check := func(how string, outcome *hoplab.Outcome) {
		for i, want := range []struct {
			as                  string
			expected, delivered int64
		}{{"relay", 20, 7}, {"member", 7, 7}, {"source", 7, 7}} {
			if s := outcome.Sessions[i]; s.Expected != want.expected || s.Delivered != want.delivered {
				t.Errorf("%s, as a %s: delivered %d of %d, want %d of %d", how, want.as, s.Delivered, s.Expected, want.delivered, want.expected)
			}
		}
		if got := missedFor(outcome.Sessions[0], "noPath"); got != 13 {
			t.Errorf("%s: %d missed for want of a path, want 13", how, got)
		}
	}
	for format, files := range visit() {
		check(format+" in a ConfigMap", runWith(t, l, configMap("moves", files)))
		var paths []string
		for name, text := range files {
			paths = append(paths, filepath.Join(t.TempDir(), name))
			if err := os.WriteFile(paths[len(paths)-1], []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		outcome, err := hoplab.Run(t.Context(), hoplab.Experiment{Manifests: l.manifests(), Explain: true, Traces: map[string]string{"moves": strings.Join(paths, ",")}})
		if err != nil {
			t.Fatal(err)
		}
		check(format+" from disk", outcome)
	}
}

func TestAlwaysPresentKeepsATerminalInTheScene(t *testing.T) {
	l := lab{topology: strings.Replace(cars, "moves", "moves, alwaysPresent: true", 1)}.with(stream("car-0", "car-2"))
	if s := runWith(t, l, configMap("moves", visit()["floating cars"])).Sessions[0]; s.Delivered != 20 {
		t.Errorf("delivered %d of 20", s.Delivered)
	}
}

func TestASourceThatNeverEntersGetsAWarning(t *testing.T) {
	outcome := runWith(t, lab{topology: cars}.with(stream("car-1", "car-0")), configMap("moves", map[string]string{"f": "time,id,x,y\n0,0,0,0\n99,1,9,0\n"}))
	if got := strings.Join(outcome.Warnings, "\n"); !strings.Contains(got, "car-1 sends nothing") {
		t.Errorf("got the warnings %q", got)
	}
}

// Each file alone would put its node at the origin, and at time 0.
func TestFilesShareOneOriginAndOneClock(t *testing.T) {
	l := lab{topology: "radio: {standard: Ideal}", terminals: []string{
		"a mobility: {trace: {configMap: gps, key: a}}", "near mobility: {trace: {configMap: gps, key: near}}", "far mobility: {trace: {configMap: gps, key: far}}",
	}}.with(stream("a", "near"), stream("a", "far"))
	fixes := func(latitude string, second int) string {
		return fmt.Sprintf("time,lat,lon\n2024-05-17T09:30:%02dZ,%s,8\n2024-05-17T09:31:00Z,%[2]s,8\n", second, latitude)
	}
	sessions := runWith(t, l, configMap("gps", map[string]string{"a": fixes("50", 0), "near": fixes("50.002", 15), "far": fixes("49.997", 0)})).Sessions
	if near, far := sessions[0], sessions[1]; near.Expected != 5 || near.Delivered != 5 || far.Expected != 20 || far.Delivered != 0 {
		t.Errorf("at 222 m, %d of %d arrived; at 334 m, %d of %d", near.Delivered, near.Expected, far.Delivered, far.Expected)
	}
}

func TestIDsThatClashBecomeTerminalsOfTheirOwn(t *testing.T) {
	l := lab{topology: cars}.with(strings.Replace(stream("car-7", "all"), "terminals: [all]", "fleet: car", 1))
	s := runWith(t, l, configMap("moves", map[string]string{"f": "id,x,y\n7,0,0\nbus.1,10,0\nbus_1,20,0\n東,30,0\n"})).Sessions[0]
	if s.Delivered != 3*20 {
		t.Errorf("delivered %d, want 20 to each of three", s.Delivered)
	}
}

func TestTooManySessionsForATopologyAreRefused(t *testing.T) {
	l := lab{topology: "fleets: [{name: n1, count: 10000}]"}
	for range 21 {
		l.sessions = append(l.sessions, stream("n1-0", "n1-1"))
	}
	l.refused(t, "past the limit of 200000")
	l.with("protocol: Flooding, duration: 1s, sources: [{fleet: n1, count: 201}]").refused(t, "past the limit of 2000000")
}

func TestAFleetKeepsOneCopyOfItsWaypoints(t *testing.T) {
	allocated := func(waypoints int) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		lab{topology: "fleets: [{name: n1, count: 2000, mobility: {waypoints: [" + strings.Repeat("{at: 1s, position: [1, 1]},", waypoints) + "]}}]"}.
			with("protocol: Flooding, duration: 1ms").run(t)
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	// A copy for each terminal would be 48 MB.
	if few, many := allocated(1), allocated(1000); many > few+30<<20 {
		t.Errorf("1,000 waypoints took %d MB more than one", (many-few)>>20)
	}
}
