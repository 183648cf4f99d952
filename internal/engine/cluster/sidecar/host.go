//go:build linux

package sidecar

import (
	"net/netip"
	"sync"
	"time"

	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
)

// undated is no time, so that the first one on a new clock is always sent.
const undated = -1

// host joins a terminal to its programs and to the stream. It is the medium's sidecarapi.Sidecar.
// Whichever goroutine has something to read takes the lock and does all the work, to spare a hand-over.
type host struct {
	config Config

	mu sync.Mutex
	*sidecarapi.Terminal
	pool    frames.Pool
	wall    wallClock
	members *air0.Members // nil with no Air
	groups  map[frames.SessionID]netip.Addr
	recheck *time.Timer
	// membersAt is the date of any change that members finds now.
	membersAt time.Duration
	// onRestart, unless nil, is called when the terminal starts afresh.
	onRestart func()

	stream  *stream // nil while not attached
	decoder sidecarapi.DownDecoder
	up      sidecarapi.Up
	// dated is the time that the medium has been given for what programs do.
	dated time.Duration
}

func newHost(config Config) *host {
	h := &host{config: config}
	h.decoder.To, h.decoder.Protocols = h, config.Protocols
	if config.Air != nil {
		config.Air.Refused = h.up.Refused
	}
	h.restart()
	return h
}

// restart makes a terminal with no session, at time 0.
func (h *host) restart() {
	if h.onRestart != nil {
		h.onRestart()
	}
	config := sidecarapi.TerminalConfig{Node: h.config.Hello.Node, Name: h.config.Hello.Name, Pool: &h.pool, Up: &h.up}
	if h.config.Air != nil {
		config.Programs = h.config.Air
		h.members = air0.NewMembers(h.config.Air, h.memberChanged)
	}
	h.Terminal = sidecarapi.NewTerminal(config)
	h.dated = undated
	h.groups = map[frames.SessionID]netip.Addr{}
}

func (h *host) setStream(s *stream) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.stream, h.wall, h.up.Bytes = s, wallClock{}, h.up.Bytes[:0]
	h.restart()
}

// afterSessions calls f at once if no session is running, and otherwise when the clock next goes back to 0.
func (h *host) afterSessions(f func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.groups) == 0 {
		f()
	}
	h.onRestart = f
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

func (h *host) Reset(origin time.Duration) {
	h.restart()
	h.wall.origin = origin
}

func (h *host) Sync(uptime time.Duration) {
	h.wall.heard(uptime, time.Now())
	if h.config.Air != nil {
		h.config.Air.Flush() // So that lateness, which ends at Done, covers the way to the programs.
	}
	h.up.Done(h.Next())
}

func (h *host) AskState(id frames.SessionID) { h.up.State(h.State(id)) }

func (h *host) date(at time.Duration) {
	if at != h.dated {
		h.dated = at
		h.up.At(at)
	}
}
