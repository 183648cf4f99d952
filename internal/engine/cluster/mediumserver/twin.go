//go:build linux

package mediumserver

import (
	"errors"
	"fmt"
	runtimemetrics "runtime/metrics"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// maxDeferred is the most that waits for a sidecar that has no cause to be woken.
const maxDeferred = 16 << 10

var (
	errUnforeseen = errors.New("the sidecar did something that its twin did not")
	errLargeHeap  = errors.New("the medium has grown too large")
)

// twin runs a bare terminal's protocols on the same input as its sidecar, to learn when that will have something
// to say. Most frames are duplicates or for others, and waking a process for each costs far more than the protocol does.
// Nothing that a twin sends or reports is used. It implements terminal.Medium.
type twin struct {
	*terminal.Terminal
	queue clock.Queue
	pool  *frames.Pool
	// said counts its frames and reports. The sidecar has been woken for the first saidAtSync.
	said, saidAtSync int
}

// conduct is enough to tell that a sidecar and its twin have parted, since their timers are random.
type conduct struct {
	said int
	next time.Duration
}

// newTwin gives nil for a terminal whose programs could make it do anything at any time.
func newTwin(l *loop, node packet.Node) *twin {
	i := slices.IndexFunc(l.topology.Terminals, func(t scenario.Terminal) bool { return t.Node == node })
	if i < 0 || !l.topology.Terminals[i].Bare {
		return nil
	}
	t := &twin{pool: &l.pool}
	t.Terminal = terminal.New(terminal.Config{Node: node, Name: l.topology.Terminals[i].Name, Queue: &t.queue, Pool: t.pool, Medium: t})
	return t
}

func (t *twin) Report(terminal.Report) { t.said++ }

func (t *twin) Transmit(f *frames.Frame) {
	t.said++
	t.pool.Put(f)
}

func (t *twin) next() time.Duration {
	if next, ok := t.queue.Next(); ok {
		return next
	}
	return sidecarapi.Never
}

// mirror gives the twin, if there is one, what the sidecar has just been sent.
func (p *peer) mirror(give func(*twin)) {
	if p.twin == nil {
		return
	}
	defer func() {
		// What brings a protocol down must not take the other terminals' runs with it.
		if cause := recover(); cause != nil {
			p.dismissTwin(fmt.Errorf("panic: %v", cause))
		}
	}()
	give(p.twin)
	p.alarm.set(p.twin.next())
}

// canDefer reports whether the sidecar is sure to say nothing about what it has been sent so far.
func (p *peer) canDefer() bool {
	t := p.twin
	return t != nil && t.said == t.saidAtSync && t.next() > p.alarm.told && len(p.down.Bytes) < maxDeferred
}

// forecast ends the twin's batch, and notes what the sidecar's answer to the same one should show.
func (p *peer) forecast() {
	p.mirror(func(t *twin) {
		t.queue.RunUntil(t.queue.Now())
		t.saidAtSync = t.said
		p.questions[len(p.questions)-1].forecast = conduct{t.said, t.next()}
	})
	// A twin's state is fed by other terminals' frames, and they are not trusted.
	if most := p.loop.pace.twinHeap; p.twin != nil && most > 0 && p.loop.liveHeap() > most {
		p.dismissTwin(errLargeHeap)
	}
}

// dismissTwin goes back to waking the sidecar for every frame and timer, until the clock restarts.
func (p *peer) dismissTwin(why error) {
	p.twin = nil
	p.loop.log.Info("terminal goes on without its twin", "terminal", p.name, "cause", why)
	p.alarm.set(p.conduct.next)
	p.ask()
}

func (l *loop) liveHeap() uint64 {
	l.heapSample[0].Name = "/gc/heap/live:bytes"
	runtimemetrics.Read(l.heapSample[:])
	return l.heapSample[0].Value.Uint64()
}
