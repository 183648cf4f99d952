package cli_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

func TestALighterLoadDoesNotPassOnTheBaselineOfAHeavierOne(t *testing.T) {
	room := edit(scattered, "[700, 700]", "[50, 50]", "seeds: 4, ", "radio: {standard: Ideal}, ")
	fewer := edit(room, "{fleet: node}", "{fleet: node, count: 5}")
	brief := t.TempDir() + "/brief.yaml"
	whole := save(t, "whole.json", expect(t, cli.ExitPassed, room, "run", "-", "-o", "json", "--save-baseline", brief).out)
	for _, file := range []string{brief, whole} {
		contains(t, expect(t, cli.ExitMissed, fewer, "run", "-", "--baseline", file).out, "expected is 40, against 80", "fewer members joined")
	}
}

func TestABaselineThatDeliveredNothingComparesNothing(t *testing.T) {
	dead := edit(chain, "[500, 0]", "[900, 0]", "min: 0.5", "min: 0")
	saved := save(t, "saved.json", expect(t, cli.ExitPassed, dead, "run", "-", "-o", "json").out)
	contains(t, expect(t, cli.ExitMissed, dead, "run", "-", "--baseline", saved).out, "nothing could be compared")
	contains(t, expect(t, cli.ExitBadInput, dead, "run", "-", "--save-baseline", saved+".2", "--junit", saved+".xml").err, "nothing was delivered")
	contains(t, read(t, saved+".xml"), `errors="1"`)
	expect(t, cli.ExitPassed, edit(dead, "min: 0", "max: 0"), "run", "-", "--baseline", saved)
}

func TestABaselineFilePicksTheWorstSeed(t *testing.T) {
	status := statusOf(t, cli.ExitMissed, edit(scattered, "[700, 700]", "[400, 400]", "seeds: 4", "seeds: 6"),
		"--baseline", save(t, "saved.yaml", "talk: {meanDelayMs: 0}"))
	worst := status.Seeds[0]
	for _, run := range status.Seeds {
		if run.Results.MeanDelayMs > worst.Results.MeanDelayMs {
			worst = run
		}
	}
	if *status.WorstSeed != worst.Seed || worst.Seed == status.Seeds[0].Seed {
		t.Errorf("seed %d is called the worst, and %d was the slowest", *status.WorstSeed, worst.Seed)
	}
}

func TestFlagsThatCompareNothingGetAWarning(t *testing.T) {
	contains(t, expect(t, cli.ExitPassed, chain, "run", "-", "--baseline", "").err, "warning: --baseline is empty")
	contains(t, expect(t, cli.ExitPassed, chain, "run", "-", "--tolerance", "0").err, "warning: --tolerance does nothing")
}

// peek is an empty input that calls a function when it is read.
type peek func()

func (p peek) Read([]byte) (int, error) {
	p()
	return 0, io.EOF
}

func TestAnEarlierPassNeverStaysInTheJUnitFile(t *testing.T) {
	junit := t.TempDir() + "/junit"
	for _, bad := range [][]string{{"--tolerance", "5"}, {"-o", "xml"}, {"--report", save(t, "notes", "mine")}} {
		expect(t, cli.ExitPassed, chain, "run", "-", "--junit", junit)
		expect(t, cli.ExitBadInput, chain, append([]string{"run", "-", "--junit", junit}, bad...)...)
		contains(t, read(t, junit), `errors="1"`, bad[1])
	}
	expect(t, cli.ExitPassed, chain, "run", "-", "--junit", junit)
	var meanwhile string
	in := io.MultiReader(peek(func() { meanwhile = read(t, junit) }), strings.NewReader(chain))
	status := cli.Run(t.Context(), []string{"run", "-", "--junit", junit}, cli.Streams{In: in, Out: io.Discard, Err: io.Discard})
	contains(t, meanwhile, "the run did not finish")
	contains(t, fmt.Sprint(status, " ", read(t, junit)), "0 <?xml", `errors="0"`)
}
