package wired

import (
	"cmp"
	"container/heap"
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Network answers questions about a Plan. The zero value has no wires, and only mesh nodes.
// It works routes out when first asked, so it is not safe for concurrent use.
type Network struct {
	plan  Plan
	edges map[packet.Node][]edge // of wires that are up, in order of neighbour
	wired map[packet.Node]bool
	trees map[packet.Node]map[packet.Node]Route
	hub   packet.Node
	// offAir is indexed by Node, and ends at the last terminal with no radio. Every frame asks it.
	offAir []bool
}

// mostRoutes bounds those that are kept, since all of them would take gigabytes in a network of thousands.
const mostRoutes = 10_000_000

type edge struct {
	neighbour packet.Node
	costBack  int // from the neighbour to here
}

// Route is the start of a shortest path.
type Route struct {
	NextHop    packet.Node
	Cost, Hops int
}

// NewNetwork indexes a plan, which must not change afterwards.
func NewNetwork(plan Plan) *Network {
	n := &Network{
		plan: plan, edges: map[packet.Node][]edge{}, wired: map[packet.Node]bool{},
		trees: map[packet.Node]map[packet.Node]Route{},
	}
	for _, w := range plan.Wires {
		n.wired[w.A], n.wired[w.B] = true, true
		if !w.Down {
			cost := max(w.Cost, 1)
			n.edges[w.B] = append(n.edges[w.B], edge{w.A, cost})
			n.edges[w.A] = append(n.edges[w.A], edge{w.B, cmp.Or(w.ReverseCost, cost)})
		}
	}
	for _, s := range plan.Stations {
		if s.Role == Router || s.Role == Host && n.wired[s.Node] {
			n.offAir = append(n.offAir, make([]bool, max(int(s.Node)+1-len(n.offAir), 0))...)
			n.offAir[s.Node] = true
		}
	}
	for _, edges := range n.edges {
		slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.neighbour, b.neighbour) })
	}
	n.hub = n.findHub()
	return n
}

// Hub is the Router with the most wires or, lacking any, the Gateway or else the mesh node with the most.
// Wires that are down count. It is NoNode if only hosts have wires.
func (n *Network) Hub() packet.Node { return n.hub }

func (n *Network) findHub() packet.Node {
	preference := map[Role]int{Router: 3, Gateway: 2, MeshNode: 1}
	wires := map[packet.Node]int{}
	best, bestRole := packet.NoNode, 0
	for _, w := range n.plan.Wires {
		for _, end := range [...]packet.Node{w.A, w.B} {
			wires[end]++
			role := preference[n.Station(end).Role]
			if role > 0 && cmp.Or(cmp.Compare(role, bestRole), cmp.Compare(wires[end], wires[best]), cmp.Compare(best, end)) > 0 {
				best, bestRole = end, role
			}
		}
	}
	return best
}

// Plan is what the network was made from.
func (n *Network) Plan() Plan { return n.plan }

// Station is a terminal's role and prefix.
func (n *Network) Station(node packet.Node) Station {
	if i := int(node) - 1; i >= 0 && i < len(n.plan.Stations) && n.plan.Stations[i].Node == node { // as when all are listed
		return n.plan.Stations[i]
	}
	i, found := slices.BinarySearchFunc(n.plan.Stations, node, func(s Station, node packet.Node) int {
		return cmp.Compare(s.Node, node)
	})
	if !found {
		return Station{Node: node, Role: MeshNode}
	}
	return n.plan.Stations[i]
}

// HasWire reports whether any wire, up or down, ends at the terminal.
func (n *Network) HasWire(node packet.Node) bool { return n.wired[node] }

// HasRadio reports whether the terminal is on the air.
func (n *Network) HasRadio(node packet.Node) bool {
	return int(node) >= len(n.offAir) || !n.offAir[node]
}

// Neighbours appends, in order, the far ends of the terminal's wires that are up.
func (n *Network) Neighbours(buf []packet.Node, node packet.Node) []packet.Node {
	for _, e := range n.edges[node] {
		buf = append(buf, e.neighbour)
	}
	return buf
}

// Route is the cheapest way over wires, never through a host. Among equals it takes the lowest next hop.
// ok is false if there is none, and from a terminal to itself.
func (n *Network) Route(from, to packet.Node) (route Route, ok bool) {
	if from == to || !n.wired[to] {
		return Route{}, false
	}
	if n.trees[to] == nil {
		if len(n.trees)*len(n.wired) > mostRoutes {
			clear(n.trees)
		}
		n.trees[to] = n.treeTowards(to)
	}
	route, ok = n.trees[to][from]
	return route, ok
}

// treeTowards is Dijkstra's algorithm, run backwards from the destination.
func (n *Network) treeTowards(to packet.Node) map[packet.Node]Route {
	routes := map[packet.Node]Route{}
	for open := (frontier{{node: to}}); len(open) > 0; {
		next := heap.Pop(&open).(candidate)
		if _, settled := routes[next.node]; settled {
			continue
		}
		routes[next.node] = next.Route
		if next.node != to && n.Station(next.node).Role == Host {
			continue
		}
		for _, e := range n.edges[next.node] {
			heap.Push(&open, candidate{e.neighbour, Route{NextHop: next.node, Cost: next.Cost + e.costBack, Hops: next.Hops + 1}})
		}
	}
	return routes
}

type candidate struct {
	node packet.Node
	Route
}

type frontier []candidate

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(c any)   { *f = append(*f, c.(candidate)) }

func (f frontier) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(f[i].Cost, f[j].Cost), cmp.Compare(f[i].NextHop, f[j].NextHop)) < 0
}

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
