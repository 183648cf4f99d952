// Package testbed tests protocols in virtual time: with scripts that leave a transcript
// of messages, and with the properties that every protocol must have. Package protocoltest is its public face.
package testbed

import (
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The groups that tests use.
var (
	Group4 = netip.MustParseAddr("239.1.1.1")
	Group6 = netip.MustParseAddr("ff05::1234")
)

// Network is an engine with one running session.
type Network struct {
	*virtual.Engine
	Session *medium.Session

	// emptiedAt is when the suite had all members leave, and 0 until then.
	emptiedAt time.Duration
}

// Start starts the session at time 0. Its protocol is a built-in one, or one of those added.
func Start(tb testing.TB, topology scenario.Topology, session scenario.Session, added ...protocol.Definition) *Network {
	tb.Helper()
	return startWith(tb, topology, session, nil, added...)
}

// startWith is Start with a lender, which may be nil.
func startWith(tb testing.TB, topology scenario.Topology, session scenario.Session, l *lender, added ...protocol.Definition) *Network {
	tb.Helper()
	lab := &Network{Engine: virtual.New(topology)}
	for _, n := range lab.Nodes() {
		lab.Medium.Attach(n, strictPort{lab.Terminal(n), l})
	}
	if l != nil {
		l.network = lab
		lab.Medium.Observe(l)
	}
	var err error
	if lab.Medium.Protocols, err = registry.With(slices.DeleteFunc(slices.Clone(added), isBuiltIn)...); err == nil {
		lab.Session, err = lab.Start(session)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return lab
}

// Run advances the clock.
func (l *Network) Run(d time.Duration) { l.Queue.RunUntil(l.Queue.Now() + d) }

// StateOf is a terminal's part in the session.
func (l *Network) StateOf(n packet.Node) protocol.State { return l.State(l.Session.ID(), n) }

// Nodes lists every terminal.
func (l *Network) Nodes() []packet.Node {
	var nodes []packet.Node
	for _, t := range l.Medium.Topology().Terminals {
		nodes = append(nodes, t.Node)
	}
	return nodes
}

// Edit changes a copy of the topology and puts it in force.
func (l *Network) Edit(change func(*scenario.Topology)) {
	topology := *l.Medium.Topology()
	topology.Terminals, topology.Links = slices.Clone(topology.Terminals), slices.Clone(topology.Links)
	topology.Faults = slices.Clone(topology.Faults)
	change(&topology)
	l.Medium.Update(topology)
}

// Hops is the length of the shortest radio path from any of the roots to each terminal that has one.
func (l *Network) Hops(roots ...packet.Node) map[packet.Node]int {
	hops := map[packet.Node]int{}
	for _, root := range roots {
		hops[root] = 0
	}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		for _, next := range l.Medium.Neighbours(nil, queue[0]) {
			if _, found := hops[next]; !found {
				hops[next] = hops[queue[0]] + 1
				queue = append(queue, next)
			}
		}
	}
	return hops
}

// InLoop lists the terminals from which following Upstream leads back to themselves.
func (l *Network) InLoop() []packet.Node {
	nodes := l.Nodes()
	upstream := map[packet.Node]packet.Node{}
	for _, n := range nodes {
		upstream[n] = l.StateOf(n).Upstream
	}
	return slices.DeleteFunc(nodes, func(start packet.Node) bool {
		at := start
		for range len(upstream) {
			if at = upstream[at]; at == start {
				return false
			}
		}
		return true
	})
}
