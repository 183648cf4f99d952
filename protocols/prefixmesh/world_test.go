package prefixmesh_test

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/pim"
	"github.com/hoplab/hoplab/protocols/prefixmesh"
)

func suite(change func(block *params.PrefixMesh, seed int64)) testbed.Suite {
	return testbed.Suite{
		Protocol: prefixmesh.Definition, Reachable: reachable, Settled: checkPathsToGateways,
		Prepare: func(w *testbed.World) {
			block := params.DefaultPrefixMesh()
			// PIM's own timers would keep a silent source's entry for longer than the suite waits.
			block.PIM.Keepalive, block.PIM.JoinPruneInterval = params.Span(10*time.Second), params.Span(5*time.Second)
			block.PIM.RegisterSuppression, block.PIM.RegisterProbe = params.Span(4*time.Second), params.Span(time.Second)
			change(&block, w.Topology.Seed)
			w.Session.Params.PrefixMesh = &block
			addWiredSide(w)
			addWiredFaults(w)
		},
	}
}

// addWiredSide adds a random graph of routers with asymmetric costs, gateways and wired hosts, and turns
// some radios into hosts. Any of them may be members and sources.
func addWiredSide(w *testbed.World) {
	r := w.Rand
	for i := range w.Topology.Terminals {
		if r.IntN(5) == 0 {
			w.Topology.Terminals[i].Role = wired.Host
		}
	}
	var routers []packet.Node
	add := func(role wired.Role, count int) {
		for range count {
			node := packet.Node(len(w.Topology.Terminals) + 1)
			w.Topology.Terminals = append(w.Topology.Terminals, scenario.Terminal{
				Name: fmt.Sprint("t", int(node)), Node: node, Role: role, Mobility: mobility.Spec{Start: w.Place()},
			})
			for _, i := range r.Perm(len(routers))[:min(len(routers), 1+r.IntN(2))] {
				w.Topology.Wires = append(w.Topology.Wires, wired.Wire{
					A: routers[i], B: node, Delay: rng.Jitter(r, 20*time.Millisecond), Cost: 1 + r.IntN(4), ReverseCost: 1 + r.IntN(4),
				})
			}
			if role != wired.Host {
				routers = append(routers, node)
			}
			if role == wired.Host || r.IntN(5) == 0 {
				w.Session.Members = append(w.Session.Members, scenario.Membership{Node: node, Join: rng.Jitter(r, testbed.Unrest)})
			}
			if r.IntN(5) == 0 {
				w.Sources = append(w.Sources, node)
			}
		}
	}
	add(wired.Router, 1+r.IntN(5))
	add(wired.Gateway, 1+r.IntN(4))
	add(wired.MeshNode, r.IntN(4)/3)
	add(wired.Host, 1+r.IntN(3))
}

// addWiredFaults restarts any two terminals, and cuts two wires, the second perhaps for good.
func addWiredFaults(w *testbed.World) {
	r, topology := w.Rand, &w.Topology
	for i := range 2 {
		wire := topology.Wires[r.IntN(len(topology.Wires))]
		for _, f := range []scenario.Fault{{Terminal: wire.A}, {Terminal: packet.Node(1 + r.IntN(len(topology.Terminals)))}} {
			f.At = rng.Jitter(r, testbed.Unrest/2)
			f.Until = f.At + 1 + rng.Jitter(r, testbed.Unrest/2)
			topology.Faults = append(topology.Faults, f)
		}
		wire = topology.Wires[r.IntN(len(topology.Wires))]
		cut := scenario.Fault{Between: [2]packet.Node{wire.A, wire.B}, At: rng.Jitter(r, testbed.Unrest/2)}
		if i == 0 || r.IntN(2) == 0 {
			cut.Until = cut.At + 1 + rng.Jitter(r, testbed.Unrest/2)
		}
		topology.Faults = append(topology.Faults, cut)
	}
}

func reachesRP(network *wired.Network, n packet.Node) bool {
	rp := pim.DefaultRP(network)
	_, ok := network.Route(n, rp)
	return ok || n == rp
}

func serves(network *wired.Network, n packet.Node) bool {
	return network.Station(n).Role == wired.Gateway && reachesRP(network, n)
}

// meshFrom lists the mesh nodes and gateways that have a radio path to one of them.
func meshFrom(lab *testbed.Network, start packet.Node) []packet.Node {
	found := []packet.Node{start}
	for i := 0; i < len(found); i++ {
		for _, next := range lab.Medium.Neighbours(nil, found[i]) {
			if lab.Medium.Wired().Station(next).Role != wired.Host && !slices.Contains(found, next) {
				found = append(found, next)
			}
		}
	}
	return found
}

// reachable is the source's own mesh and, if that has a way to the RP, all else that has.
// A host on the air counts as part of the mesh that it has selected, and must select one if any is in range.
func reachable(lab *testbed.Network, source packet.Node) map[packet.Node]int {
	network := lab.Medium.Wired()
	place := func(n packet.Node) (mesh []packet.Node, onWires bool) {
		if !network.HasRadio(n) {
			return nil, reachesRP(network, n)
		}
		if network.Station(n).Role == wired.Host {
			inRange := slices.DeleteFunc(lab.Medium.Neighbours(nil, n), func(o packet.Node) bool { return network.Station(o).Role == wired.Host })
			if len(inRange) == 0 {
				return nil, false
			}
			n = inRange[max(slices.Index(inRange, lab.StateOf(n).Upstream), 0)]
		}
		mesh = meshFrom(lab, n)
		return mesh, slices.ContainsFunc(mesh, func(o packet.Node) bool { return serves(network, o) })
	}
	own, wiredSource := place(source)
	found := map[packet.Node]int{}
	for _, n := range lab.Nodes() {
		if mesh, onWires := place(n); wiredSource && onWires || len(mesh) > 0 && slices.Contains(own, mesh[0]) {
			found[n] = 0
		}
	}
	return found
}

// prefixOf is the prefix of a mesh node's autoconfigured address, if it has one.
func prefixOf(lab *testbed.Network, n packet.Node) netip.Prefix {
	text, _, _ := strings.Cut(lab.StateOf(n).Detail, " ")
	address, _ := netip.ParseAddr(text)
	prefix, _ := address.Prefix(64)
	return prefix
}

// checkPathsToGateways is prefix continuity itself (IV.A).
func checkPathsToGateways(t *testing.T, lab *testbed.Network, w *testbed.World) {
	network := lab.Medium.Wired()
	for _, n := range lab.Nodes() {
		if !network.HasRadio(n) || network.Station(n).Role == wired.Host {
			continue
		}
		prefix := prefixOf(lab, n)
		if hasGateway := slices.ContainsFunc(meshFrom(lab, n), func(o packet.Node) bool { return serves(network, o) }); hasGateway != prefix.IsValid() {
			t.Errorf("%s has the prefix %s, and a gateway within reach is %v", lab.Medium.Name(n), prefix, hasGateway)
		}
		if !prefix.IsValid() || !w.Session.Params.PrefixMesh.Continuity {
			continue
		}
		for at, hops := n, 0; network.Station(at).Prefix != prefix; hops++ {
			next := lab.StateOf(at).Upstream
			if hops > len(lab.Nodes()) || !slices.Contains(lab.Medium.Neighbours(nil, at), next) || prefixOf(lab, next) != prefix {
				t.Fatalf("the path of %s leaves %s after %s: %+v", lab.Medium.Name(n), prefix, lab.Medium.Name(at), lab.StateOf(at))
			}
			at = next
		}
	}
}
