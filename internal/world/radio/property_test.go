package radio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

var (
	models    = []radio.Propagation{radio.Disk, radio.FreeSpace, radio.TwoRayGround, radio.LogDistance}
	standards = []radio.Standard{radio.Dot11b, radio.Dot11g, radio.Ideal}
)

func randomTrack(random *rand.Rand, side float64) *mobility.Track {
	area := geo.Point{X: side, Y: side}
	somewhere := func() geo.Point {
		return geo.Point{X: side * (random.Float64() - 0.2), Y: side * (random.Float64() - 0.2)}
	}
	spec := mobility.Spec{Start: somewhere()}
	if random.IntN(2) == 0 {
		spec.RandomWaypoint = &mobility.RandomWaypoint{Area: area, MinSpeed: 1, MaxSpeed: 300, Pause: time.Second}
	}
	for at := time.Duration(0); at < time.Minute && spec.RandomWaypoint == nil; at += time.Duration(random.IntN(4)) * time.Second {
		spec.Waypoints = append(spec.Waypoints, mobility.Waypoint{At: at, Position: somewhere()})
	}
	return mobility.NewTrack(spec, random.Int64(), "")
}

func TestNeighboursAreExactlyThoseInRange(t *testing.T) {
	const stations = 40
	for seed := range int64(8) {
		random := rng.Stream(seed)
		cfg := radio.Config{Propagation: models[seed%4], Range: 50 + 400*random.Float64()}
		r := newRig(cfg, seed)
		for n := packet.Node(1); n <= stations; n++ {
			r.Add(n, n.String(), randomTrack(random, 1500))
		}
		for range 3000 {
			r.clock.RunUntil(r.clock.Now() + rng.Jitter(random, 40*time.Millisecond))
			n := packet.Node(1 + random.IntN(stations))
			if random.IntN(50) == 0 {
				r.Move(n, randomTrack(random, 1500))
			}
			var want []packet.Node
			for other := packet.Node(1); other <= stations; other++ {
				if other != n && r.Position(n).Distance(r.Position(other)) <= cfg.Range {
					want = append(want, other)
				}
			}
			if got := r.Neighbours(nil, n); !slices.Equal(got, want) {
				t.Fatalf("%+v, %v at %v: %v, want %v", cfg, n, r.clock.Now(), got, want)
			}
		}
	}
}

func TestPairsAlongAVeryLongRoadHearOnlyEachOther(t *testing.T) {
	const pairs = 300
	r := newRig(radio.Config{}, 1)
	for i := range packet.Node(pairs) {
		x := 1000 * (float64(i) - pairs/2)
		r.Add(2*i+1, (2*i + 1).String(), fixedAt(x-100, 0))
		r.Add(2*i+2, (2*i + 2).String(), fixedAt(x+100, 0))
	}
	for i := range packet.Node(pairs) {
		if got := r.Neighbours(nil, 2*i+1); !slices.Equal(got, []packet.Node{2*i + 2}) {
			t.Fatalf("%v hears %v", 2*i+1, got)
		}
	}
}

// churn does everything at random, from outside and from within the listener, and returns what the listener heard.
func churn(t *testing.T, cfg radio.Config, seed int64, askNeighbours bool) string {
	const stations, pooled = 12, 1 << 14
	r, random := newRig(cfg, seed), rng.Stream(seed, "churn")
	for range pooled {
		r.pool.Put(new(frames.Frame))
	}
	var (
		heard     strings.Builder
		accounted []bool
		received  = map[[2]int]bool{}
		sending   bool
	)
	anyone := func() packet.Node { return packet.Node(random.IntN(stations + 1)) }
	act := func() {
		switch n, choice := max(anyone(), 1), random.IntN(100); {
		case choice < 80:
			accounted = append(accounted, false)
			was := sending
			sending = true
			r.send(n, []packet.Node{all, anyone()}[choice%2], random.IntN(1500), len(accounted)-1)
			sending = was
		case choice < 88:
			r.SetDown(n, choice < 82)
		case choice < 89:
			r.Remove(n)
		case choice < 93:
			r.Add(n, n.String(), randomTrack(random, 500))
		case choice < 97:
			r.SetOverhearing(n, choice < 96)
		default:
			r.SetLinks([]radio.Link{{A: n, B: anyone(), Down: true}, {A: n, B: anyone(), Loss: 0.3, Delay: time.Millisecond}})
		}
	}
	note := func(what string, at packet.Node, f *frames.Frame) {
		fmt.Fprintln(&heard, int64(r.clock.Now()), what, int(at), f.Session)
		accounted[f.Session] = true
		if random.IntN(16) == 0 {
			act()
		}
	}
	r.transmitting = func(f *frames.Frame, _ int) { note("sends", f.From, f) }
	r.lost = func(at packet.Node, f *frames.Frame, why drop.Reason) { note(why.String(), at, f) }
	r.received = func(at packet.Node, f *frames.Frame) {
		key := [2]int{int(at), int(f.Session)}
		if received[key] || sending {
			t.Fatalf("%+v, seed %d: %v got frame %d twice, or within Send", cfg, seed, at, f.Session)
		}
		received[key] = true
		note("gets", at, f)
	}
	for range 2000 {
		r.clock.RunUntil(r.clock.Now() + rng.Jitter(random, 3*time.Millisecond))
		act()
		for n := packet.Node(0); askNeighbours && n < stations; n += 3 {
			r.Neighbours(nil, n)
		}
	}
	r.clock.RunUntil(time.Hour)
	if _, pending := r.clock.Next(); pending || slices.Contains(accounted, false) || len(received) < 100 {
		t.Errorf("%+v, seed %d: timers left: %v; first frame neither sent nor dropped: %d; receptions: %d",
			cfg, seed, pending, slices.Index(accounted, false), len(received))
	}
	checkPoolIsWhole(t, &r.pool, pooled)
	return heard.String()
}

