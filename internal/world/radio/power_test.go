package radio_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// pairAt has terminals 1 and 2 so many metres apart.
func pairAt(cfg radio.Config, metres float64) *rig {
	r := newRig(cfg, 1)
	r.Add(1, "a", fixedAt(0, 0))
	r.Add(2, "b", fixedAt(metres, 0))
	return r
}

// sendAs sends 1500 bytes from terminal 1, at the rate and the power of a model frame.
func (r *rig) sendAs(model frames.Frame, to packet.Node) {
	f := r.pool.Clone(&model)
	f.From, f.To = 1, to
	f.Bytes = append(f.Bytes, zeros[:frames.EthernetHeaderLen+1500]...)
	r.Send(f)
}

// deliveryOf is the share of such broadcasts that terminal 2 receives.
func (r *rig) deliveryOf(model frames.Frame) float64 {
	const count = 200
	received := 0
	r.received = func(packet.Node, *frames.Frame) { received++ }
	for range count {
		r.sendAs(model, packet.Broadcast)
		r.clock.RunUntil(r.clock.Now() + 20*time.Millisecond)
	}
	return float64(received) / count
}

// reachOf is the distance at which half of such broadcasts arrive.
func reachOf(cfg radio.Config, model frames.Frame) float64 {
	near, far := 10.0, 10000.0
	for far/near > 1.002 {
		middle := math.Sqrt(near * far)
		if pairAt(cfg, middle).deliveryOf(model) > 0.5 {
			near = middle
		} else {
			far = middle
		}
	}
	return math.Sqrt(near * far)
}

func isNear(got, want, share float64) bool { return math.Abs(got/want-1) <= share }

// The figures are those of ns-3 3.37, from hack/bench/ns3/reach.cc.
func TestReachAtEachRateAgreesWithNS3(t *testing.T) {
	rates := []float64{1, 2, 5.5, 11, 6, 9, 12, 18, 24, 36, 48, 54}
	for propagation, want := range map[radio.Propagation][]float64{
		radio.LogDistance:  {172.5, 121.8, 100.0, 79.1, 125.4, 108.3, 99.5, 82.7, 64.8, 51.0, 36.9, 33.5},
		radio.FreeSpace:    {4846.5, 2892.7, 2149.8, 1498.5, 3012.2, 2411.0, 2121.0, 1597.7, 1108.0, 778.9, 479.2, 412.4},
		radio.TwoRayGround: {1048.1, 805.6, 696.9, 582.8, 826.3, 740.5, 694.5, 604.8, 501.6, 421.6, 330.7, 306.5},
	} {
		for i, rate := range rates {
			cfg := radio.Config{RateMbps: rate, Propagation: propagation}
			if i >= 4 {
				cfg.Standard = radio.Dot11g
			}
			cfg = cfg.WithTxPower(16)
			got := reachOf(cfg, frames.Frame{})
			t.Logf("%s at %v Mbit/s: %.1f m, ns-3 %.1f (%+.1f%%)", propagation, rate, got, want[i], 100*(got/want[i]-1))
			within := 0.05
			if rate == 9 && propagation == radio.FreeSpace {
				within = 0.06 // docs/performance.md states this gap
			}
			if !isNear(got, want[i], within) || !isNear(got, cfg.Range, 0.015) {
				t.Errorf("too far from ns-3, or from its own range of %.1f m", cfg.Range)
			}
		}
	}
}

func TestASlowMulticastRateOrAFramesOwnReachesAsFarAsThatRateDoes(t *testing.T) {
	at := func(rate, multicast float64) radio.Config {
		return radio.Config{RateMbps: rate, MulticastRateMbps: multicast, Propagation: radio.LogDistance}.WithTxPower(16)
	}
	slow, fast := at(1, 1).Range, at(11, 11).Range
	for name, c := range map[string]struct{ got, want float64 }{
		"slow multicast": {reachOf(at(11, 1), frames.Frame{}), slow},
		"slow frame":     {reachOf(at(11, 11), frames.Frame{RateMbps: 1}), slow},
		"fast frame":     {reachOf(at(1, 1), frames.Frame{RateMbps: 11}), fast},
		"9 dB down":      {reachOf(at(1, 1), frames.Frame{BelowFullPowerDB: 9}), slow / 2},
		"with a range":   {reachOf(radio.Config{Propagation: radio.LogDistance}, frames.Frame{BelowFullPowerDB: 9}), 125},
	} {
		if !isNear(c.got, c.want, 0.02) {
			t.Errorf("%s: reaches %.1f m, want %.1f", name, c.got, c.want)
		}
	}
}

func TestAFrameThatAsksForWhatTheRadioLacksIsDropped(t *testing.T) {
	for _, model := range []frames.Frame{{RateMbps: 6}, {RateMbps: float32(math.NaN())}, {BelowFullPowerDB: 3}, {BelowFullPowerDB: -3}} {
		r := pairAt(radio.Config{}, 10)
		var reasons []drop.Reason
		r.lost = func(_ packet.Node, _ *frames.Frame, why drop.Reason) { reasons = append(reasons, why) }
		r.sendAs(model, 2)
		if !slices.Equal(reasons, []drop.Reason{drop.Malformed}) {
			t.Errorf("%+v: lost for %v", model, reasons)
		}
	}
}

func TestSignalIsTheTransmitPowerLessThePathLoss(t *testing.T) {
	cfg := radio.Config{Propagation: radio.LogDistance}.WithTxPower(16)
	for _, delay := range []time.Duration{0, time.Millisecond} {
		r := pairAt(cfg, 10)
		if delay > 0 {
			r.SetLinks([]radio.Link{{A: 1, B: 2, Delay: delay}})
		}
		var dbm float64
		r.received = func(_ packet.Node, f *frames.Frame) { dbm = 10 * math.Log10(float64(f.Signal)) }
		r.sendAs(frames.Frame{}, 2)
		r.clock.RunUntil(time.Second)
		if want := 16 - 46.6777 - 30; math.Abs(dbm-want) > 0.01 {
			t.Errorf("delay %v: %.2f dBm, want %.2f", delay, dbm, want)
		}
	}
}

// With a deviation of s at each end of each direction, a link's margin in dB has the deviation s√2.
func TestHardwareSpreadsLinksByDirectionAndByTheSeed(t *testing.T) {
	const spread, seeds = 3, 1500
	cfg := radio.Config{Propagation: radio.FreeSpace, HardwareSpreadDB: spread}
	oneDeviationOut := 250 * math.Pow(10, spread*math.Sqrt2/20)
	var forth, both float64
	for seed := range int64(seeds) {
		r := newRig(cfg, seed)
		for i := range 2 {
			r.Add(packet.Node(i+1), fmt.Sprint(i), fixedAt(float64(i)*oneDeviationOut, 0))
		}
		there, back := len(r.Neighbours(nil, 1)), len(r.Neighbours(nil, 2))
		forth += float64(there) / seeds
		both += float64(there*back) / seeds
	}
	const tail = 0.159
	if math.Abs(forth-tail) > 0.025 || math.Abs(both-tail*tail) > 0.012 {
		t.Errorf("%.3f of the links work one way and %.3f both ways, want %.3f and %.3f", forth, both, tail, tail*tail)
	}
}
