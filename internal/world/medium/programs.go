package medium

import (
	"slices"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// mostOwnMACs bounds the addresses that are remembered, since a program can send from any number.
const mostOwnMACs = 1 << 16

// cards is what the medium knows of the interfaces that programs see.
type cards struct {
	// interfaces is nil while every terminal has only radio0, on the main channel.
	interfaces map[packet.Node][]scenario.Interface
	// owners has the terminal that last sent from each address that programs chose for themselves.
	owners map[packet.MAC]packet.Node
}

var onlyRadio0 = []scenario.Interface{{Channel: packet.MainChannel}}

func isNamed(w wired.Wire) bool { return w.Interface != "" }

func (c *cards) update(topology *scenario.Topology) {
	c.interfaces = nil
	if len(topology.Channels) > 0 || slices.ContainsFunc(topology.Wires, isNamed) {
		c.interfaces = topology.Interfaces()
	}
}

func (c *cards) of(n packet.Node) []scenario.Interface {
	if c.interfaces == nil {
		return onlyRadio0
	}
	return c.interfaces[n]
}

func (c *cards) learn(mac packet.MAC, owner packet.Node) {
	if mac.Node() != packet.NoNode {
		return
	}
	if c.owners == nil || len(c.owners) >= mostOwnMACs {
		c.owners = map[packet.MAC]packet.Node{}
	}
	c.owners[mac] = owner
}

// owner is Broadcast for an address that has not been heard, so that whoever has it can take the frame.
func (c *cards) owner(mac packet.MAC) packet.Node {
	if n := mac.Node(); n != packet.NoNode {
		return n
	}
	if n, heard := c.owners[mac]; heard {
		return n
	}
	return packet.Broadcast
}

// arrivalAt is the interface on which a frame reaches a terminal's programs.
func (c *cards) arrivalAt(n packet.Node, f *frames.Frame) frames.Interface {
	for i, one := range c.interfaces[n] {
		if f.Via == packet.Air && one.Channel == f.Channel || f.Via == packet.Wire && one.Peer == f.From {
			return frames.Interface(i)
		}
	}
	return frames.Radio0
}

// ProgramSend sends a program's frame one hop, and reports true, if its terminal would do no more than that with it.
// The frame is only lent.
func (m *Medium) ProgramSend(from packet.Node, on frames.Interface, frame []byte) (sent bool) {
	p, isIP := frames.IPOfFrame(frame)
	concerned := func(s *Session) bool { return isIP && (s.setup.IsExternal() || s.spec.Group == p.Dst()) }
	if m.topology.Unicast != "" || slices.ContainsFunc(m.sessions, concerned) {
		return false
	}
	m.Transmit(m.pool.OfProgram(from, on, frame))
	return true
}

// isBridged reports whether programs, and no protocol, decide where a frame goes. s is its session, or nil.
func isBridged(f *frames.Frame, s *Session) bool {
	return f.Session == 0 || s != nil && s.setup.IsExternal()
}

// sendBridged takes a frame that isBridged.
func (m *Medium) sendBridged(f *frames.Frame) {
	if len(f.Bytes) > frames.EthernetHeaderLen+packet.MaxLen {
		m.LoseUnseen(f.Session, drop.TooLarge)
		m.pool.Put(f)
		return
	}
	m.cards.learn(packet.MAC(f.Bytes[6:]), f.From)
	f.To = m.cards.owner(packet.MAC(f.Bytes))
	f.Via = packet.Air
	f.Channel = packet.AnyChannel
	on := f.Interface
	f.Interface = frames.Radio0
	if on == frames.AnyInterface {
		for on = 0; int(on) < len(m.cards.of(f.From))-1; on++ {
			m.sendBy(on, m.pool.Clone(f))
		}
	}
	m.sendBy(on, f)
}

func (m *Medium) sendBy(on frames.Interface, f *frames.Frame) {
	interfaces := m.cards.of(f.From)
	switch {
	case int(on) >= len(interfaces): // An edit has taken it away.
		m.discard(f, drop.NoRoute)
	case interfaces[on].Peer != packet.NoNode:
		f.Via = packet.Wire
		f.To = interfaces[on].Peer
		m.sendByWire(f)
	case on == frames.Radio0 && m.bridge(f.From, f):
		m.pool.Put(f)
	case !m.wired.HasRadio(f.From):
		m.discard(f, drop.NoRoute)
	default:
		f.Channel = interfaces[on].Channel
		m.air.Send(f)
	}
}

// bridge passes copies of a program's frame one wire onward, so that radio0 shows the wires with no name as one
// Ethernet that follows shortest paths. It reports whether that is all the frame needs.
func (m *Medium) bridge(at packet.Node, f *frames.Frame) (done bool) {
	if !m.bridged.HasWire(at) {
		return false
	}
	forward := func(to packet.Node) {
		clone := m.pool.Clone(f)
		clone.From, clone.To, clone.Via = at, to, packet.Wire
		m.sendByWire(clone)
	}
	dst := m.cards.owner(packet.MAC(f.Bytes))
	src := m.cards.owner(packet.MAC(f.Bytes[6:]))
	if route, ok := m.bridged.Route(at, dst); ok {
		forward(route.NextHop)
		return true
	}
	if dst == packet.Broadcast {
		for _, neighbour := range m.bridged.Neighbours(nil, at) {
			if back, _ := m.bridged.Route(neighbour, src); back.NextHop == at {
				forward(neighbour)
			}
		}
	}
	return !m.wired.HasRadio(at)
}
