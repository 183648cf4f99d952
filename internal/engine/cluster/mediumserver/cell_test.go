//go:build linux

package mediumserver

import (
	"slices"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/membership"
)

// street has a gateway in the MZONE, a relay and a viewer.
func street(t *testing.T) (*rig, operatorapi.Run) {
	topology := chain(radio.Dot11b, 3)
	topology.Cell = &cell.Site{Radius: 1000}
	run := stream("a", 3, 0)
	run.Session.Protocol, run.Session.Sources[0].Node = "CellularAssisted", packet.BaseStation
	run.Session.Members = append(run.Session.Members, scenario.Membership{Node: 1})
	run.Session.Params.CellularAssisted = new(params.DefaultCellularAssisted())
	run.Session.Params.CellularAssisted.MZoneRadius = 100
	return newRig(t, brisk, topology), run
}

// listener is a cellular network that only passes on who it hears of.
type listener struct{ located, joined chan packet.Node }

func offer(to chan packet.Node, n packet.Node) {
	select {
	case to <- n:
	default:
	}
}

func (l listener) Locate(fixes []cell.Fix) {
	for _, fix := range fixes {
		offer(l.located, fix.Node)
	}
}

func (l listener) Uplink(from packet.Node, p packet.IP) {
	if changes, _ := membership.ParseReport(p); len(changes) == 1 && changes[0].Join && changes[0].Group == group4 {
		offer(l.joined, from)
	}
}

func (r *rig) viewerDelivered() (count int64) {
	_ = r.server.Do(r.Context(), func(m *medium.Medium, _ clock.Clock) {
		for _, member := range m.Sessions()[0].Results().Members {
			if member.Name == "t-3" {
				count = member.Delivered
			}
		}
	})
	return count
}

func TestDataFollowsTheLastPlanAndANewOperatorIsToldWhoIsThere(t *testing.T) {
	t.Parallel()
	r, run := street(t)
	r.startSidecars()
	r.apply(run)
	r.awaitRun("a", "a gateway", func(s *operatorapi.RunStatus) bool {
		return s.Plan != nil && slices.Equal(s.Plan.Gateways, []packet.Node{1})
	})
	eventually(t, "the tree", func() bool { return r.viewerDelivered() > 0 })

	r.stopClient()
	before := r.viewerDelivered()
	eventually(t, "data with no operator", func() bool { return r.viewerDelivered() > before+30 })

	heard, made := listener{make(chan packet.Node, 3), make(chan packet.Node, 2)}, make(chan operatorapi.Cell, 1)
	r.newNetwork = func(c operatorapi.Cell) cell.Network { made <- c; return heard }
	r.startClient()
	status := r.apply(run)
	if c := <-made; !c.Resumed || !slices.Equal(c.Plan.Gateways, []packet.Node{1}) || c.Run.ID != "a" {
		t.Errorf("the new network was made from %+v", c)
	}
	got := []packet.Node{<-heard.located, <-heard.located, <-heard.located, <-heard.joined, <-heard.joined}
	if !slices.Equal(got, []packet.Node{1, 2, 3, 1, 3}) {
		t.Errorf("located three and then joined two: %v", got)
	}
	if d := status.Run("a").Disturbances; len(d) != 1 || d[0].Kind != life.OperatorAway || d[0].Until <= d[0].At {
		t.Errorf("disturbances: %+v", d)
	}
}

func TestARunThatUsesTheCellWaitsForTheOperator(t *testing.T) {
	t.Parallel()
	r, run := street(t)
	r.apply(run)
	r.stopClient()
	eventually(t, "the operator to go", func() (gone bool) {
		r.inLoop(func(l *loop) { gone = l.operator == nil })
		return gone
	})
	r.startSidecars()
	r.startClient()
	eventually(t, "every terminal", func() bool {
		status, _ := r.client.Status()
		if status.ClockRunning && status.Runs[0].Phase != operatorapi.Waiting {
			t.Fatalf("it started with an operator that only listens: %+v", status.Runs[0])
		}
		return status.ClockRunning
	})
	r.apply(run)
	r.awaitRun("a", "deliveries", delivered(1))
}
