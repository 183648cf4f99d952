// Package cellassist is the terminal's side of Hauge's "Multicast in a Heterogeneous Cellular and
// Ad Hoc Network", and its messages. Section numbers are the paper's. Package basestation is the other side.
package cellassist

import (
	"strconv"
	"strings"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Definition describes the protocol.
var Definition = protocol.Define("CellularAssisted", params.DefaultCellularAssisted(), newAgent).
	With(protocol.Traits{Describe: describe, Overhears: true, UsesCell: true, Counters: []string{lossCounter}})

// agent is the protocol at one terminal. Each part of its state is explained in the file that keeps it.
type agent struct {
	env    protocol.Env
	self   packet.Node
	sender *kit.Sender
	seq    uint16
	// crowded is the Crowded flag of the last MQuery.
	crowded bool

	subscription
	gateway   gateway
	up        uplink
	down      downlinks
	round     round
	search    search
	temporary temporary
	flow      flow
	reception reception
	timing    timing
}

func newAgent(env protocol.Env, p params.CellularAssisted) protocol.Protocol {
	session := env.Session()
	a := &agent{
		env: env, self: env.Self(), sender: kit.NewSender(env, Port),
		timing: newTiming(p, session.ShortestInterval),
		flow:   flow{cellAt: longAgo, anyAt: longAgo},
	}
	for _, t := range []struct {
		timer **clock.Timer
		fire  func()
	}{
		{&a.reportTimer, a.repeatReport}, {&a.longPathTimer, a.reportLongPath},
		{&a.gateway.queryTimer, a.repeatQuery}, {&a.gateway.keepAliveTimer, a.announcePause},
		{&a.up.silenceTimer, a.uplinkSilent}, {&a.up.ackTimer, a.acknowledge},
		{&a.down.expiryTimer, a.expireDownlinks}, {&a.down.refreshTimer, a.endRefresh},
		{&a.round.forwardTimer, a.forwardQuery}, {&a.round.chooseTimer, a.answerQuery},
		{&a.search.timer, a.continueSearch},
	} {
		*t.timer = env.NewTimer(t.fire)
	}
	a.gateway.retireTimer = *env.NewTimer(a.retire)
	return a
}

// Originate sends a packet up the cell. It comes back by the MZONE and the trees like any other.
func (a *agent) Originate(p packet.IP) {
	a.env.Send(protocol.Out{Packet: p, To: packet.BaseStation, Via: packet.Cell, TTL: uint8(a.timing.NetworkDiameter)})
}

func (a *agent) Receive(in protocol.In) {
	// The cell broadcasts only data, to a whole MZONE, in which most terminals have no use for it.
	if in.Via == packet.Cell && in.To == packet.Broadcast && !a.takesData() {
		return
	}
	if id, isData := in.Packet.DataID(); isData {
		a.receiveData(in, id)
		return
	}
	m, ok := Parse(in.Packet)
	switch {
	case !ok && in.Via == packet.Cell:
		a.receiveMembershipQuery(in.Packet)
	case !ok || m.Group != a.env.Session().Group:
		a.env.Drop(drop.Malformed, in.Packet)
	case in.Via == packet.Cell && m.Type == MAck:
		a.gateway.missedAt = a.env.Now()
	case in.Via == packet.Cell:
		a.receiveInstruction(m)
	default:
		a.receiveSignalling(in, m)
	}
}

func (a *agent) receiveSignalling(in protocol.In, m Message) {
	switch {
	case in.To != a.self && in.To != packet.Broadcast:
		a.noticeOffer(in, m)
	case m.Type == MQuery:
		a.receiveQuery(in, m)
	case m.Type == MConn:
		a.receiveConn(in, m)
	case m.Type == MRepair:
		a.receiveRepair(in, m)
	case m.Type == MReply && m.Hops == 0:
		a.receiveValidate(in, m)
	case m.Type == MReply:
		a.receiveOffer(in, m)
	case m.Type == MAck:
		a.receiveAck(in, m)
	case m.Type == MTL:
		a.dropDownlink(in.From)
	}
	// A search is no sign of a tree: two stranded members would set each other off for ever.
	if m.Type == MReply || m.Type == MAck || m.Type == MTL {
		a.sensedTree()
	}
}

// SendFailed starts again when a validate did not reach the new uplink. A terminal with downlinks
// waits for its timer instead, because until then those below it would offer themselves.
func (a *agent) SendFailed(in protocol.In) {
	m, ok := Parse(in.Packet)
	if ok && m.Type == MReply && m.Hops == 0 && in.To == a.up.via && len(a.down.links) == 0 {
		a.env.Note(protocol.Broke, in.To)
		a.up.broken = true
		a.startSearch(MConn, uint8(a.timing.MConnTTL), a.controlJitter())
	}
}

// HoldsForwardingState implements protocol.StateHolder.
func (a *agent) HoldsForwardingState() bool { return len(a.down.links) > 0 }

func (a *agent) State() protocol.State {
	byTree := a.attached() && !a.up.broken && !a.up.deferring
	byCell := a.member && (a.servedByCell() && !a.refused || a.cellFlows())
	state := protocol.State{
		Connected:  a.gateway.active || byTree || byCell,
		Forwarding: a.HoldsForwardingState(),
		Upstream:   a.up.via,
		Downstream: a.down.nodes(),
		Detail:     a.detail(),
	}
	switch {
	case a.gateway.active:
		state.Role = "gateway"
	case a.member:
		state.Role = "member"
	case a.attached() || state.Forwarding:
		state.Role = "relay"
	}
	return state
}

func (a *agent) detail() string {
	words := make([]string, 0, 4)
	add := func(applies bool, word string) {
		if applies {
			words = append(words, word)
		}
	}
	if a.attached() {
		words = append(words, "noh="+strconv.Itoa(int(a.up.hops)))
	}
	add(a.member && !a.gateway.active && a.servedByCell() && !a.refused, "left-to-cell")
	add(a.leftToCell && a.refused, "unavailable")
	add(a.idle(), "idle")
	add(a.search.kind == MConn, "connecting")
	add(a.search.kind == MRepair, "repairing")
	add(a.up.deferring, "awaiting-repair")
	add(a.reportedNoRoute, "no-route")
	add(a.gateway.retireTimer.Running(), "retiring")
	add(a.hasTemporaryRoutes(), "temporary-routes")
	return strings.Join(words, " ")
}

func (a *agent) nextSeq() uint16 {
	a.seq++
	return a.seq
}

// build wraps a message for an IP destination. The packet is valid until the next call.
func (a *agent) build(m Message, to packet.Node, ttl uint8) packet.IP {
	m.Group = a.env.Session().Group
	m.Encode(a.sender.Start())
	return a.sender.Packet(to, ttl)
}

// send puts a message on the air for a neighbour or Broadcast.
func (a *agent) send(m Message, to packet.Node, ttl uint8, delay time.Duration) {
	a.env.Send(protocol.Out{Packet: a.build(m, to, ttl), To: to, Delay: delay})
}

// controlJitter keeps the neighbours that heard one message from all transmitting at the same instant.
func (a *agent) controlJitter() time.Duration {
	return rng.Jitter(a.env.Rand(), a.timing.Jitter.Duration/2)
}

// floodJitter is controlJitter for a message that many neighbours may be about to send.
func (a *agent) floodJitter() time.Duration {
	if a.crowded {
		return rng.Jitter(a.env.Rand(), crowdSpread)
	}
	return a.controlJitter()
}

// memberDelay is the handicap that makes paths through members win.
func (a *agent) memberDelay() time.Duration {
	if a.member {
		return 0
	}
	return a.timing.NoMemberDelay.Duration
}

func (a *agent) since(t time.Duration) time.Duration { return a.env.Now() - t }

// oneMore is a hop count plus one. It never wraps to 0, which would mean "validate".
func oneMore(hops uint8) uint8 { return min(hops, 254) + 1 }
