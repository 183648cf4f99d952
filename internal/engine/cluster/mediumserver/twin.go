//go:build linux

package mediumserver

import (
	"errors"
	"fmt"
	runtimemetrics "runtime/metrics"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
)

// maxDeferred is the most that waits for a sidecar that has no cause to be woken.
const maxDeferred = 16 << 10

var (
	errUnforeseen = errors.New("the sidecar did something that its twin did not")
	errLargeHeap  = errors.New("the medium has grown too large")
)

// twin is the medium's copy of a sidecar's protocols, and gets the same input. The medium wakes the sidecar only when the
// twin sends a frame or gives one to programs, and waits for it only when such a frame is due on the air. Only the
// sidecar's frames are transmitted. The twin's reports stand for the sidecar's, which would come too late to be counted in order.
type twin struct {
	*terminal.Terminal
	peer  *peer
	queue clock.Queue
	// said counts its frames and reports.
	said int
}

// conduct is enough to tell that a sidecar and its twin have parted, since their timers are random.
type conduct struct {
	said int
	next time.Duration
}

func newTwin(p *peer) *twin {
	t := &twin{peer: p}
	t.Terminal = terminal.New(terminal.Config{
		Node: p.node, Name: p.name, Queue: &t.queue, Pool: &p.loop.pool, Medium: t, HandOver: t.handOver, Programs: (*twinPrograms)(t),
	})
	return t
}

func (t *twin) Report(r terminal.Report) {
	t.said++
	t.peer.reportsAhead++
	t.peer.loop.medium.Report(r)
}

func (t *twin) Transmit(f *frames.Frame) { t.handOver(f, t.queue.Now()) }

func (t *twin) handOver(f *frames.Frame, at time.Duration) {
	t.said++
	t.peer.loop.pool.Put(f)
	t.peer.await(at, at+t.peer.leeway)
}

// twinPrograms keeps terminal.Programs' Receive apart from the terminal's own.
type twinPrograms twin

func (t *twinPrograms) Receive([]byte) {
	if t.peer.loop.pace.programs {
		t.peer.await(t.queue.Now(), sidecarapi.Never)
	}
}

func (t *twin) next() time.Duration {
	if next, ok := t.queue.Next(); ok {
		return next
	}
	return sidecarapi.Never
}

// mirror gives the twin what the sidecar has just been sent. With no twin, the clock waits for the sidecar's answer.
func (p *peer) mirror(give func(*twin)) {
	now := p.loop.queue.Now()
	if p.twin == nil {
		p.await(now, now)
		return
	}
	defer func() {
		// What brings a protocol down must not take the other terminals' runs with it.
		if cause := recover(); cause != nil {
			p.dismissTwin(fmt.Errorf("panic: %v", cause))
		}
	}()
	give(p.twin)
	if next := p.twin.next(); next == sidecarapi.Never {
		p.alarm.timer.Stop()
	} else if next != p.alarm.next || !p.alarm.timer.Running() {
		p.alarm.next = next
		p.alarm.timer.ResetAt(next)
	}
	if len(p.down.Bytes) >= maxDeferred {
		p.await(now, sidecarapi.Never)
	}
}

// forecast ends the twin's batch, and notes what the sidecar's answer to the same one should show.
func (p *peer) forecast() {
	if p.twin == nil {
		return
	}
	p.mirror(func(t *twin) {
		t.queue.RunUntil(t.queue.Now())
		p.questions[len(p.questions)-1].forecast = conduct{t.said, t.next()}
	})
	// A twin's state is fed by other terminals' frames, and they are not trusted.
	if most := p.loop.pace.twinHeap; p.twin != nil && most > 0 && p.loop.liveHeap() > most {
		p.dismissTwin(errLargeHeap)
	}
}

// dismissTwin has the medium wake the sidecar, and wait for it, at every frame and timer until the clock restarts.
func (p *peer) dismissTwin(why error) {
	p.twin = nil
	p.loop.log.Info("terminal goes on without its twin", "terminal", p.name, "cause", why)
	p.alarm.set(p.conduct.next)
	p.tellTime()
	p.mirror(nil)
}

func (l *loop) liveHeap() uint64 {
	l.heapSample[0].Name = "/gc/heap/live:bytes"
	runtimemetrics.Read(l.heapSample[:])
	return l.heapSample[0].Value.Uint64()
}
