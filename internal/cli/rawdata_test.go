package cli_test

import (
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/cli"
)

const busyField = `
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec: {area: [700, 700], fleets: [{name: node, count: 20, mobility: {gaussMarkov: {meanSpeed: 15}}}]}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: talk}
spec:
  topology: field
  group: 239.1.1.1
  protocol: ODMRP
  duration: 30s
  measureFrom: 5s
  members: [{fleet: node, count: 8, churn: {stay: 10s, away: 2s}}]
  sources: [{fleet: node, count: 2, arrivals: Poisson}]
`

func resultsIn(t *testing.T, list string) results.Results {
	t.Helper()
	var saved struct {
		Items []struct {
			Status struct{ Results *results.Results }
		}
	}
	if err := json.Unmarshal([]byte(list), &saved); err != nil {
		t.Fatal(err)
	}
	for _, item := range saved.Items {
		if item.Status.Results != nil {
			return *item.Status.Results
		}
	}
	t.Fatal("there are no results")
	return results.Results{}
}

// sumEvents works metrics out from a table of events.
func sumEvents(t *testing.T, rows [][]string) map[results.Metric]float64 {
	sums := map[results.Metric]float64{}
	sentAt := map[string]float64{}
	for _, row := range rows[1:] {
		cell := map[string]string{}
		for i, name := range rows[0] {
			cell[name] = row[i]
		}
		number := func(name string) float64 {
			value, _ := strconv.ParseFloat(cell[name], 64)
			return value
		}
		sums["expected"] += number("expected")
		packet := cell["source"] + " " + cell["packet"]
		switch cell["event"] {
		case "sent":
			sums["packetsSent"]++
			sentAt[packet] = number("time")
		case "delivered":
			sums["delivered"]++
			sums["meanDelayMs"] += number("delayMs")
			if math.Abs(sentAt[packet]+number("delayMs")/1000-number("time")) > 1e-8 {
				t.Fatalf("%v does not match its sending at %v", row, sentAt[packet])
			}
		case "transmitted":
			sums[results.Metric(cell["kind"]+"Transmissions")]++
		case "dropped":
			sums[results.Metric("drops."+cell["detail"])] += number("lost")
		}
	}
	sums["meanDelayMs"] /= sums["delivered"]
	return sums
}

func TestEventsAddUpToTheResults(t *testing.T) {
	manifest := save(t, "field.yaml", busyField)
	path := filepath.Join(t.TempDir(), "events.csv.gz")
	plain := expect(t, cli.ExitPassed, "", "run", manifest, "-o", "json")
	for range 2 { // The second run replaces the first one's file.
		if expect(t, cli.ExitPassed, "", "run", manifest, "-o", "json", "--events", path).out != plain.out {
			t.Error("writing events changed the results")
		}
	}
	text, err := gzip.NewReader(strings.NewReader(textOf(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(text).ReadAll()
	if err != nil || len(rows) < 5000 {
		t.Fatalf("%d rows: %v", len(rows), err)
	}
	sums := sumEvents(t, rows)
	measured := resultsIn(t, plain.out)
	for _, metric := range []results.Metric{"packetsSent", "expected", "delivered", "meanDelayMs", "dataTransmissions", "controlTransmissions", "drops.collision", "drops.halfDuplex"} {
		if want, _ := measured.Value(metric); want == 0 || math.Abs(sums[metric]-want) > 0.001 {
			t.Errorf("the rows give %s as %v, and the results as %v", metric, sums[metric], want)
		}
	}
}

func TestMovementReplaysToTheSameResults(t *testing.T) {
	path := filepath.Join(t.TempDir(), "moves.tcl")
	first := resultsIn(t, expect(t, cli.ExitPassed, "", "run", save(t, "field.yaml", busyField), "-o", "json", "--movement", path).out)
	replaying := save(t, "replay.yaml", strings.Replace(busyField, "gaussMarkov: {meanSpeed: 15}", "trace: {configMap: moves}", 1))
	again := resultsIn(t, expect(t, cli.ExitPassed, "", "run", replaying, "-o", "json", "--trace", "moves="+path).out)
	if again.Totals != first.Totals {
		t.Errorf("the replay gives\n%+v\nand the run gave\n%+v", again.Totals, first.Totals)
	}
	contains(t, expect(t, cli.ExitBadInput, "", "run", replaying, "--trace", "moves="+path, "--movement", path).err, "is an input")
}

func TestRawDataHasAFileForEachTopologyAndReplacesNoOther(t *testing.T) {
	folder := t.TempDir()
	expect(t, cli.ExitPassed, "", "run", cellExample, wiredExample, "--events", folder+"/all.csv.gz", "--movement", folder+"/all.tcl")
	wantFiles(t, folder, "all-route.csv.gz all-route.tcl all-towpath.csv.gz all-towpath.tcl")
	mine := save(t, "mine.tcl", "$node_(0) set X_ 1\n")
	for want, flags := range map[string][]string{
		"is not a table of events":    {"--events", mine},
		"is not movement from hoplab": {"--movement", mine},
		"also written by --events":    {"--events", folder + "/same", "--movement", folder + "/same"},
		"standard output":             {"--events", "-"},
		"needs the name of a file":    {"--movement="},
	} {
		contains(t, expect(t, cli.ExitBadInput, "", append([]string{"run", cellExample}, flags...)...).err, want)
	}
	wantFiles(t, folder, "all-route.csv.gz all-route.tcl all-towpath.csv.gz all-towpath.tcl")
}
