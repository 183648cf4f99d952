//go:build linux

package sidecar

import (
	"net/netip"
	"sync"
	"time"

	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
)

// host is a terminal and its clock. It is the medium's sidecarapi.Sidecar and the terminal's terminal.Medium.
// Whichever goroutine has something to read takes the lock and does all the work, to spare a hand-over.
type host struct {
	config Config

	mu sync.Mutex
	*terminal.Terminal
	queue   *clock.Queue
	pool    frames.Pool
	wall    wallClock
	members *air0.Members // nil with no Air
	groups  map[frames.SessionID]netip.Addr
	recheck *time.Timer
	// membersAt is the date of any change that members finds now.
	membersAt time.Duration

	stream  *stream // nil while not attached
	decoder sidecarapi.DownDecoder
	up      sidecarapi.Up
	// The medium has been told these.
	dated, next time.Duration
}

func newHost(config Config) *host {
	h := &host{config: config}
	h.decoder.To, h.decoder.Protocols = h, config.Protocols
	h.restart()
	return h
}

// restart makes a terminal with no session, at time 0.
func (h *host) restart() {
	h.queue, h.dated, h.next = new(clock.Queue), 0, sidecarapi.Never
	config := terminal.Config{Node: h.config.Hello.Node, Name: h.config.Hello.Name, Queue: h.queue, Pool: &h.pool, Medium: h, HandOver: h.handOver}
	if h.config.Air != nil {
		config.Programs, h.members = h.config.Air, air0.NewMembers(h.config.Air, h.memberChanged)
	}
	h.Terminal = terminal.New(config)
	h.groups = map[frames.SessionID]netip.Addr{}
}

func (h *host) setStream(s *stream) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.stream, h.wall, h.up.Bytes = s, wallClock{}, h.up.Bytes[:0]
	h.restart()
}

func (h *host) close() {
	h.setStream(nil)
	if h.config.Air != nil {
		h.config.Air.Close()
	}
}

// work reads from the medium and the programs in turn, so that neither starves the other, until both are quiet.
func (h *host) work() {
	for h.step() {
	}
}

func (h *host) step() (found bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	found = h.stream.read(&h.decoder)
	if h.config.Air != nil && h.hearPrograms() {
		found = true
	}
	h.flush()
	return found
}

// flush ends a batch of work.
func (h *host) flush() {
	if h.config.Air != nil {
		h.config.Air.Flush()
	}
	if h.stream != nil {
		h.stream.write(h.up.Bytes)
	}
	h.up.Bytes = h.up.Bytes[:0]
}

// settle fires the timers that were set for now, and tells the medium when to wake the sidecar.
func (h *host) settle() {
	h.Advance(h.queue.Now())
	next, ok := h.queue.Next()
	if !ok {
		next = sidecarapi.Never
	}
	if next != h.next {
		h.next = next
		h.up.Next(next)
	}
}

func (h *host) Reset(origin time.Duration) {
	h.restart()
	h.wall.origin = origin
	h.up.Reset()
}

func (h *host) Advance(to time.Duration) { h.queue.RunUntil(to) }

func (h *host) Sync(uptime time.Duration) {
	h.wall.heard(uptime, time.Now())
	h.settle()
	if h.config.Air != nil {
		h.config.Air.Flush() // So that lateness, which ends at Done, covers the way to the programs.
	}
	h.up.Done()
}

func (h *host) AskState(id frames.SessionID) { h.up.State(h.State(id)) }

func (h *host) Transmit(f *frames.Frame) { h.handOver(f, h.queue.Now()) }

func (h *host) handOver(f *frames.Frame, at time.Duration) {
	h.date(at)
	h.up.Transmit(f)
	h.pool.Put(f)
}

func (h *host) Report(r terminal.Report) {
	h.date(h.queue.Now())
	h.up.Report(r)
}

func (h *host) date(at time.Duration) {
	if at != h.dated {
		h.dated = at
		h.up.At(at)
	}
}
