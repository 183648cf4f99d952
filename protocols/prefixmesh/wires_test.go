package prefixmesh_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// So many joins and prunes take several messages. They must still stand after they have been refreshed,
// and after they would otherwise have expired.
func TestManySourcesStayOnTheirOwnTrees(t *testing.T) {
	const rp, first, last, receiver, sources = 1, 2, 3, 4, 150
	topology := scenario.Topology{Name: "triangle", Seed: 1, Wires: []wired.Wire{{A: rp, B: first}, {A: rp, B: last}, {A: first, B: last}, {A: last, B: receiver}}}
	session := scenario.Session{Name: "test", Protocol: name, Group: testbed.Group6, Members: []scenario.Membership{{Node: receiver}}}
	for n := packet.Node(1); n <= receiver+sources; n++ {
		terminal := scenario.Terminal{Name: fmt.Sprint("t", int(n)), Node: n, Role: wired.Router}
		if n >= receiver {
			terminal.Role = wired.Host
		}
		if topology.Terminals = append(topology.Terminals, terminal); n > receiver {
			topology.Wires = append(topology.Wires, wired.Wire{A: first, B: n})
			session.Sources = append(session.Sources, scenario.Source{Node: n, PacketsPerSecond: 0.2, PayloadBytes: 16, Start: time.Second})
		}
	}
	block := params.DefaultPrefixMesh()
	block.PIM.RendezvousPoint, session.Params.PrefixMesh = "t1", &block
	lab := testbed.Start(t, topology, session)
	lab.Run(20 * time.Second)
	viaRP := &dataAt{node: rp}
	lab.Medium.Observe(viaRP)
	lab.Run(300 * time.Second)
	if totals := lab.Session.Totals(); totals.DeliveryRatio != 1 || totals.Duplicates > 0 || viaRP.frames > 0 {
		t.Errorf("%d packets went by the RP: %+v", viaRP.frames, totals)
	}
}

type dataAt struct {
	medium.Unobservant
	node   packet.Node
	frames int
}

func (d *dataAt) Received(at packet.Node, f *frames.Frame) {
	if at == d.node && f.Label.Kind == frames.Data {
		d.frames++
	}
}
