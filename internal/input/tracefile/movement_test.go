package tracefile_test

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

const placed = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n"

func at(seconds float64, command string) string {
	return fmt.Sprintf("$ns_ at %v \"$node_(0) %s\"\n", seconds, command)
}

// path maps times to node 0's positions.
type path map[float64][2]float64

var forms = []struct {
	name, text string
	opts       tracefile.Options
	want       path
	warning    string
}{
	{name: "arrives and stays", text: placed + at(2, "setdest 30 40 5"), want: path{1: {0, 0}, 7: {15, 20}, 99: {30, 40}}},
	{name: "redirected", text: placed + at(0, "setdest 100 0 10") + at(5, "setdest 50 100 10"), want: path{5: {50, 0}, 10: {50, 50}}},
	{name: "unsorted, start last", text: at(20, "setdest 0 0 10") + at(0, "setdest 100 0 10") + placed, want: path{15: {100, 0}, 25: {50, 0}}},
	{name: "the later of two at once", text: placed + at(1, "setdest 9 0 1") + at(1, "setdest 0 9 1"), want: path{3: {0, 2}}},
	{name: "timed set", text: placed + at(0, "setdest 100 0 1") + at(5, "set Y_ 70"), want: path{4: {4, 0}, 5: {5, 70}, 9: {5, 70}}},
	{name: "negative places", text: "$node_(0) set X_ -5\n$node_(0) set Y_ -1e1\n" + at(0, "setdest -15 -10 1"), want: path{5: {-10, -10}}},
	{name: "by hand", text: "set god_ [God instance]\n$n0 set X_ 1;\n$node(0) set Y_ 2 ;# start\n$ns at 1 {$n0 setdest 1 12 2}\n", want: path{2: {1, 4}}},
	{name: "speed 0 in place", text: placed + at(0, "setdest 10 0 1") + at(10, "setdest 10 0 0"), want: path{20: {10, 0}}},
	{
		name: "speed 0 elsewhere", text: placed + at(0, "setdest 10 0 1") + at(4, "setdest 50 50 0"),
		want: path{20: {4, 0}}, warning: "line 4: setdest names another place with speed 0",
	},
	{
		name: "speed 0 as in CORE", text: placed + at(4, "setdest 50 50 0"), opts: tracefile.Options{ZeroSpeedTeleports: true},
		want: path{3.9: {0, 0}, 4: {50, 50}},
	},
	{name: "no start", text: at(0, "setdest 10 0 1"), want: path{1: {1, 0}}, warning: "line 1: the node has no `set X_`"},
	{name: "ns-2 in 3D", text: placed + "$node_(0) set Z_ 0\n" + at(0, "setdest 30 0 40 1"), want: path{25: {15, 0}}},
	{
		name: "DisasterArea", text: placed + at(0, "setdest 30 0 3 2.0") + "set RoutingAgent [$node_(0) agent 255]\n$ns_ at 0 \"$RoutingAgent deactivate\"\n",
		want: path{5: {15, 0}}, warning: "line 5: switching a node off",
	},
	{name: "BonnMotion", text: "5 10 20 15 30 20\n0 1 1\n", want: path{0: {10, 20}, 10: {20, 20}, 99: {30, 20}}},
	{name: "BonnMotion in 3D", text: "#3D\n0 0 0 7 10 10 20 30 40 50 60 70\n", want: path{5: {5, 10}}},
	{name: "BonnMotion with a status", text: " 0 0 0 0 10 10 20 2\n", want: path{5: {5, 10}}, warning: "was read as `time x y z`"},
}

func TestForms(t *testing.T) {
	for _, c := range forms {
		t.Run(c.name, func(t *testing.T) {
			file, err := tracefile.Parse([]byte(c.text), c.opts)
			if err != nil {
				t.Fatal(err)
			}
			for seconds, want := range c.want {
				if got := position(t, file, 0, seconds); got.Distance(geo.Point{X: want[0], Y: want[1]}) > 1e-6 {
					t.Errorf("at %v s: %v, want %v", seconds, got, want)
				}
			}
			if got := strings.Join(file.Warnings, "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
				t.Errorf("warnings %q, want %q", got, c.warning)
			}
		})
	}
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text)) // a Buffer takes anything
	_ = w.Close()
	return b.String()
}

