// Package capture writes the frames of a medium as pcapng: to a file on this machine, or to a stream from a cluster.
package capture

import (
	"net/netip"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Summary counts a capture's frames.
type Summary struct {
	Frames uint64
	// Dropped were left out because the reader was too slow.
	Dropped uint64
}

// sighting is one frame, at a time since 1970.
type sighting struct {
	medium  *medium.Medium
	frame   *frames.Frame
	at      time.Duration
	way     direction
	attempt int
}

// tap picks the frames of a capture: all that are sent or, if it names a terminal, what that sends and receives.
type tap struct {
	medium.Unobservant
	medium   *medium.Medium
	clock    clock.Clock
	epoch    time.Duration
	terminal string
	give     func(sighting)
}

func (t *tap) Transmitted(f *frames.Frame, attempt int) {
	if t.terminal == "" {
		t.see(f, undirected, attempt)
	} else if t.isTerminal(f.From) {
		t.see(f, outbound, attempt)
	}
}

func (t *tap) Received(at packet.Node, f *frames.Frame) {
	if t.terminal != "" && t.isTerminal(at) {
		t.see(f, inbound, 1)
	}
}

func (t *tap) isTerminal(n packet.Node) bool {
	return t.medium.Has(n) && t.medium.Name(n) == t.terminal
}

func (t *tap) see(f *frames.Frame, way direction, attempt int) {
	t.give(sighting{medium: t.medium, frame: f, at: t.epoch + t.clock.Now(), way: way, attempt: attempt})
}

// link is what gets an interface: a channel, the cell or one wire, whose ends are in order.
type link struct {
	via     packet.Via
	channel packet.Channel
	a, b    packet.Node
}

// recorder turns frames into blocks, and declares each interface and name before its first use.
type recorder struct {
	blocks
	Summary
	interfaces map[link]uint32
	names      map[netip.Addr]string
	// named is the medium whose terminals have all been declared.
	named   *medium.Medium
	comment []byte
}

func newRecorder(topology, terminal string) *recorder {
	r := &recorder{interfaces: map[link]uint32{{via: packet.Air}: 0}, names: map[netip.Addr]string{}}
	about := "RadioTopology " + topology
	if terminal != "" {
		about = "Terminal " + terminal + " of " + about
	}
	r.section(about)
	r.ethernet("air")
	return r
}

func (r *recorder) record(s sighting) {
	m, f := s.medium, s.frame
	r.declareNames(m, f)
	r.comment = append(append(append(r.comment[:0], m.Name(f.From)...), " > "...), m.Name(f.To)...)
	if session := m.Session(f.Session); session != nil {
		r.comment = append(append(r.comment, ", session "...), session.Spec().Name...)
	}
	if s.attempt > 1 {
		r.comment = strconv.AppendInt(append(r.comment, ", attempt "...), int64(s.attempt), 10)
	}
	r.packet(r.interfaceOf(m, f), s.at, f.Bytes, s.way, r.comment)
	r.Frames++
}

func (r *recorder) interfaceOf(m *medium.Medium, f *frames.Frame) uint32 {
	l := link{via: f.Via}
	if f.Channel != packet.MainChannel {
		l.channel = f.Channel
	}
	if f.Via == packet.Wire {
		l.a, l.b = min(f.From, f.To), max(f.From, f.To)
	}
	id, known := r.interfaces[l]
	if !known {
		id = uint32(len(r.interfaces))
		r.interfaces[l] = id
		switch f.Via {
		case packet.Wire:
			r.ethernet("wire " + m.Name(l.a) + " " + m.Name(l.b))
		case packet.Air:
			r.ethernet("air " + m.Topology().Channel(f.Channel).Name)
		default:
			r.ethernet("cell")
		}
	}
	return id
}

// declareNames names every terminal at first. Later it names a sender that is new, or has an address under a gateway's prefix.
func (r *recorder) declareNames(m *medium.Medium, f *frames.Frame) {
	opened := false
	declare := func(addr netip.Addr, n packet.Node) {
		if name := m.Name(n); r.names[addr] != name {
			if !opened {
				r.open(blockNames)
				opened = true
			}
			r.names[addr] = name
			r.name(addr, name)
		}
	}
	declareAll := func(n packet.Node) {
		for _, addr := range [...]netip.Addr{n.IPv4(), n.IPv6(), n.LinkLocal()} {
			declare(addr, n)
		}
	}
	if r.named != m {
		r.named = m
		declareAll(packet.BaseStation)
		for _, t := range m.Topology().Terminals {
			declareAll(t.Node)
		}
	}
	if r.names[f.From.IPv4()] != m.Name(f.From) {
		declareAll(f.From)
	}
	// A program can send from any number of addresses, so only a session's are remembered.
	if p, ok := frames.IPOfFrame(f.Bytes); ok && f.Session != 0 && m.Has(p.SrcNode()) && len(r.names) < maxNames {
		declare(p.Src(), p.SrcNode())
	}
	if opened {
		r.close()
	}
}

// maxNames bounds the addresses that are named beyond the terminals' own.
const maxNames = 1 << 16
