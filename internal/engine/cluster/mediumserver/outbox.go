//go:build linux

package mediumserver

import (
	"errors"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
)

// What the medium holds for a terminal that is not reading.
const (
	// Beyond writeSize it writes without waiting for the batch to end.
	writeSize = 64 << 10
	// Beyond maxFrames it drops frames, and beyond maxUnsent, which other messages can reach, the terminal.
	maxFrames = 512 << 10
	maxUnsent = 6 << 20
)

var (
	errNotReading = errors.New("it stopped reading")
	errReplaced   = errors.New("it attached again")
	errRemoved    = errors.New("it left the topology")
)

// link carries the medium's bytes to a sidecar. No call on it waits.
type link interface {
	// write takes as many as there is room for.
	write(b []byte) (n int, err error)
	// watchForRoom asks for a call of the peer's enqueue once there is more, or ceases to.
	watchForRoom(on bool) error
	close()
}

// flow is the state of a link.
type flow uint8

const (
	flowing flow = iota // it took all that it was last offered
	choked              // it took less, and is being watched for room
	broken              // the terminal is detached at the next flush, since the core may be in the middle of a call
)

// outbox is what has yet to go to a sidecar.
type outbox struct {
	link link
	down sidecarapi.Down
	flow flow
	// failure is set exactly when the link is broken.
	failure error
	// queued is true exactly while the peer is in the loop's unsent.
	queued bool
}

// enqueue has the next flush send what is waiting.
func (p *peer) enqueue() {
	if !p.queued {
		p.queued = true
		p.loop.unsent = append(p.loop.unsent, p)
	}
}

func (p *peer) fail(err error) {
	if p.flow != broken {
		p.flow = broken
		p.failure = err
	}
	p.enqueue()
}

func (p *peer) hasRoom() bool {
	if len(p.down.Bytes) >= writeSize && p.flow == flowing {
		p.write()
	}
	if p.flow != flowing {
		p.awaitNow() // The clock has run as far ahead of the sidecar as its link allows.
	}
	return len(p.down.Bytes) < maxFrames
}

// endBatch asks for an answer, if anything in the batch calls for one.
func (p *peer) endBatch() {
	q := p.forming()
	if q == nil {
		return
	}
	q.state = sent
	if p.mode == twinned {
		q.state = foretold
		q.forecast = forecast{said: p.ledger.endBatch(), next: p.twin.Next()}
	}
	p.down.Sync(p.loop.pace.uptime())
}

func (p *peer) flush() {
	if p.loop.peers[p.node] != p {
		return
	}
	p.endBatch()
	p.write()
	if len(p.down.Bytes) > maxUnsent {
		p.fail(errNotReading)
	}
	if p.flow == broken {
		p.loop.detach(p, p.failure)
	}
	p.queued = false
}

func (p *peer) write() {
	if len(p.down.Bytes) == 0 || p.flow == broken {
		return
	}
	n, err := p.link.write(p.down.Bytes)
	if n > 0 {
		p.down.Bytes = append(p.down.Bytes[:0], p.down.Bytes[n:]...)
	}
	now := flowing
	if len(p.down.Bytes) > 0 {
		now = choked
	}
	if err == nil && now != p.flow {
		p.flow = now
		err = p.link.watchForRoom(now == choked)
	}
	if err != nil {
		p.fail(err)
	}
}
