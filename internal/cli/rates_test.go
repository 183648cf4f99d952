package cli_test

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

func TestASweepOverRatesWarnsOnlyIfTheRangeIsFixed(t *testing.T) {
	for _, c := range []struct {
		example, axis string
		warns         bool
	}{
		{"flooding.yaml", "radio.rateMbps=1,11", true},
		{"flooding.yaml", "radio.multicastRateMbps=1,2", true},
		{"flooding.yaml", "radio.range=200,250", false},
		{"backhaul.yaml", "channels[0].radio.rateMbps=6,54", true},
		{"backhaul.yaml", "channels[0].radio.range=250,1200", false},
		{"outdoor-radio.yaml", "radio.rateMbps=1,11", false},
	} {
		got := expect(t, cli.ExitPassed, "", "sweep", "../../examples/"+c.example, "--vary", c.axis, "--seeds", "1", "--set", "duration=2s", "--out", t.TempDir())
		if strings.Contains(got.err, "a faster rate costs no reach") != c.warns {
			t.Errorf("%+v: %s", c, got.err)
		}
	}
}

func TestASweepRefusesTheMetricOfAChannelThatNoVariantHas(t *testing.T) {
	sweep := func(exit int, metric string) string {
		return expect(t, exit, "", "sweep", "../../examples/backhaul.yaml", "--vary", "radio.range=200,250", "--metric", metric, "--dry-run", "--out", t.TempDir()).err
	}
	sweep(cli.ExitPassed, "channels.backhaul.airtimeSeconds")
	said := sweep(cli.ExitBadInput, "channels.backhual.airtimeSeconds")
	if !strings.Contains(said, `no topology with several channels has one called "backhual"`) {
		t.Error(said)
	}
}
