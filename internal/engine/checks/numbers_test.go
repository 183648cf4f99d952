package checks

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/world/scenario"
)

// find writes the output in pieces of random sizes, as a pipe gives it.
func find(random *rand.Rand, pattern, output string) map[string]float64 {
	f := newNumberFinder([]scenario.CheckMetric{{Name: "n", Pattern: pattern}})
	for output != "" {
		size := min(1+random.IntN(40_000), len(output))
		_, _ = f.Write([]byte(output[:size]))
		output = output[size:]
	}
	return f.numbers()
}

func TestTheNumberIsTheFirstGroupOfTheLastMatch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	filler := strings.Repeat("nothing to see\n", window/10)
	for i, c := range []struct {
		pattern, output string
		want            []float64
	}{
		{`time=([0-9.]+) (ms)`, "time=1.5 ms\ntime=2.25 ms\nbye", []float64{2.25}},
		{`^signal:(.*)dBm$`, "a\nsignal: -67 dBm\nb\n", []float64{-67}},
		{`rate (\S+)`, "rate 1.5e3", []float64{1500}},
		{`total\n(\d+)`, "total\n12\n13\n", []float64{12}},
		{`got (\d+)`, "got 7\n" + filler, []float64{7}},
		{`got (\d+)`, "got 7\n" + filler + "got 0", []float64{0}},
		{`got (\d+)`, "", nil},
		{`got (\S+)`, "got 7\ngot 1,234", nil},
		{`got (\S+)`, "got 7\ngot nan", nil},
		{`got (\S+)`, "got +Inf", nil},
		{`got (\d+)|failed`, "got 7\nfailed", nil},
	} {
		want := map[string]float64{}
		for _, value := range c.want {
			want["n"] = value
		}
		if got := find(random, c.pattern, c.output); !maps.Equal(got, want) {
			t.Errorf("case %d, %s: got %v, want %v", i, c.pattern, got, want)
		}
	}
}

func TestANumberIsWholeWhereverAWindowEnds(t *testing.T) {
	for _, filler := range []string{"\n", "."} {
		for _, edge := range []int{window - overlap, window} {
			for before := edge - 8; before <= edge; before += 2 {
				f := newNumberFinder([]scenario.CheckMetric{{Name: "n", Pattern: `(1*234) ms`}})
				output := strings.Repeat(filler, before) + "111234 ms" + strings.Repeat(filler, 2*overlap)
				fmt.Fprint(f, output[:window])
				fmt.Fprint(f, output[window:])
				if got := f.numbers()["n"]; got != 111234 {
					t.Errorf("after %d of %q: got %v", before, filler, got)
				}
			}
		}
	}
}

func TestAPieceOfANumberIsNoNumber(t *testing.T) {
	for pattern, outputs := range map[string][]string{
		`([0-9.]+) ms`:    {"1,234.5 ms", "0,5 ms", "1.2e+03 ms", "1e3 ms", "-5 ms", "skew=-5 ms", "skew −5 ms"},
		`(\d+) ms`:        {"12.5 ms", "took .5 ms"},
		`took ([0-9.]+)`:  {"took 1.2e+03", "took 1,234"},
		`took (\d+)`:      {"took 0.9"},
		`took (\d+?)`:     {"took 19"},
		`.*([0-9.]+)% lo`: {"100% loss", "33.3% loss"},
	} {
		for _, output := range outputs {
			f := newNumberFinder([]scenario.CheckMetric{{Name: "n", Pattern: pattern}})
			fmt.Fprint(f, output)
			if got := f.numbers(); got != nil || !strings.Contains(f.parts(), "only part of a number") {
				t.Errorf("%s of %q: got %v and %q", pattern, output, got, f.parts())
			}
		}
	}
}

func TestAWholeNumberIsReadWhateverStandsBesideIt(t *testing.T) {
	for _, c := range [][2]string{
		{`(\d+) sec`, "0-7 sec"}, {`(\d+) up`, "node-7 up"}, {`(\d+) ms`, "wait...7 ms"}, {`got (\d+)`, "got 7, lost 2"},
		{`got (\d+)`, "got 7."}, {`,(\d+)$`, "1,2,7"}, {`^(\d+),`, "7,2"}, {`-(\d+) dBm`, "-7 dBm"}, {`(\d+)\.\d+`, "7.25"},
		{`^n=(\d+)$`, "n=7\r\n"}, {`n\n(\d+)`, "n\r\n7\r\n"},
	} {
		f := newNumberFinder([]scenario.CheckMetric{{Name: "n", Pattern: c[0]}})
		for _, b := range []byte(c[1]) {
			_, _ = f.Write([]byte{b})
		}
		if got := f.numbers(); got["n"] != 7 {
			t.Errorf("%s of %q: got %v", c[0], c[1], got)
		}
	}
}
