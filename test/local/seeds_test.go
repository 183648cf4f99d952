//go:build linux

package local

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/cli"
)

// counting has a check that prints 10, 20, 30 and so on, since its count outlasts a run. It fails when it gets to fail.
func counting(folder, fail string) string {
	const pod = "containers: [{name: c, command: [sleep, '99']}]"
	count := filepath.Join(folder, "count")
	script := "echo >>" + count + "; n=$(wc -l <" + count + "); echo rate ${n}0; test $n != " + fail
	return row("seeds: 3", pod, "a") + object("MulticastSession", "s", "topology: row, duration: 200ms, "+unhurried+", baseline: {configMap: accepted}, "+
		"checks: [{name: k, terminals: [a], at: 0s, command: [sh, -c, '"+script+"'], metrics: [{name: rate, pattern: 'rate (\\d+)', better: Lower}]}]")
}

func TestSeedsAndBaselinesJudgeTheNumbersOfChecks(t *testing.T) {
	u := newUser(t)
	status := u.pass(counting(u.folder, "0"), "--save-baseline", "baseline.yaml", "--report", "page.html", "--pcap", "air.pcapng")
	if mean, _ := status.Results.Value("checks.k.rate"); mean != 20 || len(status.Seeds) != 3 {
		t.Errorf("a mean of %v over %d seeds", mean, len(status.Seeds))
	}
	u.wantIn(u.read("baseline.yaml"), "checks.k.rate: 20")
	u.wantIn(u.read("hoplab-logs/seed.2/a.check.s.k.log"), "rate 20")

	saved := "---\n" + u.read("baseline.yaml")
	sessions, said := u.start(counting(u.folder, "0")+saved, "--local").end(cli.ExitMissed)
	u.wantIn(said, "regression: checks.k.rate is 50, against 20", "the worst is seed 3", "--seed 3 --seeds 1")
	if sessions[0].Status.Conditions[0].Reason != v1alpha1.ReasonRegressed {
		t.Errorf("%+v", sessions[0].Status.Conditions)
	}

	u.must(os.Remove(filepath.Join(u.folder, "count")))
	_, said = u.start(counting(u.folder, "2")+saved, "--local").end(cli.ExitMissed)
	u.wantIn(said, "1 of 3 seeds failed; the worst is seed 2")

	_, said = u.start(strings.Replace(counting(u.folder, "0"), "seeds: 3", "seeds: 1", 1)+saved, "--local").end(cli.ExitMissed)
	u.wantIn(said, "regression: checks.k.rate is 40, against 20")
}
