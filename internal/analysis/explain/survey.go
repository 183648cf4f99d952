package explain

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// A survey's cost grows with the terminals, and so does the time for which it stands while they move.
const (
	lifePerTerminal = 200 * time.Microsecond
	longestLife     = 500 * time.Millisecond
)

// survey keeps a graph of a session's connectivity up to date.
type survey struct {
	medium *medium.Medium
	cell   *medium.CellChannel
	paths  protocol.Paths
	// external says that programs forward, and those of two hosts can hear each other.
	external bool

	graph     *graph
	revision  int
	checked   time.Duration
	positions []mobility.Waypoint
	// nodes and relaying are shared by the graphs of one revision.
	nodes    []packet.Node
	relaying []bool
	room     int // that the radio links took last time
}

func newSurvey(m *medium.Medium, s *medium.Session) survey {
	return survey{medium: m, cell: s.Cell(), paths: s.Definition().Paths, external: s.Spec().Protocol == registry.External}
}

// current is the graph now. A fault or an edit shows in it at once.
func (s *survey) current(now time.Duration) *graph {
	terminals := s.medium.Topology().Terminals
	stale := s.graph == nil || s.revision != s.medium.Revision()
	if !stale && now-s.checked < min(time.Duration(len(terminals))*lifePerTerminal, longestLife) {
		return s.graph
	}
	if stale {
		s.list()
	}
	s.positions = slices.Grow(s.positions[:0], len(terminals))[:len(terminals)]
	for i, t := range terminals {
		position := mobility.Waypoint{Position: s.medium.Position(t.Node), Height: s.medium.Height(t.Node)}
		stale, s.positions[i] = stale || position != s.positions[i], position
	}
	if s.revision, s.checked = s.medium.Revision(), now; stale {
		if s.graph = s.draw(true); len(s.medium.Topology().Obstacles) > 0 {
			s.graph.withoutWalls = s.draw(false)
		}
	}
	return s.graph
}

func (s *survey) list() {
	size := 1
	s.nodes = []packet.Node{packet.BaseStation}
	for _, t := range s.medium.Topology().Terminals {
		s.nodes, size = append(s.nodes, t.Node), max(size, slot(t.Node)+1)
	}
	s.relaying = make([]bool, size)
	for _, n := range s.nodes {
		s.relaying[slot(n)] = n == packet.BaseStation || s.relays(n)
	}
}

func (s *survey) draw(walls bool) *graph {
	topology := s.medium.Topology()
	g := &graph{viaCell: s.cell != nil, nodes: s.nodes, relays: s.relaying, links: make([][]packet.Node, len(s.relaying))}
	all := make([]packet.Node, 0, s.room+s.room/8)
	for _, n := range g.nodes[1:] {
		start := len(all)
		all = s.medium.UnsortedNeighbours(all, n, walls)
		if s.paths != protocol.AdHoc {
			usable := slices.DeleteFunc(all[start:], func(other packet.Node) bool { return !s.usesAir(n, other) })
			all = all[:start+len(usable)]
		}
		if len(all)-start > mostListed {
			g.setCrowd(n, all[start:])
			all = all[:start]
		}
		g.links[slot(n)] = slices.Clip(all[start:])
		if s.cell != nil && s.cell.Covers(n) {
			g.join(n, packet.BaseStation)
		}
	}
	s.room = len(all)
	for _, link := range topology.Links {
		g.longestDelay = max(g.longestDelay, link.Delay)
	}
	for _, w := range s.medium.Wired().Plan().Wires {
		if s.paths != protocol.AdHoc && !w.Down && w.Loss < 1 && s.medium.Works(w.A) && s.medium.Works(w.B) {
			g.join(w.A, w.B)
			g.longestDelay = max(g.longestDelay, w.Delay)
		}
	}
	return g
}

func (s *survey) relays(n packet.Node) bool {
	if s.paths == protocol.AdHoc {
		return true
	}
	network := s.medium.Wired()
	role := network.Station(n).Role
	return role != wired.Host && (role != wired.MeshNode || s.paths == protocol.Hybrid || network.HasWire(n))
}

// usesAir reports whether a protocol with wires would send over the air between two terminals in range.
func (s *survey) usesAir(a, b packet.Node) bool {
	if s.paths == protocol.Access {
		return s.serves(a, b) || s.serves(b, a)
	}
	return s.external || s.relaying[slot(a)] || s.relaying[slot(b)]
}

// serves reports whether one terminal could be the other's access router.
func (s *survey) serves(router, host packet.Node) bool {
	return s.medium.Wired().Station(router).Role == wired.Gateway && !s.relays(host)
}
