package traffic_test

import (
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/traffic"
	"github.com/hoplab/hoplab/protocol/rng"
)

// packets gives the times, in seconds, and the sizes of all that a source sends.
func packets(session scenario.Session, source scenario.Source) (times []float64, sizes []int) {
	stream := traffic.NewStream(&session, source, rng.Stream(1))
	for {
		at, size, ok := stream.Next()
		if !ok {
			return times, sizes
		}
		times = append(times, at.Seconds())
		sizes = append(sizes, size)
	}
}

// fits is the Kolmogorov-Smirnov test at the level of 0.1%. slack allows for the grain of the values.
func fits(t *testing.T, what string, values []float64, slack float64, cumulative func(float64) float64) {
	t.Helper()
	slices.Sort(values)
	count := float64(len(values))
	var farthest float64
	for i, value := range values {
		farthest = max(farthest, math.Abs(cumulative(value)-(float64(i)+0.5)/count))
	}
	if count < 1000 || farthest > 1.95/math.Sqrt(count)+slack {
		t.Errorf("%s: %v values are up to %.4f from their distribution", what, count, farthest)
	}
}

func exponential(mean float64) func(float64) float64 {
	return func(x float64) float64 { return 1 - math.Exp(-x/mean) }
}

func pareto(mean float64) func(float64) float64 {
	return func(x float64) float64 { return max(1-math.Pow(mean/3/x, 1.5), 0) }
}

func TestPoissonGapsAreExponential(t *testing.T) {
	times, _ := packets(scenario.Session{}, scenario.Source{PacketsPerSecond: 20, Poisson: true, Start: 5 * time.Second, Stop: 1005 * time.Second})
	gaps := []float64{times[0] - 5}
	for i := 1; i < len(times); i++ {
		gaps = append(gaps, times[i]-times[i-1])
	}
	fits(t, "gaps", gaps, 0, exponential(0.05))
	if last := times[len(times)-1]; last >= 1005 || last < 1004 {
		t.Errorf("the last packet is at %v", last)
	}
}

func TestBurstsAndGapsHaveTheirDistribution(t *testing.T) {
	const interval = 0.002
	for distribution, cumulative := range map[scenario.Distribution]func(float64) func(float64) float64{scenario.Exponential: exponential, scenario.Pareto: pareto} {
		bursts := &scenario.Bursts{Length: time.Second / 2, Gap: 2 * time.Second, Distribution: distribution}
		times, _ := packets(scenario.Session{Duration: 2 * time.Hour}, scenario.Source{PacketsPerSecond: 1 / interval, Bursts: bursts})
		var lengths, gaps []float64
		began := times[0]
		for i := 1; i < len(times); i++ {
			gap := times[i] - times[i-1] - interval
			if gap > 1e-6 {
				gaps = append(gaps, gap)
				lengths = append(lengths, times[i-1]-began+interval)
				began = times[i]
			}
		}
		fits(t, string(distribution)+" lengths", lengths, 0.01, cumulative(0.5))
		fits(t, string(distribution)+" gaps", gaps, 0, cumulative(2))
	}
}

func TestFixedBurstsKeepTheirRateHoweverShort(t *testing.T) {
	for _, c := range []struct {
		length time.Duration
		want   []float64
	}{
		{time.Second, []float64{1, 1.5, 4, 4.5, 7, 7.5}},
		{time.Second / 4, []float64{1, 5.5}},
	} {
		bursts := &scenario.Bursts{Length: c.length, Gap: 2 * time.Second, Distribution: scenario.Fixed}
		times, _ := packets(scenario.Session{Duration: 10 * time.Second}, scenario.Source{PacketsPerSecond: 2, Start: time.Second, Bursts: bursts})
		if !slices.Equal(times, c.want) {
			t.Errorf("bursts of %v: packets at %v, want %v", c.length, times, c.want)
		}
	}
}

func TestATraceIsSplitIntoPackets(t *testing.T) {
	session := scenario.Session{Traces: map[string][]scenario.Message{"video": {{At: 0, Bytes: 2001}, {At: time.Second, Bytes: 1000}, {At: 4 * time.Second, Bytes: 7}}}}
	source := scenario.Source{Trace: "video", PayloadBytes: 1000, Start: 2 * time.Second}
	times, sizes := packets(session, source)
	if !slices.Equal(times, []float64{2, 2, 2, 3, 6}) || !slices.Equal(sizes, []int{1000, 999, 2, 1000, 7}) {
		t.Errorf("packets of %v at %v", sizes, times)
	}
	session.Sources = []scenario.Source{source}
	if usual, longest := traffic.Intervals(&session); usual != 2*time.Second || longest != 3*time.Second {
		t.Errorf("protocols are told of gaps of %v, and up to %v", usual, longest)
	}
}

func TestChurnIsExponentialAndSteadyFromTheStart(t *testing.T) {
	membership := scenario.Membership{Join: time.Second, Leave: 10_000 * time.Second, Churn: &scenario.Churn{Stay: 3 * time.Second, Away: time.Second}}
	stays := traffic.NewStays(membership, rng.Stream(1))
	var in, out []float64
	var left time.Duration
	for {
		join, leave, ok := stays.Next()
		if !ok {
			break
		}
		if join < membership.Join || leave > membership.Leave {
			t.Fatalf("a stay from %v to %v", join, leave)
		}
		in = append(in, (leave - join).Seconds())
		out = append(out, (join - left).Seconds())
		left = leave
	}
	fits(t, "stays", in, 0, exponential(3))
	fits(t, "absences", out[1:], 0, exponential(1))

	present := 0
	for i := range 4000 {
		join, _, _ := traffic.NewStays(membership, rng.Stream(1, strconv.Itoa(i))).Next()
		if join == membership.Join {
			present++
		}
	}
	if present < 2900 || present > 3100 {
		t.Errorf("%d of 4000 are in the group at first, want three quarters", present)
	}
}
