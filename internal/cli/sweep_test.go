package cli_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

const walk = "../sweep/testdata/walk.yaml"

func TestSweepWritesItsFilesAndResumes(t *testing.T) {
	out := t.TempDir()
	args := []string{"sweep", walk, "--protocol", "Flooding,SMF", "--sources", "1,3", "--seeds", "2", "--metric", "duplicates", "--fit", "packetsSent", "--out", out}
	first := expect(t, cli.ExitPassed, "", args...)
	contains(t, first.out, "protocol sources duplicates packetsSent", "SMF 3 0 ± 0 18.00 ± 0.00", "packetsSent over sources for SMF: exponent 1.000 ± 0.000")
	for _, name := range []string{"results.csv", "runs.csv", "results.json", "sweep-duplicates.svg", "sweep-packetsSent.svg", "delays.csv", "sweep-delay.svg"} {
		if info, err := os.Stat(filepath.Join(out, name)); err != nil || info.Size() == 0 {
			t.Errorf("%s is missing or empty: %v", name, err)
		}
	}
	again := expect(t, cli.ExitPassed, "", args...)
	contains(t, again.err, "Reusing 8 runs")
	if again.out != first.out {
		t.Errorf("at first:\n%s\nresumed:\n%s", first.out, again.out)
	}
}

func TestSweepKeepsLabelsAsTextInCSV(t *testing.T) {
	manifest, err := filepath.Abs(walk)
	if err != nil {
		t.Fatal(err)
	}
	file := save(t, "sweep.yaml", "manifests: ["+manifest+"]\nseeds: 1\naxes: [{name: '@a', points: [{label: '=1+1'}, {label: -2}, {label: 'a,\"b'}]}]")
	lines, err := csv.NewReader(strings.NewReader(expect(t, cli.ExitPassed, "", "sweep", filepath.Dir(file), "-o", "csv", "--out", t.TempDir()).out)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, line := range lines {
		got = append(got, line[1])
	}
	if want := []string{"'@a", "'=1+1", "-2", `a,"b`}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSweepRunsNothingIfAnyVariantIsBad(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	contains(t, expect(t, cli.ExitBadInput, "", "sweep", walk, "--vary", "flooding.ttl=5,999", "--out", out).err, "flooding.ttl=999", "255")
	contains(t, expect(t, cli.ExitBadInput, "", "sweep", walk, "--speed", "1,2", "--set", "speed=3", "--out", out).err, "also varied")
	if _, err := os.Stat(out); err == nil {
		t.Error("it began to run")
	}
}

func TestFlagsAmendASweepFile(t *testing.T) {
	got := expect(t, cli.ExitPassed, "", "sweep", "../../experiments/mrdc", "--dry-run", "--only", "speed", "--speed", "3,4", "--protocol", "SMF", "--sources", "1,2", "--seeds", "3")
	contains(t, got.err, "12 runs of 4 variants")
}

func TestEveryStudyIsValid(t *testing.T) {
	files, err := filepath.Glob("../../experiments/*/*sweep.yaml")
	if err != nil || len(files) == 0 {
		t.Fatal("no sweep files: ", err)
	}
	for _, file := range files {
		expect(t, cli.ExitPassed, "", "sweep", file, "--dry-run", "--seeds", "1")
	}
}
