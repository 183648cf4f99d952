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
		{"outdoor-radio.yaml", "radio.rateMbps=1,11", false},
	} {
		got := expect(t, cli.ExitPassed, "", "sweep", "../../examples/"+c.example, "--vary", c.axis, "--seeds", "1", "--set", "duration=2s", "--out", t.TempDir())
		if strings.Contains(got.err, "a faster rate costs no reach") != c.warns {
			t.Errorf("%+v: %s", c, got.err)
		}
	}
}
