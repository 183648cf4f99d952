package terminal

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/commons"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocol/wired"
)

// Config is what a terminal is made from.
type Config struct {
	Node packet.Node
	Pool *frames.Pool
	// Commons may be shared by the terminals on one Queue. nil gives the terminal its own.
	Commons *commons.Store
	Medium  Medium
	Name    string
	Queue   *clock.Queue
	// Programs is nil on the virtual engine, where there are none.
	Programs Programs
	// HandOver, if set, takes each frame of a session in place of Medium.Transmit, with the time at which it is to be sent.
	// A medium in another process thus has a delayed frame before it is due. It must drop the frame if the session stops first.
	HandOver func(f *frames.Frame, at time.Duration)
}

// Terminal implements Port. It is not safe for concurrent use.
type Terminal struct {
	// first is room for the first session, so that a frame reaches it with no pointer to follow.
	// It is not used again, because its timers may outlive it.
	first         session
	delays        *delays
	config        Config
	sessions      []*session
	wired         *wired.Network
	programGroups map[netip.Addr]bool
	*scratch
}

// scratch has a buffer for each step, since one feeds the next. Terminals that share it keep it in the processor's cache.
type scratch struct {
	built, stamped, unstamped packet.IP
	frame                     []byte
}

// New returns a terminal with no session.
func New(config Config) *Terminal {
	t := &Terminal{config: config, wired: new(wired.Network)}
	if config.Commons == nil {
		t.config.Commons = new(commons.Store)
	}
	t.delays = commons.Of[delays](t.config.Commons)
	t.scratch = commons.Of[scratch](t.config.Commons)
	return t
}

func (t *Terminal) session(id frames.SessionID) *session {
	if s := &t.first; s.id == id && s.terminal != nil && !s.stopped {
		return s
	}
	for _, s := range t.sessions {
		if s.id == id {
			return s
		}
	}
	return nil
}

// SetWired implements Port.
func (t *Terminal) SetWired(network *wired.Network) {
	t.wired = network
	for _, s := range t.sessions {
		s.routesChanged()
	}
}

// Start implements Port.
func (t *Terminal) Start(setup *Setup, nextSeq uint16) {
	t.Stop(setup.ID)
	definition := &setup.Definition
	s := &t.first
	if s.terminal != nil {
		s = new(session)
	}
	*s = session{
		Scope: *t.config.Queue.NewScope(), terminal: t, id: setup.ID, setup: setup, nextSeq: nextSeq,
		self: t.config.Node, overhears: definition.Overhears, stateless: definition.Stateless, sharesControl: definition.SharesControl,
		source: rng.Source(setup.Seed, "terminal", t.config.Name, setup.Name),
	}
	defer s.blame()
	s.random = *rand.New(&s.source)
	t.sessions = append(t.sessions, s)
	s.stateCheck = *s.Scope.NewTimer(s.checkState)
	if setup.IsExternal() {
		s.external = newExternal(s)
		s.protocol = s.external
	} else {
		s.protocol = definition.New(s)
	}
	s.setProgramMember(t.programGroups[setup.Group])
}

// Stop implements Port.
func (t *Terminal) Stop(id frames.SessionID) {
	if s := t.session(id); s != nil {
		s.Close()
		s.stopped = true
		t.sessions = slices.DeleteFunc(t.sessions, func(other *session) bool { return other == s })
	}
}

// SetMember implements Port.
func (t *Terminal) SetMember(id frames.SessionID, member bool) {
	if s := t.session(id); s != nil {
		s.declaredMember = member
		s.updateMembership()
	}
}

// Originate implements Port.
func (t *Terminal) Originate(id frames.SessionID, payloadBytes int) {
	if s := t.session(id); s != nil {
		t.built = frames.BuildStream(t.built, t.config.Node, s.setup.Group, payloadBytes)
		if s.external != nil {
			s.external.makeDistinct(t.built)
		} else if s.setup.Scrambled {
			frames.Scramble(t.built, s.nextSeq)
		}
		s.originate(t.built)
	}
}

// Receive implements Port.
func (t *Terminal) Receive(f *frames.Frame) {
	s := t.session(f.Session)
	if s == nil {
		if f.Session == 0 && (f.To == packet.Broadcast || f.To == t.config.Node) && t.config.Programs != nil {
			t.config.Programs.Receive(f.Interface, f.Bytes)
		}
		return
	}
	if !s.overhears && f.To != packet.Broadcast && f.To != s.self {
		return
	}
	// This is s.receive written out, with no call of recover unless it is needed. Every frame comes here for each receiver.
	returned := false
	defer func() {
		if !returned {
			s.blameFor(recover())
		}
	}()
	s.heardOn = f.Interface
	s.protocol.Receive(incoming(f))
	returned = true
	s.watchState()
	if s.sharesControl && f.Label.Kind != frames.Data && len(t.sessions) > 1 {
		s.shareControl(f)
	}
}

// SendFailed implements Port.
func (t *Terminal) SendFailed(f *frames.Frame) {
	if s := t.session(f.Session); s != nil {
		defer s.blame()
		s.protocol.SendFailed(incoming(f))
	}
}

// State is the terminal's part in a session.
func (t *Terminal) State(id frames.SessionID) protocol.State {
	s := t.session(id)
	if s == nil {
		return protocol.State{}
	}
	defer s.blame()
	state := s.protocol.State()
	if holder, ok := s.protocol.(protocol.StateHolder); ok {
		state.Forwarding = holder.HoldsForwardingState()
	}
	return state
}

func incoming(f *frames.Frame) protocol.In {
	return protocol.In{Packet: f.IP(), From: f.From, To: f.To, Via: f.Via, Channel: f.Channel, Signal: protocol.Signal(f.Signal)}
}
