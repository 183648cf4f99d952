package radio_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

const slowAndFar, fastAndNear = packet.MainChannel, packet.MainChannel + 1

// twoRadios is terminals 1 and 2, each on both channels.
type twoRadios struct {
	*radio.Air
	clock clock.Queue
	pool  frames.Pool
	hooks hooks
	// heard has the channel of each copy that arrived, and taken those that were no repeats.
	heard, taken []packet.Channel
}

func newTwoRadios(apart float64) *twoRadios {
	return newTwoRadiosWith(apart, radio.Config{Standard: radio.Dot11g, Range: 100})
}

func newTwoRadiosWith(apart float64, fast radio.Config) *twoRadios {
	r := new(twoRadios)
	r.hooks.received = func(at packet.Node, f *frames.Frame) {
		r.heard = append(r.heard, f.Channel)
		if !r.IsRepeat(at, f) {
			r.taken = append(r.taken, f.Channel)
		}
	}
	r.Air = radio.NewAir(&r.clock, &r.pool, []radio.Config{{Range: 500}, fast}, 1, &r.hooks)
	for i, name := range []string{"a", "b"} {
		n := packet.Node(i + 1)
		track := mobility.NewTrack(mobility.Spec{Start: geo.Point{X: float64(i) * apart}}, 1, name)
		r.Add(n, name, track, []packet.Channel{slowAndFar, fastAndNear})
		r.SetDown(n, false)
	}
	return r
}

func (r *twoRadios) send(to packet.Node, on packet.Channel, rateMbps float32) {
	f := r.pool.Get()
	f.Bytes = slices.Grow(f.Bytes, 500)[:500]
	f.From = 1
	f.To = to
	f.Channel = on
	f.RateMbps = rateMbps
	r.Send(f)
}

func (r *twoRadios) wait() { r.clock.RunUntil(r.clock.Now() + time.Second) }

func TestAFrameLeavesByTheRightRadios(t *testing.T) {
	for name, c := range map[string]struct {
		apart    float64
		links    []radio.Link
		to       packet.Node
		on       packet.Channel
		rateMbps float32
		want     []packet.Channel
	}{
		"a broadcast by each":            {apart: 50, to: packet.Broadcast, want: []packet.Channel{fastAndNear, slowAndFar}},
		"even at a rate that one lacks":  {apart: 50, to: packet.Broadcast, rateMbps: 1, want: []packet.Channel{fastAndNear, slowAndFar}},
		"a broadcast by the one named":   {apart: 50, to: packet.Broadcast, on: slowAndFar, want: []packet.Channel{slowAndFar}},
		"a unicast by the fastest":       {apart: 50, to: 2, want: []packet.Channel{fastAndNear}},
		"a unicast by one that reaches":  {apart: 300, to: 2, want: []packet.Channel{slowAndFar}},
		"a unicast by the one named":     {apart: 300, to: 2, on: fastAndNear},
		"a unicast by one that is acked": {apart: 50, to: 2, links: []radio.Link{{A: 2, B: 1, OneWay: true, Down: true, Channel: fastAndNear}}, want: []packet.Channel{slowAndFar}},
	} {
		r := newTwoRadios(c.apart)
		r.SetLinks(c.links)
		r.send(c.to, c.on, c.rateMbps)
		r.wait()
		if !slices.Equal(r.heard, c.want) || len(r.taken) != min(len(c.want), 1) {
			t.Errorf("%s: heard on %v and taken on %v, want %v", name, r.heard, r.taken, c.want)
		}
	}
}

func TestAUnicastTakesTheFasterRadioOnlyIfThatIsReliable(t *testing.T) {
	const sent = 100
	fast := radio.Config{Standard: radio.Dot11g, RateMbps: 54, Range: 100}
	unretried := fast
	unretried.RetryLimit = 1
	flickering := fast
	flickering.Propagation = radio.LogDistance
	flickering.Fading = radio.Fading{M: 1}
	slowlyFading := flickering
	slowlyFading.Fading.Coherence = time.Second
	for name, c := range map[string]struct {
		fast radio.Config
		loss float64
		want packet.Channel
	}{
		"loss that retries hide":    {fast, 0.1, fastAndNear},
		"more than they can hide":   {fast, 0.7, slowAndFar},
		"loss with no retries":      {unretried, 0.1, slowAndFar},
		"loss on the Ideal radio":   {radio.Config{Standard: radio.Ideal}, 0.1, slowAndFar},
		"fades that a retry misses": {flickering, 0, fastAndNear},
		"fades that last":           {slowlyFading, 0, slowAndFar},
	} {
		r := newTwoRadiosWith(50, c.fast)
		if c.loss > 0 {
			r.SetLinks([]radio.Link{{A: 1, B: 2, Channel: fastAndNear, Loss: c.loss}})
		}
		for range sent {
			r.send(2, packet.AnyChannel, 0)
			r.wait()
		}
		if !slices.Equal(r.heard, slices.Repeat([]packet.Channel{c.want}, sent)) {
			t.Errorf("%s: heard on %v, want all %d on %v", name, r.heard, sent, c.want)
		}
	}
}

func TestACopyIsKnownHoweverFarBehindItIs(t *testing.T) {
	r := newTwoRadios(50)
	r.SetLinks([]radio.Link{{A: 1, B: 2, Channel: fastAndNear, Delay: 30 * time.Second}})
	for range 40 {
		for range 50 {
			r.send(packet.Broadcast, packet.AnyChannel, 0)
		}
		r.wait()
	}
	if len(r.taken) != 2000 || len(r.heard) != 2500 {
		t.Errorf("%d of %d copies were taken, want 2000 of 2500", len(r.taken), len(r.heard))
	}
}

func TestSeveralRadiosAllocateNothingOnceWarm(t *testing.T) {
	r := newTwoRadios(50)
	round := func() {
		r.heard = r.heard[:0]
		r.taken = r.taken[:0]
		r.send(packet.Broadcast, packet.AnyChannel, 0)
		r.send(2, packet.AnyChannel, 0)
		r.wait()
	}
	for range 50 {
		round()
	}
	if allocations := testing.AllocsPerRun(50, round); allocations > 0 {
		t.Errorf("%v allocations for two frames", allocations)
	}
}
