package cli_test

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/cli"
)

// scattered differs with the seed in where its terminals are, and so in what it delivers.
const scattered = `apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec: {seed: 5, seeds: 4, area: [700, 700], fleets: [{name: node, count: 9}]}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: talk}
spec:
  topology: field
  group: 239.1.1.1
  protocol: Flooding
  duration: 2s
  members: [{fleet: node}]
  sources: [{terminals: [node-0], stop: 1s}]
  expect: [{metric: deliveryRatio, min: 0.01}]
`

func statusOf(t *testing.T, status int, input string, flags ...string) v1alpha1.MulticastSessionStatus {
	t.Helper()
	printed := expect(t, status, input, append([]string{"run", "-", "-o", "json"}, flags...)...).out
	return itemsOf[v1alpha1.MulticastSession](t, printed, v1alpha1.KindMulticastSession)[0].Status
}

func TestSeedsGiveOneVerdictOnTheMeansOfRunsThatCanBeRepeated(t *testing.T) {
	unbounded := edit(scattered, "min: 0.01", "min: 0")
	whole := statusOf(t, cli.ExitPassed, unbounded)
	var sum float64
	worst := whole.Seeds[0]
	for i, run := range whole.Seeds {
		alone := statusOf(t, cli.ExitPassed, unbounded, "--seed", fmt.Sprint(5+i), "--seeds", "1")
		if run.Seed != int64(5+i) || !reflect.DeepEqual(alone.Results.Totals, run.Results.Totals) || alone.Seeds != nil {
			t.Errorf("seed %d gave %+v, and alone %+v", run.Seed, run.Results.Totals, alone.Results.Totals)
		}
		sum += run.Results.DeliveryRatio
		if run.Results.DeliveryRatio < worst.Results.DeliveryRatio {
			worst = run
		}
	}
	estimate := whole.Results.Estimates["deliveryRatio"]
	if len(whole.Seeds) != 4 || math.Abs(whole.Results.DeliveryRatio-sum/4) > 1e-6 || *estimate.CI95 <= 0 || *whole.WorstSeed != worst.Seed {
		t.Fatalf("mean %v, %+v, worst seed %d of %d", whole.Results.DeliveryRatio, estimate, *whole.WorstSeed, len(whole.Seeds))
	}

	bounded := func(least float64) string { return edit(scattered, "min: 0.01", fmt.Sprint("min: ", least)) }
	expect(t, cli.ExitPassed, bounded((worst.Results.DeliveryRatio+estimate.Mean)/2), "run", "-")
	folder := t.TempDir()
	failed := expect(t, cli.ExitMissed, bounded(estimate.Mean+0.001), "run", "-", "--duration", "2s", "--junit", folder+"/junit", "--pcap", folder+"/air")
	contains(t, failed.out, "means of 4 seeds", "over 4 seeds, deliveryRatio is", fmt.Sprintf("hoplab run - --duration 2s --seed %d --seeds 1", worst.Seed))
	contains(t, read(t, folder+"/junit"), `failures="1"`, `time="8.000"`, fmt.Sprint("the worst is seed ", worst.Seed))

	expect(t, cli.ExitPassed, unbounded, "run", "-", "--seed", fmt.Sprint(worst.Seed), "--seeds", "1", "--pcap", folder+"/alone")
	if read(t, folder+"/air") != read(t, folder+"/alone") {
		t.Error("the capture is not the worst seed's")
	}
}

func TestSeedsNeedRunsThatEnd(t *testing.T) {
	contains(t, expect(t, cli.ExitBadInput, edit(scattered, "  duration: 2s\n", ""), "validate", "-").err, "each run must end before the next")
	contains(t, expect(t, cli.ExitBadInput, scattered, "run", "-", "--seeds", "0").err, "--seeds")
	contains(t, expect(t, cli.ExitBadInput, scattered, "run", "-", "--seed", fmt.Sprint(int64(math.MaxInt64))).err, "too large for 4 seeds")
}

