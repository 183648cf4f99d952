//go:build linux

package mediumserver

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/packet"
)

// maxDeferred is the most that waits for a sidecar that has no cause to be woken.
const maxDeferred = 16 << 10

var (
	errSaidOtherwise = errors.New("the sidecar sent, reported or handed up something that its twin did not")
	errSaidLess      = errors.New("the twin sent, reported or handed up something that the sidecar did not")
	errOtherTimer    = errors.New("their timers differ")
)

// mode is how the medium takes what a sidecar says. It goes only down this list, until the clock goes back to 0.
type mode uint8

const (
	// twinned has a twin, and all that the sidecar says must match the ledger.
	twinned mode = iota
	// weaning has given its twin up, but still has foretold questions. Their answers must match the ledger.
	weaning
	// alone is woken, waited for and believed at every call and timer. Its ledger is empty.
	alone
)

// twin is the medium's copy of a sidecar's protocols, and gets the same input. The medium wakes the sidecar only when the
// twin sends a frame or gives one to programs, and waits for it only when such a frame is due on the air. Only the
// sidecar's frames are transmitted. The twin's reports stand for the sidecar's, which would come too late to be counted in order.
type twin struct {
	*sidecarapi.Terminal
	peer *peer
}

// forecast is what a twin made of one batch.
type forecast struct {
	// said is a number of bytes in the ledger.
	said int
	next lockstep.Moment
}

// ledger has what a twin has said, from the start of the oldest batch that the sidecar has not answered.
type ledger struct {
	sidecarapi.Up
	// The sidecar has said the first matched bytes too. The first batched belong to batches that have ended.
	matched, batched int
}

func (l *ledger) endBatch() (said int) {
	said = len(l.Bytes) - l.batched
	l.batched = len(l.Bytes)
	return said
}

// match reports whether a message is the next that the sidecar should say.
func (l *ledger) match(message []byte) bool {
	if !bytes.HasPrefix(l.Bytes[l.matched:], message) {
		return false
	}
	l.matched += len(message)
	return true
}

// settle forgets the oldest batch, and reports whether the sidecar has said exactly that.
func (l *ledger) settle(said int) bool {
	if l.matched != said {
		return false
	}
	l.Bytes = slices.Delete(l.Bytes, 0, said)
	l.matched = 0
	l.batched -= said
	return true
}

func newTwin(p *peer) *twin {
	t := &twin{peer: p}
	t.Terminal = sidecarapi.NewTerminal(sidecarapi.TerminalConfig{
		Node: p.node, Name: p.name, Pool: &p.loop.pool, Up: &p.ledger.Up, Witness: t, Programs: (*twinPrograms)(t),
	})
	return t
}

func (t *twin) Reports(r terminal.Report, now lockstep.Moment) { t.peer.holdReport(r, now) }

func (t *twin) Sends(due lockstep.Moment) { t.peer.await(due.At, t.peer.withLeeway(due)) }

// twinPrograms keeps terminal.Programs' methods apart from the terminal's own.
type twinPrograms twin

// Receive lets no session end before the sidecar has answered, since radio0 may refuse what the twin has counted.
func (t *twinPrograms) Receive(frames.Interface, []byte) {
	l := t.peer.loop
	if l.pace.programs {
		t.peer.await(l.queue.Now(), l.nextEnd())
	}
}

// mirror gives the twin what the sidecar has just been sent. With no twin, the clock waits for the sidecar's answer.
func (p *peer) mirror(give func(*twin)) {
	if p.mode != twinned {
		p.awaitNow()
		return
	}
	defer func() {
		// What brings a protocol down must not take the medium with it.
		if cause := recover(); cause != nil {
			p.part(fmt.Errorf("the twin panicked: %v", cause))
		}
	}()
	p.twin.Turn(p.turn)
	give(p.twin)
	p.alarm.set(p.twin.Next())
	if len(p.down.Bytes) >= maxDeferred {
		p.wake()
	}
}

// Vouch implements sidecarapi.Medium.
func (p *peer) Vouch(message []byte) sidecarapi.Standing {
	switch {
	case p.speaksOfThePast():
		return sidecarapi.Ignored
	case p.mode == alone:
		return sidecarapi.News
	case p.ledger.match(message):
		return sidecarapi.Foretold
	default:
		p.part(errSaidOtherwise)
		return sidecarapi.News
	}
}

// compare checks the answer to a foretold question.
func (p *peer) compare(want forecast, next lockstep.Moment) {
	switch {
	case !p.ledger.settle(want.said):
		p.part(errSaidLess)
	case next != want.next:
		p.part(errOtherTimer)
	}
}

// twinned lists, in order, the terminals that have a twin.
func (l *loop) twinned() (nodes []packet.Node) {
	for _, t := range l.topology.Terminals {
		if p := l.peers[t.Node]; p != nil && p.mode == twinned {
			nodes = append(nodes, t.Node)
		}
	}
	return nodes
}

// owesProof reports whether the sidecar has yet to bear out its twin on any of the questions up to a number.
func (p *peer) owesProof(upTo uint64) bool {
	return slices.ContainsFunc(p.questions, func(q question) bool {
		return q.number <= upTo && (q.state == foretold || q.state == forming && p.mode == twinned)
	})
}

// wean gives up a twin that has done no wrong, and so changes no figure. It must not be called within an event.
func (p *peer) wean(why string) {
	if p.mode != twinned {
		return
	}
	p.wake()
	p.endBatch()
	p.mode = weaning
	p.twin = nil
	p.loop.log.Info("terminal goes on without its twin", "terminal", p.name, "cause", why)
}

// part gives up a twin that the sidecar has not borne out. Nobody can tell which was right, so no figure of any run is kept.
func (p *peer) part(why error) {
	l := p.loop
	for _, r := range l.runs {
		if r.restsOn(p) {
			r.life.Void(life.TwinParted, p.name)
		}
	}
	p.mode = alone
	p.twin = nil
	p.ledger = ledger{}
	for i, q := range p.questions {
		if q.state == foretold {
			p.questions[i].state = sent
		}
	}
	p.awaitNow() // Its answer sets the alarm.
	l.unsettled = true
	l.log.Warn("terminal parted from its twin", "terminal", p.name, "cause", why)
}
