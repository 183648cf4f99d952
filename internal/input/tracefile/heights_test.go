package tracefile_test

import (
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/mobility"
)

// In each file the first node is at a height of 100 m at the start, and of 140 m from 10 s on.
var climbs = map[string]struct {
	text    string
	halfWay float64
}{
	"ns-2":       {"$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(0) set Z_ 100\n$ns_ at 0 \"$node_(0) setdest 30 0 140 5\"\n", 120},
	"BonnMotion": {"#3D\n0 0 0 100 10 30 0 140\n", 120},
	"a table":    {"time,id,x,y,z\n0,a,0,0,100\n10,a,30,0,140\n", 120},
	"kilometres": {"time,id,x,y,altitude (km)\n0,a,0,0,0.1\n10,a,30,0,0.14\n", 120},
	"blanks":     {"time,id,x,y,z\n0,a,0,0,\n2,a,6,0,100\n5,a,15,0,-9999\n10,a,30,0,140\n", 100},
	"the ONE":    {"0 10 0 30 0 30\n0 a 0 0 100\n10 a 30 0 140\n", 120},
	"EEL":        {"0 nem:1 location gps 40,-74,100\n10 nem:1 location gps 40,-74,140,msl\n", 100},
	"SUMO": {`<fcd-export><timestep time="0"><vehicle id="a" x="200" y="0" z="100"/></timestep>` +
		`<timestep time="10"><vehicle id="a" x="230" y="0" z="140"/></timestep></fcd-export>`, 120},
	"GPX": {`<gpx><trk><trkseg><trkpt lat="40" lon="9"><ele>100</ele><time>2024-01-01T00:00:00Z</time></trkpt>` +
		`<trkpt lat="40" lon="9.0001"><ele>140</ele><time>2024-01-01T00:00:10Z</time></trkpt></trkseg></trk></gpx>`, 120},
}

func TestHeightsAreKeptOnlyWhenAskedFor(t *testing.T) {
	for name, c := range climbs {
		flat, err := tracefile.Parse([]byte(c.text), tracefile.Options{})
		if err != nil || flat.Nodes[0].Mobility.LeavesGround() {
			t.Fatalf("%s without useHeight: %+v, %v", name, flat, err)
		}
		file, err := tracefile.Parse([]byte(c.text), tracefile.Options{UseHeight: true})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		track := mobility.NewTrack(file.Nodes[0].Mobility, 0, "")
		got := [...]float64{track.Height(0), track.Height(5 * time.Second), track.Height(time.Minute)}
		if got != [...]float64{100, c.halfWay, 140} || !strings.HasSuffix(file.Summary, "heights from 100 to 140 m") {
			t.Errorf("%s: heights %v, read as %s", name, got, file.Summary)
		}
	}
}

func TestMissingHeightsAreSaidAloud(t *testing.T) {
	useHeight := tracefile.Options{UseHeight: true}
	_, err := tracefile.Parse([]byte("time,id,x,y\n0,a,0,0\n"), useHeight)
	if err == nil || !strings.Contains(err.Error(), "gives no heights") {
		t.Errorf("a file with no heights gave %v", err)
	}
	file, err := tracefile.Parse([]byte("time,id,x,y,z\n0,a,0,0,50\n1,a,1,0,high\n0,b,9,9,\n1,b,9,9,\n"), useHeight)
	if err != nil {
		t.Fatal(err)
	}
	warnings := strings.Join(file.Warnings, "\n")
	if !strings.Contains(warnings, "are put at 0: \"b\"") || !strings.Contains(warnings, "keeps the one before (1 sample)") {
		t.Errorf("the warnings are %q", warnings)
	}
}
