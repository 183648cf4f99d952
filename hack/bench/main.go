// Command bench measures hoplab beside its peers, and checks the figures against their targets.
// Run it from the root of the checkout. README.md explains the output.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/signal"
	"slices"
	"strings"
)

// suite is a group of measurements that can be asked for by name.
type suite struct {
	name, about string
	run         func(context.Context, *bench) error
}

var suites = []suite{
	{"protocols", "each protocol's CPU time, beside the last release", benchProtocols},
	{"flooding", "long floods of 50 and 500 terminals, beside ns-3", benchFlooding},
	{"features", "what --explain, --events and energy add", benchFeatures},
	{"loads", "50 terminals flooding at four loads, beside ns-3", benchLoads},
	{"fading", "50 and 500 terminals flooding under Rayleigh fading, beside ns-3", benchFading},
	{"radios", "other rates and propagation models, beside ns-3", benchRadios},
	{"scale", "the cost of a transmission, and memory", benchScale},
	{"cores", "a sweep, and two topologies, on two cores and on one", benchCores},
	{"hub", "frames a second from one program to eight, beside vde_switch", benchHub},
	{"local", "iperf in every terminal of a local run", benchLocal},
	{"daemons", "25 and 250 moving babelds in virtual time", benchDaemons},
	{"throng", "iperf in 2,000 terminals in virtual time, beside declared traffic", benchThrong},
	{"agreement", "programs' own figures in virtual time, beside real time", benchAgreement},
	{"busy", "the UDP examples in virtual time, while other work keeps every core busy", benchBusy},
	{"cluster", "iperf in every pod of the test cluster", benchCluster},
}

// bench is what the suites share.
type bench struct {
	report
	dir                  string // for files that last one run of the benchmark
	hoplab, release, ns3 string // the programs, once built
	movement             int64  // the seed of protocols, flooding and features
	trace, largeTrace    string
	seeds, terminals     int
	evidence             bool
}

// errUnavailable marks a suite that this machine lacks something for.
var errUnavailable = errors.New("not measured")

func main() {
	b := &bench{report: report{out: os.Stdout}}
	var names []string
	for _, s := range suites {
		names = append(names, s.name)
	}
	only := flag.String("only", strings.Join(names, ","), "the `suites` to run")
	flag.StringVar(&b.hoplab, "hoplab", "", "the `program` to measure (default: build ./cmd/hoplab)")
	flag.StringVar(&b.release, "release", "", "the `program` that protocols compares with (default: build the last release)")
	flag.Int64Var(&b.movement, "movement", 1+rand.Int64N(1_000_000), "the `seed` of the movement for protocols, flooding and features; the default is new each time")
	flag.StringVar(&b.trace, "trace", "", "an ns-2 movement `file` of 120 s for loads, fading and radios (default: generate 50 terminals)")
	flag.StringVar(&b.largeTrace, "large-trace", "", "an ns-2 movement `file` of 30 s for fading (default: generate 500 terminals)")
	flag.IntVar(&b.terminals, "terminals", 0, "how many terminals local and cluster have, in place of those of their targets")
	flag.IntVar(&b.seeds, "seeds", 1, "how many runs of each simulator to average")
	flag.BoolVar(&b.evidence, "evidence", true, "whether cluster has each run recorded, and its evidence kept")
	flag.Parse()

	chosen := strings.Split(*only, ",")
	if flag.NArg() > 0 || b.seeds < 1 || slices.ContainsFunc(chosen, func(name string) bool { return !slices.Contains(names, name) }) {
		fmt.Fprintf(os.Stderr, "bench: want no arguments, -seeds of 1 or more, and -only from %s\n", strings.Join(names, ","))
		os.Exit(2)
	}
	if err := b.run(chosen); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(chosen []string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.dir, err = os.MkdirTemp("", "hoplab-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	fmt.Fprintf(b.out, "To repeat this run, add -movement %d\n", b.movement)
	for _, s := range suites {
		if !slices.Contains(chosen, s.name) {
			continue
		}
		b.heading(s.name + ": " + s.about)
		if err := s.run(ctx, b); errors.Is(err, errUnavailable) {
			b.skip(err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return b.verdict()
}
