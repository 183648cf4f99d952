package tracefile_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

func readShared(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("../../../../shared/mobility", name))
	if err != nil {
		t.Skipf("needs other tools' movement files beside the checkout: %v", err)
	}
	return data
}

func position(t *testing.T, file *tracefile.File, id int, seconds float64) geo.Point {
	t.Helper()
	for _, node := range file.Nodes {
		if node.ID == id {
			return mobility.NewTrack(node.Mobility, 0, "").At(time.Duration(seconds * 1e9))
		}
	}
	t.Fatalf("no node %d", id)
	return geo.Point{}
}

func TestOtherToolsFilesGiveTheirPositionsInNS3(t *testing.T) {
	for _, c := range []struct {
		name            string
		nodes, warnings int
		at              float64
		want            map[int][2]float64
	}{
		{"scen-3-test", 3, 0, 60, map[int][2]float64{1: {239.34, 212.35}, 2: {557.82, 195.02}}},
		{"scen-670x670-50-600-20-0", 50, 0, 590, map[int][2]float64{0: {250.16, 320.11}, 2: {501.04, 569.73}}},
		{"setdest-50.tcl", 50, 0, 100, map[int][2]float64{0: {450.04, 752.62}, 2: {865.35, 356.38}}},
		{"sample1.scen", 4, 0, 12, map[int][2]float64{6: {567.67, 170.67}, 8: {614.16, 482.04}}},
		{"rwp_10.ns_movements", 10, 0, 400, map[int][2]float64{0: {346.73, 211.40}}},
		{"rwp_10.movements.gz", 10, 0, 400, map[int][2]float64{0: {336.73, 201.40}}},
		{"movements1.txt", 3, 1, 4, map[int][2]float64{1: {208.1, 211.05}}},
		{"waypoint-500.tcl", 500, 0, 0, map[int][2]float64{1: {183.39, 1604.51}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			file, err := tracefile.Parse(readShared(t, c.name), tracefile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if len(file.Nodes) != c.nodes || len(file.Warnings) != c.warnings {
				t.Errorf("%d nodes and warnings %q, want %d and %d", len(file.Nodes), file.Warnings, c.nodes, c.warnings)
			}
			for id, want := range c.want {
				if got := position(t, file, id, c.at); got.Distance(geo.Point{X: want[0], Y: want[1]}) > 0.01 {
					t.Errorf("node %d is at %v, want %v", id, got, want)
				}
			}
		})
	}
}

func BenchmarkParseSetdest(b *testing.B) {
	data := readShared(b, "setdest-50.tcl")
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if _, err := tracefile.Parse(data, tracefile.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
