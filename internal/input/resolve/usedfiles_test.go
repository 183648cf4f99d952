package resolve_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// oneFileEach resolves a topology with a Terminal for each file, and gives its warnings as one text.
func oneFileEach(t *testing.T, topologySpec string, files ...string) (scenario.Topology, string) {
	t.Helper()
	traces := &resolve.Traces{StandIns: map[string]*resolve.File{}}
	var terminals []*v1alpha1.Terminal
	for i, text := range files {
		name := fmt.Sprint("f", i)
		traces.StandIns[name] = &resolve.File{Name: name, Data: []byte(text)}
		terminals = append(terminals, parse[v1alpha1.Terminal](t, name, "mobility: {trace: {configMap: "+name+"}}"))
	}
	roster := resolve.NewRoster(parse[v1alpha1.RadioTopology](t, "t", topologySpec), terminals, resolve.Number(terminals))
	topology, err := roster.Topology(traces)
	if err != nil {
		t.Fatal(err)
	}
	return topology, strings.Join(traces.Warnings(), "\n")
}

func TestFarFileDistortsNoOther(t *testing.T) {
	for _, far := range []string{"8,47", "-47,8", "47,-80", "-33,151"} {
		topology, warnings := oneFileEach(t, "", "lat,lon\n"+far, "lat,lon\n47,8", "lat,lon\n47.001,8.001")
		apart := topology.Terminals[1].Mobility.Start.Distance(topology.Terminals[2].Mobility.Start)
		if math.Abs(apart-134.7) > 0.1 || !strings.HasPrefix(warnings, "f0: it lies") || strings.Contains(warnings, "\n") {
			t.Errorf("with a file at %s, the others are %g m apart, and the warnings are %q", far, apart, warnings)
		}
	}
}

func TestFilesAreCheckedTogether(t *testing.T) {
	const ground, aloft = "x,y,alt (ft)\n0,0,0", "x,y,alt (ft)\n90,0,100"
	minute := func(heading, hour string) string {
		return heading + ",x,y\n2024-05-17 " + hour + ":00:00,0,0\n2024-05-17 " + hour + ":01:00,90,0"
	}
	for _, c := range []struct {
		name, topology, want string
		files                []string
	}{
		{"heights beside a short range", "radio: {range: 100}", "f1: heights differ by up to 30 m", []string{ground, aloft}},
		{"heights beside a long range", "radio: {range: 1000}", "", []string{ground, "x,y,z\n0,0,120"}},
		{"heights of BonnMotion", "", "heights differ by up to 63 m", []string{"#3D\n0 0 0 7 10 10 20 70\n", "x,y\n0,0"}},
		{"a climb with nobody else", "", "", []string{"t,x,y,z\n0,0,0,0\n60,9,0,120"}},
		{"two zones", "", "f1: it begins 1h59m0s after f0 ends", []string{minute("time", "09"), minute("time", "11")}},
		{"two zones, stated", "", "", []string{minute("time", "09"), minute("time (UTC+2)", "11")}},
		{"either side of the date line", "", "", []string{"lat,lon\n5,179.999", "lat,lon\n5,-179.999"}},
	} {
		_, got := oneFileEach(t, c.topology, c.files...)
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got the warnings %q, want %q", c.name, got, c.want)
		}
	}
}
