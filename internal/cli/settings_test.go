package cli_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/cli"
)

type sweptRow struct {
	Labels map[string]string
	Runs   []struct {
		Seed    int64
		Results results.Results
	}
}

func sweptRows(t *testing.T, args ...string) []sweptRow {
	t.Helper()
	var swept struct{ Experiments []struct{ Rows []sweptRow } }
	got := expect(t, cli.ExitPassed, "", append([]string{"sweep", "-o", "json", "--out", t.TempDir()}, args...)...)
	if err := json.Unmarshal([]byte(got.out), &swept); err != nil {
		t.Fatal(err)
	}
	return swept.Experiments[0].Rows
}

func statusOfRun(t *testing.T, args ...string) v1alpha1.MulticastSessionStatus {
	t.Helper()
	got := expect(t, cli.ExitPassed, "", append([]string{"run", "-o", "json"}, args...)...)
	return itemsOf[v1alpha1.MulticastSession](t, got.out, v1alpha1.KindMulticastSession)[0].Status
}

func TestAnyRunOfASweepCanBeRunAgain(t *testing.T) {
	shared := []string{walk, "--set", "radio.range=200", "--set", "sources[*].arrivals=Poisson", "--duration", "5s"}
	seen := map[string]bool{}
	for _, row := range sweptRows(t, append(shared, "--protocol", "ODMRP,SMF", "--speed", "2,40", "--group-size", "6", "--seeds", "2")...) {
		for _, run := range row.Runs {
			again := statusOfRun(t, append(shared, "--protocol", row.Labels["protocol"], "--set", "speed="+row.Labels["speed"],
				"--set", "groupSize=6", "--seed", fmt.Sprint(run.Seed))...).Results
			again.Members = nil // A sweep does not keep these.
			again.Relays = nil
			got, _ := again.JSON()
			want, _ := run.Results.JSON()
			if string(got) != string(want) {
				t.Errorf("%v, seed %d: the run gave\n%s\nand the sweep\n%s", row.Labels, run.Seed, got, want)
			}
			seen[string(got)] = true
		}
	}
	if len(seen) != 8 {
		t.Errorf("8 runs gave %d different results", len(seen))
	}
}

func TestRunNamesTheSettingThatIsWrong(t *testing.T) {
	for flags, want := range map[string]string{
		"--set radio.rnge=5":                  "--set radio.rnge=5",
		"--set flooding.ttl=999":              "255",
		"--set radio.range":                   "one value",
		"--protocol SMF,MRDC":                 "hoplab sweep",
		"--protocol smf":                      "--protocol smf",
		"--protocol SMF --set protocol=ODMRP": "would undo --protocol",
	} {
		contains(t, expect(t, cli.ExitBadInput, "", append([]string{"run", walk}, strings.Fields(flags)...)...).err, want)
	}
	contains(t, expect(t, cli.ExitPassed, "", "validate", walk, "--set", "mrdc.probes=false").err, "mrdc.probes: has no effect")
}

func TestEachSeedHasItsOwnTrace(t *testing.T) {
	manifest := save(t, "pair.yaml", `
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: pair}
spec: {radio: {standard: Ideal}, fleets: [{name: car, mobility: {trace: {configMap: moves}}}]}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: chat}
spec: {topology: pair, group: 239.1.1.1, protocol: Flooding, duration: 2s, members: [{terminals: [car-1]}], sources: [{terminals: [car-0], stop: 1s}]}
`)
	// Only seed 2 has the two out of each other's range.
	folder := t.TempDir()
	for i, metres := range []int{100, 900, 100} {
		text := fmt.Sprintf("$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ %d\n$node_(1) set Y_ 0\n", metres)
		if err := os.WriteFile(filepath.Join(folder, fmt.Sprintf("%d.tcl", i+1)), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	each := []string{manifest, "--trace", "moves=" + filepath.Join(folder, "{seed}.tcl")}
	swept := sweptRows(t, append(each, "--seeds", "3")...)[0].Runs
	together := statusOfRun(t, append(each, "--seeds", "3")...).Seeds
	for i, want := range []float64{1, 0, 1} {
		alone := statusOfRun(t, append(each, "--seed", fmt.Sprint(i+1))...)
		if got := [3]float64{swept[i].Results.DeliveryRatio, together[i].Results.DeliveryRatio, alone.Results.DeliveryRatio}; got != [3]float64{want, want, want} {
			t.Errorf("seed %d: a sweep, seeds and a single run delivered %v, want %v", i+1, got, want)
		}
	}
	contains(t, expect(t, cli.ExitBadInput, "", append([]string{"run", "--seeds", "4"}, each...)...).err, "4.tcl")
	contains(t, expect(t, cli.ExitBadInput, "", append([]string{"sweep", "--dry-run", "--seeds", "4"}, each...)...).err, "4.tcl")

	const leftOut = "intervals leave that movement out"
	sweep := []string{"sweep", "--out", t.TempDir(), "--seeds", "2"}
	shared := expect(t, cli.ExitPassed, "", append(sweep, manifest, "--trace", "moves="+filepath.Join(folder, "1.tcl"))...)
	contains(t, shared.out, leftOut)
	contains(t, shared.err, leftOut, "{seed}")
	if own := expect(t, cli.ExitPassed, "", append(sweep, each...)...); strings.Contains(own.out+own.err, leftOut) {
		t.Errorf("with a file for each seed:\n%s%s", own.out, own.err)
	}
}
