package cli_test

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

// lossy has a fault that loses 2 of chain's 10 packets.
var lossy = edit(chain, "  fleets:", "  faults: [{at: 750ms, until: 950ms, terminal: hop-1}]\n  fleets:")

func TestBaseline(t *testing.T) {
	good := save(t, "good.json", expect(t, cli.ExitPassed, chain, "run", "-", "-o", "json").out)
	poor := save(t, "poor.yaml", expect(t, cli.ExitPassed, lossy, "run", "-", "-o", "yaml").out)
	contains(t, expect(t, cli.ExitPassed, chain, "run", "-", "--baseline", good, "--tolerance", "0").out, "no regression from the baseline")
	contains(t, expect(t, cli.ExitMissed, lossy, "run", "-", "--baseline", good).out,
		"deliveryRatio 0.8 1 ✓ at least 0.5 ✗ no regression", "regression: deliveryRatio is 0.8, against 1 in the baseline, with a tolerance of 5%")
	expect(t, cli.ExitPassed, lossy, "run", "-", "--baseline", good, "--tolerance", "0.5")

	steady := func(text string) string { return edit(text, "  duration:", "  flooding: {jitter: 0s}\n  duration:") }
	quick := save(t, "quick.json", expect(t, cli.ExitPassed, steady(chain), "run", "-", "-o", "json").out)
	contains(t, expect(t, cli.ExitMissed, chain, "run", "-", "--baseline", quick).out, "regression: meanDelayMs")
	expect(t, cli.ExitPassed, edit(steady(chain), "metadata: {", "metadata: {namespace: ci, "), "run", "-", "--baseline", poor)

	contains(t, expect(t, cli.ExitBadInput, edit(chain, "stream", "other"), "run", "-", "--baseline", good).err, "MulticastSession other: is not in the baseline")
	contains(t, expect(t, cli.ExitBadInput, chain, "run", "-", "--baseline", save(t, "lab.yaml", chain)).err, "has no MulticastSession with results")
}

func TestJUnit(t *testing.T) {
	file := filepath.Join(t.TempDir(), "junit")
	good := save(t, "good.json", expect(t, cli.ExitPassed, chain, "run", "-", "-o", "json").out)
	type report struct {
		Failures int    `xml:"failures,attr"`
		Errors   int    `xml:"errors,attr"`
		Text     string `xml:",innerxml"`
	}
	for _, test := range []struct {
		input, baseline string
		status          int
		want            report
	}{
		{chain, "", cli.ExitPassed, report{0, 0, `<testcase name="deliveryRatio at least 0.5" classname="stream" time="2.000">`}},
		{edit(lossy, "min: 0.5", "min: 0.9"), "", cli.ExitMissed, report{1, 0, `<failure message="deliveryRatio is 0.8, expected at least 0.9; missed `}},
		{edit(chain, "[500, 0]", "[900, 0]", "min: 0.5", "min: 0"), good, cli.ExitMissed, report{1, 0, `name="deliveryRatio against the baseline"`}},
		{edit(chain, "Flooding", `"<b>\0"`), "", cli.ExitBadInput, report{0, 1, `&lt;b&gt;`}},
	} {
		expect(t, test.status, test.input, "run", "-", "--junit", file, "--baseline", test.baseline)
		var got report
		text, _ := os.ReadFile(file)
		if err := xml.Unmarshal(text, &got); err != nil || got.Failures != test.want.Failures || got.Errors != test.want.Errors {
			t.Errorf("%v in\n%s", err, text)
		}
		contains(t, got.Text, test.want.Text)
	}
}

func TestJUnitNeverOverwritesAManifest(t *testing.T) {
	file := save(t, "lab.yaml", chain)
	expect(t, cli.ExitBadInput, "", "run", "--junit", file, file)
	if text, _ := os.ReadFile(file); string(text) != chain {
		t.Error("the manifest was overwritten")
	}
}
