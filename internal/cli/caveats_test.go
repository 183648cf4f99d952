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

// twoAtRandom has two terminals, which some seeds place in range of each other and some do not.
// The member draws about 0.25 J if it is in range, and otherwise nothing.
const twoAtRandom = `
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec:
  area: [500, 500]
  radio: {energy: {transmitWatts: 2, receiveWatts: 1}}
  fleets: [{name: source, count: 1}, {name: member, count: 1, batteryJoules: 0.1}]
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: stream}
spec: {topology: field, group: 239.1.1.1, protocol: Flooding, duration: 4s, members: [{fleet: member}], sources: [{fleet: source}]}
`

func plotText(t *testing.T, folder, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, "sweep-"+name+".svg"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestMeansOfFewerSeedsAreMarkedAndAShortenedLifetimeIsWithheld(t *testing.T) {
	out := t.TempDir()
	args := []string{"sweep", "-", "--vary", "radio.range=250,900", "--seeds", "8", "--against", "250", "--metric", "firstDepletionSeconds,meanDelayMs", "--out", out}
	contains(t, expect(t, cli.ExitPassed, twoAtRandom, args...).out,
		"of 16 runs, because no battery ran out", "would be too short", "of 16 runs; in the first, nothing was delivered", "n counts the rest")
	contains(t, plotText(t, out, "meanDelayMs"), ">n=", "nothing was delivered")
	contains(t, plotText(t, out, "firstDepletionSeconds"), "no battery ran out")

	lines, err := csv.NewReader(strings.NewReader(expect(t, cli.ExitPassed, twoAtRandom, append(args, "-o", "csv")...).out)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	column := func(name string) (short, long string) {
		i := slices.Index(lines[0], name)
		if i < 0 {
			t.Fatalf("there is no column %s", name)
		}
		return lines[1][i], lines[2][i]
	}
	if short, long := column("meanDelayMs_n"); short == "0" || short == "8" || long != "8" {
		t.Errorf("the delays are means of %s and %s seeds", short, long)
	}
	if short, long := column("firstDepletionSeconds"); short != "" || long == "" {
		t.Errorf("the lifetimes are %q and %q", short, long)
	}
	if _, long := column("firstDepletionSeconds_diff"); long != "" {
		t.Errorf("the difference from no lifetime is %s", long)
	}
}

func TestADeliveryRatioSaysThatADeadSourceIsLeftOut(t *testing.T) {
	const caveat = "deliveryRatio counts only packets that were sent"
	dying := []string{"-", "--set", "radio.range=900", "--set", "fleets[0].batteryJoules=0.05"}
	contains(t, expect(t, cli.ExitPassed, twoAtRandom, append([]string{"run"}, dying...)...).out, caveat)
	contains(t, expect(t, cli.ExitPassed, twoAtRandom, append([]string{"sweep", "--seeds", "1", "--out", t.TempDir()}, dying...)...).out, caveat)
	lasting := expect(t, cli.ExitPassed, twoAtRandom, "run", "-", "--set", "fleets[1].batteryJoules=100")
	if strings.Contains(lasting.out, "empty battery") {
		t.Errorf("with no empty battery:\n%s", lasting.out)
	}
}

func TestPlotsMarkWhatRanWithAdditions(t *testing.T) {
	out := t.TempDir()
	args := []string{"sweep", walk, "--protocol", "SMF,Flooding", "--seeds", "1", "--against", "Flooding", "--metric", "delivered", "--out", out}
	expect(t, cli.ExitPassed, "", append(slices.Clone(args), "--sources", "1,2")...)
	for _, name := range []string{"delivered", "delivered-difference"} {
		contains(t, plotText(t, out, name), ">SMF †<", ">Flooding<", "† With hoplab")
	}
	contains(t, plotText(t, out, "delay"), ">SMF, sources 1 †<", ">Flooding, sources 1<", "† With hoplab")
	expect(t, cli.ExitPassed, "", args...)
	if bars := plotText(t, out, "delivered"); strings.Count(bars, ">†<") != 1 {
		t.Errorf("one bar should be marked:\n%s", bars)
	}
	expect(t, cli.ExitPassed, "", append(args, "--set", "asPublished=true")...)
	if bars := plotText(t, out, "delivered"); strings.Contains(bars, "†") {
		t.Errorf("nothing should be marked:\n%s", bars)
	}
}

func TestTheDefaultRangeBesideAPowerIsSaidToBeUnused(t *testing.T) {
	args := []string{"run", "-", "--set", "radio.propagation=FreeSpace", "--set", "radio.txPowerDBm=0", "-o", "yaml"}
	contains(t, expect(t, cli.ExitPassed, twoAtRandom, append(slices.Clone(args), "--set", "radio.range=250")...).err, "spec.radio.range: is not used")
	first := expect(t, cli.ExitPassed, twoAtRandom, args...)
	again := expect(t, cli.ExitPassed, first.out, "run", "-")
	if strings.Contains(first.err+again.err, "warning") {
		t.Errorf("with no range written:\n%s%s", first.err, again.err)
	}
}

func TestSessionsThatShareRadiosAreWarnedOfTheirEnergy(t *testing.T) {
	const second = `---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: back},
  spec: {topology: field, group: 239.1.1.2, protocol: Flooding, duration: 1s, members: [{fleet: source}], sources: [{fleet: member, start: 30ms}]}}
`
	contains(t, expect(t, cli.ExitPassed, twoAtRandom+second, "validate", "-").err, "2 sessions share these radios")
}
