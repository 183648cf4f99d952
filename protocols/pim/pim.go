// Package pim is Protocol Independent Multicast in sparse mode, for a session's one group, with a static
// rendezvous point (RP). Section numbers are those of RFC 7761.
//
// Every wire has two ends, so there is no election of a designated router, no Assert and no Prune override.
package pim

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/membership"
)

// Config is what a Router is made from.
type Config struct {
	params.PIM
	// Hosts times the queries on wires that end at a host.
	Hosts igmp.Timing
	// Local takes the packets that arrive by wire while SetLocalMembers is true.
	Local func(p packet.IP)
}

// Router is PIM-SM on all of a terminal's wires. It begins to work at the first call of RoutesChanged.
type Router struct {
	env    protocol.Env
	config Config
	rp     packet.Node
	links  []*link // the wires that are up, in order of peer
	local  bool

	// specific says that the group is source-specific (4.8). It has no RP and no shared tree, and members want the channels.
	specific bool
	channels []packet.Node
	// towardsRP is the RPF interface of the RP, and joinedTo the link on which (*,G) is joined. Either may be nil.
	towardsRP, joinedTo *link
	onSharedTree        bool // as last noted
	sources             []*source
	sourceByAddr        map[netip.Addr]*source

	// deadline runs update when the next piece of state expires.
	deadline, refresh *clock.Timer

	// Scratch space.
	received message
	writer   packet.Writer
	built    packet.IP
}

// NewRouter returns a router with no links.
func NewRouter(env protocol.Env, config Config) *Router {
	r := &Router{env: env, config: config, sourceByAddr: map[netip.Addr]*source{}, writer: packet.Writer{Family: env.Session().Family()}}
	r.specific = membership.IsSourceSpecific(env.Session().Group)
	r.deadline = env.NewTimer(r.update)
	r.refresh = env.NewTimer(r.refreshJoins)
	return r
}

// DefaultRP is the network's hub, which no failure changes.
func DefaultRP(network *wired.Network) packet.Node { return network.Hub() }

// RoutesChanged takes up the wires and unicast routes now in force.
func (r *Router) RoutesChanged() {
	oldRP := r.rp
	if r.specific {
		r.channels = igmp.Channels(r.env)
	} else if r.rp = r.env.Named(r.config.RendezvousPoint); r.rp == packet.NoNode {
		r.rp = DefaultRP(r.env.Wired())
	}
	r.updateLinks()
	r.towardsRP = r.linkTowards(r.rp)
	for _, s := range r.sources {
		r.locate(s)
		if r.towardsRP == nil || r.rp != oldRP { // When the RP returns, it may have forgotten the source.
			s.suppressedUntil, s.probeAt = 0, 0
		}
	}
	r.update()
}

// CutOff reports whether the router has lost every way to the group's traffic: to the RP, to the channels of a
// source-specific group, and along the source trees that still stand.
func (r *Router) CutOff() bool {
	reaches := func(n packet.Node) bool { return n == r.env.Self() || r.linkTowards(n) != nil }
	if r.specific {
		return slices.ContainsFunc(r.channels, r.env.Wired().HasWire) && !slices.ContainsFunc(r.channels, reaches)
	}
	standing := func(s *source) bool { return s.joinedTo != nil || s.own && len(s.joins) > 0 }
	// While the RP serves others, those trees are no reason to stay: another gateway may reach it.
	rpIsDown := len(r.env.Wired().Neighbours(nil, r.rp)) == 0
	return r.rp != packet.NoNode && !reaches(r.rp) && (!rpIsDown || !slices.ContainsFunc(r.sources, standing))
}

func (r *Router) isRP() bool { return r.rp == r.env.Self() }

// SetLocalMembers says whether the terminal itself, or the radio behind it, wants the group.
func (r *Router) SetLocalMembers(wanted bool) {
	if wanted != r.local {
		r.local = wanted
		r.update()
	}
}

// Receive takes any packet that came by wire.
func (r *Router) Receive(in protocol.In) {
	l, p := r.link(in.From), in.Packet
	switch _, isData := p.DataID(); {
	case l == nil:
	case isData:
		r.onData(p, l)
	case l.hosts != nil:
		l.hosts.Receive(p)
	case p.Protocol() != Proto:
	case !p.Dst().IsMulticast() && packet.NodeOf(p.Dst()) != r.env.Self():
		r.route(p)
	case r.received.decode(p, r.env.Session().Group) != nil:
		r.env.Drop(drop.Malformed, in.Packet)
	default:
		r.onMessage(&r.received, p, l)
	}
}

func (r *Router) onMessage(m *message, p packet.IP, l *link) {
	switch {
	case m.kind == hello:
		r.onHello(m, l)
	case m.group != r.env.Session().Group:
	case m.kind == joinPrune:
		r.onJoinPrune(m, l)
	case m.kind == register && r.specific:
		r.sendUnicast(&message{kind: registerStop, group: m.group, source: m.source}, p.SrcNode())
	case m.kind == register:
		r.onRegister(m, p.SrcNode())
	case m.kind == registerStop:
		r.onRegisterStop(m.source)
	}
}

// route sends a unicast packet one wire onward.
func (r *Router) route(p packet.IP) {
	switch l := r.linkTowards(packet.NodeOf(p.Dst())); {
	case l == nil:
		r.env.Drop(drop.NoRoute, p)
	case p.TTL() <= 1:
		r.env.Drop(drop.HopLimit, p)
	default:
		r.env.Send(protocol.Out{Packet: p, To: l.peer, Via: packet.Wire, TTL: p.TTL() - 1})
	}
}

// State gives as Upstream the neighbour on the shared tree.
func (r *Router) State() protocol.State {
	state := protocol.State{Connected: r.joinedTo != nil || r.isRP() && r.wantsShared()}
	if r.isRP() {
		state.Role = "RP"
	}
	if r.joinedTo != nil {
		state.Upstream = r.joinedTo.peer
	}
	for _, l := range r.links {
		if l.onSharedTree() || slices.ContainsFunc(r.sources, func(s *source) bool { return s.joins.has(l) }) {
			state.Downstream = append(state.Downstream, l.peer)
		}
	}
	state.Forwarding = len(state.Downstream) > 0 || len(r.sources) > 0 || r.joinedTo != nil
	state.Connected = state.Connected || slices.ContainsFunc(r.sources, func(s *source) bool { return s.joinedTo != nil })
	if len(r.sources) > 0 {
		state.Detail = fmt.Sprintf("(S,G)=%d", len(r.sources))
	}
	return state
}

// holdtime is how many seconds a message that is sent at the interval asks to be remembered for (4.11).
func holdtime(interval params.Duration) uint16 {
	return uint16((interval.Duration*7/2 + time.Second - 1) / time.Second)
}

// expiry is when a holdtime received now runs out.
func (r *Router) expiry(holdtime uint16) time.Duration {
	if holdtime == 0xffff {
		return never
	}
	return r.env.Now() + time.Duration(holdtime)*time.Second
}
