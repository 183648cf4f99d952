package basestation_test

import (
	"fmt"
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/cellassist/basestation"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/membership"
)

var group = netip.MustParseAddr("239.1.1.1")

// bench drives a network with no radio behind it. Terminal n is named tn, and members answer queries.
type bench struct {
	queue   clock.Queue
	network *basestation.Network
	fixes   []cell.Fix
	members map[packet.Node]bool
	plans   []cell.Plan
	// refreshes counts the Instr_MQuery messages with the R flag, and crowded those with C.
	refreshes, crowded int
}

func newBench(change func(*basestation.Config), places ...geo.Point) *bench {
	b := &bench{members: map[packet.Node]bool{}}
	cfg := basestation.Config{Group: group, Site: cell.Site{Radius: 1000}, Params: params.DefaultCellularAssisted(), RadioRange: 250}
	if change != nil {
		change(&cfg)
	}
	for i, at := range places {
		b.fixes = append(b.fixes, cell.Fix{Node: packet.Node(i + 1), Name: fmt.Sprint("t", i+1), Position: at})
	}
	b.network = basestation.New(&b.queue, b, cfg)
	b.network.Locate(b.fixes)
	return b
}

func line(xs ...float64) (places []geo.Point) {
	for _, x := range xs {
		places = append(places, geo.Point{X: x})
	}
	return places
}

func fixedZone(radius float64) func(*basestation.Config) {
	return func(cfg *basestation.Config) { cfg.Params.MZoneRadius = radius }
}

func (b *bench) Apply(plan cell.Plan) { b.plans = append(b.plans, plan) }

func (b *bench) Downlink(to packet.Node, p packet.IP) {
	if _, isQuery := membership.ParseQuery(p); isQuery && b.members[to] {
		clock.After(&b.queue, 0, func() { b.join(to) })
	}
	if m, _ := cellassist.Parse(p); m.Type == cellassist.InstrMQuery {
		if m.Has(cellassist.Refresh) {
			b.refreshes++
		}
		if m.Has(cellassist.Crowded) {
			b.crowded++
		}
	}
}

func (b *bench) join(nodes ...packet.Node) {
	for _, n := range nodes {
		b.members[n] = true
		b.network.Uplink(n, membership.BuildReport(nil, n, membership.Change{Group: group, Join: true}))
	}
}

func (b *bench) inform(from packet.Node, kind cellassist.Type, hops uint8) {
	w := packet.Writer{Family: packet.IPv4}
	m := cellassist.Message{Type: kind, Hops: hops, Group: group}
	m.Encode(&w)
	header := packet.Header{Src: from.IPv4(), Dst: packet.BaseStation.IPv4(), TTL: 1}
	b.network.Uplink(from, packet.BuildUDP(nil, header, cellassist.Port, w.Bytes))
}

func (b *bench) run(seconds int) {
	for range seconds {
		b.queue.RunUntil(b.queue.Now() + time.Second)
		b.network.Locate(b.fixes)
	}
}

// plan is the plan in force, in a line.
func (b *bench) plan() string {
	s := b.network.Snapshot()
	return fmt.Sprint(s.Mode, " ", s.MZoneRadius, " ", s.Gateways, " ", s.Unicast)
}

func (b *bench) reason() string { return b.plans[len(b.plans)-1].Reason }
