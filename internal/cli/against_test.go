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

func TestSweepGivesDifferencesInEveryForm(t *testing.T) {
	out := t.TempDir()
	args := []string{"sweep", walk, "--protocol", "SMF", "--sources", "1,3", "--seeds", "2", "--metric", "packetsSent,firstDepletionSeconds", "--out", out}
	against := append(slices.Clone(args), "--against", "3")
	contains(t, expect(t, cli.ExitPassed, "", against...).out,
		"differences from sources=3, paired by seed", "SMF 1 -12.00 ± 0.00 -", "pairs with nothing", "hoplab's additions: SMF (oneHopElection, startupFlooding)")
	contains(t, expect(t, cli.ExitPassed, "", append(against, "-o", "json")...).out, `"against": { "axis": "sources", "value": "3" }`, `"packetsSent": { "mean": -12, "ci95": 0, "n": 2 }`)
	lines, err := csv.NewReader(strings.NewReader(expect(t, cli.ExitPassed, "", append(against, "-o", "csv")...).out)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for column, want := range map[string][2]string{
		"against": {"sources=3", ""}, "packetsSent_diff": {"-12", ""}, "packetsSent_pairs": {"2", ""},
		"additions": {"oneHopElection startupFlooding", "oneHopElection startupFlooding"},
	} {
		i := slices.Index(lines[0], column)
		if i < 0 || [2]string{lines[1][i], lines[2][i]} != want {
			t.Errorf("%s is not %q in %q", column, want, lines)
		}
	}
	plot := filepath.Join(out, "sweep-packetsSent-difference.svg")
	text, _ := os.ReadFile(plot)
	contains(t, string(text), ">-12<", "Differences from sources=3")
	expect(t, cli.ExitPassed, "", args...)
	if _, err := os.Stat(plot); err == nil {
		t.Error("a sweep with no differences left the last one's plot")
	}
}
