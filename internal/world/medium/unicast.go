package medium

import (
	"cmp"
	"container/heap"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/routing"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// routeLifetime is how long shortest paths are used before movement is taken into account again.
const routeLifetime = 100 * time.Millisecond

// shortestPaths is worked out only while programs send unicast.
type shortestPaths struct {
	until    time.Duration
	revision int
	// into has the links that lead to each terminal, and towards each terminal's first hop to a destination.
	into    map[packet.Node][]step
	towards map[packet.Node]map[packet.Node]step
}

// step is one link, with the transmissions that a frame can expect to need on it, or on the whole way from it.
type step struct {
	from, to packet.Node
	via      packet.Via
	cost     float64
}

// startUnicast has a terminal that works route as the topology now says.
func (m *Medium) startUnicast(n packet.Node) {
	mode := m.topology.Unicast
	if definition, routes := mode.Definition(); routes && m.Works(n) {
		m.port(n).Start(&terminal.Setup{ID: frames.Unicast, Seed: m.topology.Seed, Protocol: string(mode), Definition: definition}, 0)
	}
}

func (m *Medium) stopUnicast(n packet.Node) {
	if m.topology.Unicast != "" && m.Works(n) {
		m.port(n).Stop(frames.Unicast)
	}
}

// sendUnicast takes a frame of the session frames.Unicast.
func (m *Medium) sendUnicast(f *frames.Frame) {
	found := true
	if f.Via = packet.Air; m.topology.Unicast == routing.ShortestPath {
		var next step
		next, found = m.firstHop(f.From, f.To)
		f.To, f.Via = next.to, next.via
		mac := f.To.MAC()
		copy(f.Bytes, mac[:])
	}
	switch {
	case found && f.Via == packet.Wire:
		m.sendByWire(f)
	case found && m.wired.HasRadio(f.From):
		m.air.Send(f)
	default:
		m.discard(f, drop.NoRoute)
	}
}

func (m *Medium) firstHop(from, to packet.Node) (step, bool) {
	if !m.Works(to) {
		return step{}, false
	}
	p, now := &m.paths, m.queue.Now()
	if now >= p.until || p.revision != m.revision {
		*p = shortestPaths{until: now + routeLifetime, revision: m.revision, into: m.usableLinks(), towards: map[packet.Node]map[packet.Node]step{}}
	}
	if p.towards[to] == nil {
		p.towards[to] = m.treeTowards(to)
	}
	first, found := p.towards[to][from]
	return first, found && from != to
}

// usableLinks leaves out a radio link that goes one way, since no frame on it is acknowledged.
func (m *Medium) usableLinks() map[packet.Node][]step {
	into := map[packet.Node][]step{}
	for _, channel := range m.air.Channels() {
		quality := map[pair]float64{}
		for _, t := range m.topology.Terminals {
			for neighbour, share := range channel.Qualities(t.Node) {
				quality[pair{t.Node, neighbour}] = share
			}
		}
		for ends, share := range quality {
			if both := share * quality[pair{ends[1], ends[0]}]; both > 0 {
				into[ends[1]] = append(into[ends[1]], step{ends[0], ends[1], packet.Air, 1 / both})
			}
		}
	}
	for ends, lane := range m.lanes {
		if !lane.Down && lane.Loss < 1 && m.Works(ends[0]) {
			into[ends[1]] = append(into[ends[1]], step{ends[0], ends[1], packet.Wire, 1 / (1 - lane.Loss)})
		}
	}
	return into
}

// treeTowards is Dijkstra's algorithm, run backwards from the destination. A host does not relay.
func (m *Medium) treeTowards(to packet.Node) map[packet.Node]step {
	first := map[packet.Node]step{}
	for open := (steps{{from: to}}); len(open) > 0; {
		best := heap.Pop(&open).(step)
		if _, settled := first[best.from]; settled {
			continue
		}
		if first[best.from] = best; best.from != to && m.wired.Station(best.from).Role == wired.Host {
			continue
		}
		for _, link := range m.paths.into[best.from] {
			if _, settled := first[link.from]; !settled {
				link.cost += best.cost
				heap.Push(&open, link)
			}
		}
	}
	return first
}

// steps is a heap. Among equal ways it prefers a wire, and then the lowest next hop.
type steps []step

func (s steps) Len() int      { return len(s) }
func (s steps) Swap(i, j int) { s[i], s[j] = s[j], s[i] }
func (s *steps) Push(x any)   { *s = append(*s, x.(step)) }

func (s steps) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(s[i].cost, s[j].cost), cmp.Compare(s[j].via, s[i].via), cmp.Compare(s[i].to, s[j].to)) < 0
}

func (s *steps) Pop() any {
	last := (*s)[len(*s)-1]
	*s = (*s)[:len(*s)-1]
	return last
}