// checkPoolIsWhole fails unless each of the frames that the pool began with has come back once.
func checkPoolIsWhole(t *testing.T, pool *frames.Pool, pooled int) {
	t.Helper()
	free := reflect.ValueOf(pool).Elem().FieldByName("free").Len()
	distinct := map[*frames.Frame]bool{}
	for range free {
		distinct[pool.Get()] = true
	}
	if free != pooled || len(distinct) != pooled {
		t.Errorf("the pool has %d frames, %d distinct, want %d", free, len(distinct), pooled)
	}
}

func TestEveryFrameIsAccountedForAndRunsRepeat(t *testing.T) {
	for seed := range int64(24) {
		cfg := radio.Config{Standard: standards[seed%3], Propagation: models[seed%4], QueuePackets: 8, QueueDelay: 30 * time.Millisecond}
		if churn(t, cfg, seed, false) != churn(t, cfg, seed, true) {
			t.Errorf("%+v, seed %d: asking for neighbours changed the run", cfg, seed)
		}
	}
}

func TestRangeHoldsForEveryModelAndRate(t *testing.T) {
	for standard, rates := range map[radio.Standard][]float64{radio.Dot11b: {1, 2, 5.5, 11}, radio.Dot11g: {6, 9, 12, 18, 24, 36, 48, 54}} {
		for _, rate := range rates {
			for i, model := range models {
				cfg := radio.Config{Standard: standard, RateMbps: rate, Propagation: model, Range: float64(100 + 150*i)}
				s := newScript(t, cfg, 0, 0, cfg.Range, -1.001*cfg.Range)
				var got [5]int
				s.received = func(at packet.Node, _ *frames.Frame) { got[at]++ }
				for n := range time.Duration(200) {
					s.at(n*20*time.Millisecond, 1, all, 1400)
				}
				s.clock.RunUntil(time.Minute)
				if got[2] != 200 || got[3] < 192 || got[4] != 0 {
					t.Errorf("%+v: of 200 frames, %v arrived beside the sender, at the range and beyond it", cfg, got[2:])
				}
			}
		}
	}
}

func TestLinkLossIsItsShareOfFrames(t *testing.T) {
	for _, standard := range standards {
		s := newScript(t, radio.Config{Standard: standard}, 0, 100)
		s.SetLinks([]radio.Link{{A: 2, B: 1, Loss: 0.3}})
		for n := range time.Duration(5000) {
			s.at(n*10*time.Millisecond, 1, all, 100)
		}
		if share := float64(strings.Count(s.transcript.String(), "linkLoss")) / 5000; math.Abs(share-0.3) > 0.02 {
			t.Errorf("%s lost %v", standard, share)
		}
	}
}

func TestSteadyTrafficAllocatesNothing(t *testing.T) {
	for _, standard := range standards {
		r := newRig(radio.Config{Standard: standard}, 1)
		for n := packet.Node(1); n <= 5; n++ {
			r.Add(n, n.String(), fixedAt(100*float64(n), 0))
		}
		r.SetLinks([]radio.Link{{A: 1, B: 5, Delay: time.Millisecond}})
		round := func() {
			for n := packet.Node(1); n <= 5; n++ {
				r.send(n, all, 500, 0)
				r.send(n, n+1, 500, 0)
			}
			r.clock.RunUntil(r.clock.Now() + time.Second)
		}
		if allocations := testing.AllocsPerRun(200, round); allocations != 0 {
			t.Errorf("%s: %v allocations for 10 frames", standard, allocations)
		}
	}
}

func TestValidateNamesTheField(t *testing.T) {
	for want, cfg := range map[string]radio.Config{
		"standard":         {Standard: "802.11n"},
		"rateMbps 6":       {RateMbps: 6},
		"rateMbps 11":      {Standard: radio.Dot11g, RateMbps: 11},
		"rateMbps -1":      {Standard: radio.Ideal, RateMbps: -1},
		"propagation":      {Propagation: "Rayleigh"},
		"range":            {Range: math.NaN()},
		"pathLossExponent": {PathLossExponent: 0.5},
		"queuePackets":     {QueuePackets: -1},
		"queueDelay":       {QueueDelay: -1},
		"retryLimit":       {RetryLimit: -1},
	} {
		if err := cfg.Validate(); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", cfg, err, want)
		}
	}
	for _, standard := range standards {
		if err := (radio.Config{Standard: standard}).Validate(); err != nil {
			t.Error(err)
		}
	}
}
