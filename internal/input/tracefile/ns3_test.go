package tracefile_test

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func position(t *testing.T, file *tracefile.File, id int, seconds float64) geo.Point {
	t.Helper()
	for _, node := range file.Nodes {
		if node.ID == strconv.Itoa(id) {
			return mobility.NewTrack(node.Mobility, 0, "").At(time.Duration(seconds * 1e9))
		}
	}
	t.Fatalf("no node %d", id)
	return geo.Point{}
}

// The positions are those that ns-3 3.37 gives for the file.
func TestPositionsAreThoseOfNS3(t *testing.T) {
	file, err := tracefile.Parse(fixture(t, "redirected.tcl"), tracefile.Options{})
	if err != nil || len(file.Nodes) != 4 || len(file.Warnings) > 0 {
		t.Fatalf("got %+v, %v", file, err)
	}
	for seconds, places := range map[float64]map[int][2]float64{
		25: {0: {260.08, 459.49}, 1: {373.57, 381.60}, 2: {361.83, 248.46}, 5: {463.84, 109.01}},
		70: {0: {179.68, 259.44}, 1: {335.43, 367.81}, 2: {240.37, 157.90}, 5: {416.72, 389.68}},
	} {
		for id, want := range places {
			if got := position(t, file, id, seconds); got.Distance(geo.Point{X: want[0], Y: want[1]}) > 0.01 {
				t.Errorf("at %v s node %d is at %v, want %v", seconds, id, got, want)
			}
		}
	}
}

func BenchmarkParseSetdest(b *testing.B) {
	data := fixture(b, "redirected.tcl")
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if _, err := tracefile.Parse(data, tracefile.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