func TestASweepUsesItsOwnSeedsAndNoBaseline(t *testing.T) {
	got := expect(t, cli.ExitPassed, withBaseline(scattered), "sweep", "-", "--seeds", "2", "--out", t.TempDir())
	contains(t, got.err, "Validated 2 runs")
}

func withBaseline(manifests string) string {
	return edit(manifests, "  duration:", "  baseline: {configMap: accepted, tolerance: 0.1}\n  duration:")
}

func TestABaselineInAConfigMapFailsARegressionUntilItIsRefreshed(t *testing.T) {
	contains(t, expect(t, cli.ExitBadInput, withBaseline(chain), "run", "-").err, `there is no ConfigMap "accepted"`, "--save-baseline")
	file := t.TempDir() + "/baseline.yaml"
	expect(t, cli.ExitPassed, withBaseline(chain), "run", "-", "--save-baseline", file)
	contains(t, read(t, file), "kind: ConfigMap", "name: accepted", "baseline.yaml: | stream: deliveryRatio: 1 ")
	contains(t, expect(t, cli.ExitPassed, withBaseline(chain), "run", "-", file).out, "and no regression from the baseline")

	junit := t.TempDir() + "/junit"
	worse := statusOf(t, cli.ExitMissed, withBaseline(lossy), file, "--junit", junit)
	if worse.Phase != v1alpha1.PhaseFailed || worse.Conditions[0].Reason != v1alpha1.ReasonRegressed || !worse.Baseline[0].Regressed {
		t.Errorf("%+v", worse)
	}
	contains(t, worse.Conditions[0].Message, "deliveryRatio is 0.8, against 1 in the baseline, with a tolerance of 10%")
	contains(t, read(t, junit), `errors="0"`, `<failure message="deliveryRatio is 0.8`)

	before := read(t, file)
	contains(t, expect(t, cli.ExitMissed, edit(withBaseline(lossy), "min: 0.5", "min: 1"), "run", "-", file, "--save-baseline", file).err, "is left as it was")
	if read(t, file) != before {
		t.Error("a run that failed was saved")
	}
	contains(t, expect(t, cli.ExitBadInput, withBaseline(lossy), "run", "-", file, "--save-baseline", file+".2").err, "already comes from "+file)
	expect(t, cli.ExitPassed, withBaseline(lossy), "run", "-", file, "--save-baseline", file)
	again := expect(t, cli.ExitPassed, withBaseline(lossy), "run", "-", file, "-o", "yaml").out
	expect(t, cli.ExitPassed, again, "run", "-")
}

func TestABaselineOfSeedsHoldsTheMeans(t *testing.T) {
	lab := edit(withBaseline(scattered), "tolerance: 0.1", "tolerance: 0")
	file := t.TempDir() + "/baseline.yaml"
	saved := statusOf(t, cli.ExitPassed, lab, "--save-baseline", file)
	contains(t, read(t, file), fmt.Sprint("deliveryRatio: ", saved.Results.DeliveryRatio))
	expect(t, cli.ExitPassed, lab, "run", "-", file)
	got := expect(t, cli.ExitMissed, edit(lab, "[700, 700]", "[900, 900]"), "run", "-", file).out
	if !regexp.MustCompile(`over 4 seeds, regression: deliveryRatio .* the worst is seed \d`).MatchString(got) {
		t.Error(got)
	}
}

func TestABaselineOfNoTrafficComparesNothing(t *testing.T) {
	idle := edit(chain, "[viewer]", "[hop-0]", "deliveryRatio, min: 0.5", "duplicates, max: 0")
	saved := save(t, "saved.json", expect(t, cli.ExitPassed, idle, "run", "-", "-o", "json").out)
	got := expect(t, cli.ExitMissed, idle, "run", "-", "--baseline", saved).out
	contains(t, got, "nothing could be compared")
	if strings.Contains(got, "no regression") {
		t.Error(got)
	}
	contains(t, expect(t, cli.ExitBadInput, idle, "run", "-", "--save-baseline", saved+".2").err, "has nothing to compare")
}
