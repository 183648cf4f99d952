package radio_test

import (
	"math"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/packet"
)

var draw = radio.Energy{Metered: true, TransmitWatts: 2, ReceiveWatts: 1, IdleWatts: 0.5}

// The times on the air at 2 Mbit/s.
const (
	longFrameTime = (192 + 4*1536) * time.Microsecond
	ackTime       = (192 + 4*14) * time.Microsecond
	rtsTime       = (192 + 4*20) * time.Microsecond
)

// The figures are those of ns-3 3.37, from hack/bench/ns3/flood.cc with --states.
func TestTimeSendingAndReceivingAgreesWithNS3(t *testing.T) {
	for perSecond, want := range map[int]struct{ sending, receiving float64 }{2: {28.679, 168.63}, 20: {136.374, 549.14}} {
		r := newRig(radio.Config{Energy: draw}, 1)
		r.flood(t, fixture(t, "walkers-50.tcl"), 0, perSecond, 30*time.Second, 1)
		var sending, receiving float64
		for n := range packet.Node(50) {
			sending += r.Use(n + 1).Sending.Seconds()
			receiving += r.Use(n + 1).Receiving.Seconds()
		}
		t.Logf("%d packets/s: sending %.1f s and receiving %.1f s, ns-3 %+v", perSecond, sending, receiving, want)
		if !isNear(sending, want.sending, 0.03) || !isNear(receiving, want.receiving, 0.03) {
			t.Error("too far apart")
		}
	}
}

func TestEveryFrameOfAnExchangeIsCharged(t *testing.T) {
	const idealTime = 8 * 1536 * time.Microsecond
	for name, c := range map[string]struct {
		cfg           radio.Config
		loss          float64
		sent, answers time.Duration
	}{
		"ACK":         {sent: longFrameTime, answers: ackTime},
		"RTS and CTS": {cfg: radio.Config{RTS: true}, sent: rtsTime + longFrameTime, answers: 2 * ackTime},
		"retries":     {loss: 1, sent: 7 * longFrameTime},
		"Ideal":       {cfg: radio.Config{Standard: radio.Ideal, RateMbps: 1}, sent: idealTime},
	} {
		c.cfg.Energy = draw
		r := pairAt(c.cfg, 100)
		r.Add(3, "bystander", fixedAt(50, 0))
		r.SetLinks([]radio.Link{{A: 1, B: 2, Loss: c.loss}})
		var airtime time.Duration
		r.onAir = func(_ packet.Node, session frames.SessionID, length time.Duration) {
			if session == 7 {
				airtime += length
			}
		}
		r.sendAs(frames.Frame{Session: 7}, 2)
		r.clock.RunUntil(time.Second)
		if airtime != c.sent+c.answers {
			t.Errorf("%s: airtime %v, want %v", name, airtime, c.sent+c.answers)
		}
		for n, want := range map[packet.Node]radio.Use{
			1: {Sending: c.sent, Receiving: c.answers}, 2: {Sending: c.answers, Receiving: c.sent}, 3: {Receiving: c.sent + c.answers},
		} {
			want.Joules = 0.5 + 1.5*want.Sending.Seconds() + 0.5*want.Receiving.Seconds()
			if got := r.Use(n); got.Sending != want.Sending || got.Receiving != want.Receiving || !isNear(got.Joules, want.Joules, 1e-12) {
				t.Errorf("%s: terminal %d used %+v, want %+v", name, n, got, want)
			}
		}
	}
}

func TestAWeakerFrameCostsLess(t *testing.T) {
	r := pairAt(radio.Config{Propagation: radio.LogDistance, Energy: draw}, 10)
	r.sendAs(frames.Frame{BelowFullPowerDB: 10}, packet.Broadcast)
	r.clock.RunUntil(time.Second)
	if got, want := r.Use(1).Joules, 0.5+0.15*longFrameTime.Seconds(); !isNear(got, want, 1e-6) {
		t.Errorf("%v J, want %v", got, want)
	}
}

func TestABatteryRunsOutWhenItsJoulesAreSpent(t *testing.T) {
	const joules = 5
	for name, c := range map[string]struct {
		idleWatts float64
		frames    int
		downFor   time.Duration
		want      time.Duration
	}{
		"idling":                  {idleWatts: 0.5, want: 10 * time.Second},
		"down for a while":        {idleWatts: 0.5, downFor: 30 * time.Second, want: 40 * time.Second},
		"a burst, and then quiet": {idleWatts: 0.5, frames: 300, want: 10*time.Second - 3*300*longFrameTime},
		"sending alone":           {frames: 1000, want: 394 * 10 * time.Millisecond},
	} {
		cfg := radio.Config{Energy: draw}
		cfg.Energy.IdleWatts = c.idleWatts
		r := pairAt(cfg, 100)
		r.SetBattery(1, joules)
		var drainedAt []time.Duration
		r.drained = func(n packet.Node) {
			drainedAt = append(drainedAt, r.clock.Now())
			r.SetDown(n, true)
		}
		r.SetDown(1, true)
		r.clock.RunUntil(c.downFor)
		r.SetDown(1, false)
		for range c.frames {
			r.sendAs(frames.Frame{}, packet.Broadcast)
			r.clock.RunUntil(r.clock.Now() + 10*time.Millisecond)
		}
		r.clock.RunUntil(time.Minute)
		if len(drainedAt) != 1 || (drainedAt[0]-c.want).Abs() > time.Millisecond {
			t.Errorf("%s: empty at %v, want %v", name, drainedAt, c.want)
		}
		if used := r.Use(1).Joules; !isNear(used, joules, 1e-9) || r.Battery(1) > 1e-9 || !math.IsInf(r.Battery(2), 1) {
			t.Errorf("%s: used %v J, with %v left", name, used, r.Battery(1))
		}
	}
}

func TestQueueLengthLeavesOutThePresentInstant(t *testing.T) {
	r := pairAt(radio.Config{}, 100)
	r.WatchQueues()
	r.clock.RunUntil(time.Second)
	for range 3 {
		r.sendAs(frames.Frame{}, packet.Broadcast)
	}
	for _, c := range []struct {
		after time.Duration
		want  int
	}{{0, 0}, {1, 3}, {time.Millisecond, 2}, {time.Second, 0}} {
		r.clock.RunUntil(time.Second + c.after)
		if got := r.QueueLength(1); got != c.want {
			t.Errorf("after %v: %d wait, want %d", c.after, got, c.want)
		}
	}
}