func TestHowAFileIsSavedMakesNoDifference(t *testing.T) {
	for _, c := range forms {
		want, _ := tracefile.Parse([]byte(c.text), c.opts)
		for name, saved := range map[string]string{
			"gzip":             gzipped(c.text),
			"Windows":          "\ufeff" + strings.ReplaceAll(c.text, "\n", "\r\n"),
			"UTF-16":           "\xff\xfe" + strings.Join(strings.Split(c.text, ""), "\x00") + "\x00",
			"tabs":             strings.ReplaceAll(c.text, " ", " \t"),
			"no-break spaces":  strings.ReplaceAll(c.text, " ", "\u00a0"),
			"comments":         strings.ReplaceAll(c.text, "\n", " # caf\xe9\n"),
			"no final newline": strings.TrimSuffix(c.text, "\n"),
		} {
			if got, err := tracefile.Parse([]byte(saved), c.opts); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s, %s: got %+v, %v; want %+v", c.name, name, got, err, want)
			}
		}
	}
}

func TestErrorsNameTheLineAndCause(t *testing.T) {
	var crowd strings.Builder
	for id := range tracefile.MaxNodes + 1 {
		fmt.Fprintf(&crowd, "$n%d start\n", id)
	}
	for _, c := range [][2]string{
		{"# nothing\n", "no nodes"},
		{placed + at(1, "setdest 1 two 3"), `line 3: y "two" is not a number`},
		{placed + at(1, "setdest 1,5 2 3"), "write decimals with a point"},
		{placed + at(1, "setdest 1 2"), "line 3: setdest has 2 values"},
		{placed + at(1, "setdest 1 2 -3"), "line 3: speed -3 is negative"},
		{placed + at(1, "setdest 1 2 NaN"), `line 3: speed "NaN" is not a finite`},
		{placed + at(math.Inf(1), "setdest 1 2 3"), `line 3: time "+Inf" is not a finite`},
		{placed + at(-1, "setdest 1 2 3"), "line 3: time -1 is negative"},
		{placed + at(1, "setdst 1 2 3"), `line 3: unknown command "setdst"`},
		{placed + at(1, "set W_ 1"), `line 3: unknown coordinate "W_"`},
		{placed + at(1, "set X_ 1; $node_(0) set Y_ 1"), "line 3: a semicolon"},
		{placed + `$ns_ at 1 "$node_(0) setdest 1 2 3`, "line 3: a quotation mark is not closed"},
		{placed + "$node_($i) set X_ 1", `line 3: "$node_($i)" is not a node`},
		{placed + "$ns_ at 1", "line 3: `at` needs"},
		{"0 1 1\n\n0 1 1 5 2\n", "line 3: 5 numbers do not make whole waypoints"},
		{"0 1 1\n5 1 1 4 2 2\n", "line 2: time 4 comes before"},
		{"#3D\n0 1 1\n", "line 2: 3 numbers"},
		{gzipped(placed)[:20], "broken gzip"},
		{strings.Repeat(gzipped(strings.Repeat(" ", 1<<20)), 1<<10), "limit of 128 MiB once decompressed"},
		{crowd.String(), "line 65281: more than the limit of 65280 nodes"},
		{strings.Repeat("0 1 1\n", tracefile.MaxNodes+1), "line 65281: more than the limit"},
	} {
		if _, err := tracefile.Parse([]byte(c[0]), tracefile.Options{}); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range forms {
		f.Add([]byte(c.text), c.opts.ZeroSpeedTeleports)
	}
	f.Add([]byte(placed+at(1e9, "setdest 1e7 0 1e-320")), false)
	fuzz(f)
}

func fuzz(f *testing.F) {
	f.Fuzz(func(t *testing.T, data []byte, teleports bool) {
		file, err := tracefile.Parse(data, tracefile.Options{ZeroSpeedTeleports: teleports})
		if err != nil {
			return
		}
		seen := map[string]bool{}
		for _, node := range file.Nodes {
			if seen[node.ID] || node.ID == "" {
				t.Fatalf("the id %q is not its own", node.ID)
			}
			seen[node.ID] = true
			if !slices.IsSortedFunc(node.Mobility.Absent, func(a, b mobility.Span) int { return cmp.Compare(a.From, b.From) }) {
				t.Fatalf("node %s is absent during %v", node.ID, node.Mobility.Absent)
			}
			track, previous := mobility.NewTrack(node.Mobility, 0, ""), time.Duration(0)
			for _, point := range node.Mobility.Waypoints {
				if point.At < previous {
					t.Fatalf("node %s goes back from %v to %v", node.ID, previous, point.At)
				}
				if p := track.At(previous/2 + point.At/2); math.IsNaN(p.X+p.Y) || math.IsInf(p.X+p.Y, 0) {
					t.Fatalf("node %s passes %v", node.ID, p)
				}
				previous = point.At
			}
		}
	})
}
