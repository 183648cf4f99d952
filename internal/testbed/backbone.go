package testbed

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocol/wired"
)

// Add gives the topology one more terminal, which stands still.
func Add(topology *scenario.Topology, role wired.Role, at geo.Point) packet.Node {
	node := packet.Node(len(topology.Terminals) + 1)
	topology.Terminals = append(topology.Terminals,
		scenario.Terminal{Name: fmt.Sprint("t", int(node)), Node: node, Role: role, Mobility: mobility.Spec{Start: at}})
	return node
}

// AddCore adds a random connected graph of routers, with some asymmetric costs, and returns how to wire more to it.
func AddCore(topology *scenario.Topology, r *rand.Rand) (attach func(packet.Node)) {
	var routers []packet.Node
	attach = func(node packet.Node) {
		other := routers[r.IntN(len(routers))]
		taken := slices.ContainsFunc(topology.Wires, func(w wired.Wire) bool { return w.A == node && w.B == other || w.A == other && w.B == node })
		if other != node && !taken {
			topology.Wires = append(topology.Wires, wired.Wire{
				A: node, B: other, Delay: time.Millisecond + rng.Jitter(r, 9*time.Millisecond), Cost: 1 + r.IntN(3), ReverseCost: r.IntN(4),
			})
		}
	}
	for range 5 + r.IntN(20) {
		router := Add(topology, wired.Router, geo.Point{})
		if len(routers) > 0 {
			attach(router)
		}
		routers = append(routers, router)
	}
	for _, router := range routers[:len(routers)/2] {
		attach(router)
	}
	return attach
}

// AddBackbone leaves the world's terminals as mobile hosts, among access routers that cover most of it.
func AddBackbone(w *World) {
	attach := AddCore(&w.Topology, w.Rand)
	for i := range 8 {
		attach(Add(&w.Topology, wired.Gateway, geo.Point{X: w.Side * (float64(i%3) + 0.5) / 3, Y: w.Side * (float64(i/3) + 0.5) / 3}))
	}
	for i := range 3 {
		host := Add(&w.Topology, wired.Host, geo.Point{})
		attach(host)
		w.Session.Members = append(w.Session.Members, scenario.Membership{Node: host, Join: rng.Jitter(w.Rand, Unrest)})
		if i == 0 && w.Rand.IntN(3) > 0 {
			w.Sources[0] = host
		}
	}
	for _, wire := range w.Topology.Wires[:2] {
		at := rng.Jitter(w.Rand, Unrest/2)
		w.Topology.Faults = append(w.Topology.Faults, scenario.Fault{Terminal: wire.A, At: at, Until: at + 1 + rng.Jitter(w.Rand, 5*time.Second)})
	}
	w.Session.Members = append(w.Session.Members, scenario.Membership{Node: w.Topology.Wires[2].A})
}

// NearBackbone is Suite.Reachable for a world that has one.
func NearBackbone(lab *Network, source packet.Node) map[packet.Node]int {
	network, reachable := lab.Medium.Wired(), map[packet.Node]int{}
	for _, n := range lab.Nodes() {
		if network.HasWire(n) || slices.ContainsFunc(lab.Medium.Neighbours(nil, n), network.HasWire) {
			reachable[n] = 1
		}
	}
	if reachable[source] == 0 {
		return nil
	}
	return reachable
}
