package record

import (
	"math"
	"slices"

	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

func layoutOf(m *medium.Medium) Layout {
	topology := m.Topology()
	radio := topology.Radio.WithDefaults()
	layout := Layout{Standard: string(radio.Standard), Range: radio.Range, Seed: topology.Seed, Terminals: make([]Terminal, len(topology.Terminals))}
	if site := topology.Cell; site != nil {
		layout.Cell = &Cell{X: site.Position.X, Y: site.Position.Y, Radius: site.Radius}
	}
	for i := range topology.Terminals {
		t := &topology.Terminals[i]
		layout.Terminals[i] = Terminal{Node: t.Node, Name: t.Name, Role: t.Role, Range: t.Range, NoRadio: !m.Wired().HasRadio(t.Node)}
	}
	if len(topology.Channels) > 0 {
		addChannels(&layout, topology)
	}
	layout.ListsLinks = listsLinks(topology)
	for _, o := range topology.Obstacles {
		var wall []float64
		for _, p := range o.Points {
			wall = append(wall, p.X, p.Y)
		}
		layout.Walls = append(layout.Walls, wall)
		loss := new(o.LossDB)
		if o.Blocks {
			loss = nil
		}
		layout.WallLossDB = append(layout.WallLossDB, loss)
	}
	for _, wire := range topology.Wires {
		layout.Wires = append(layout.Wires, [2]packet.Node{wire.A, wire.B})
	}
	for _, f := range topology.Faults {
		what := cutPart(f) + " from " + m.Name(f.Between[0]) + " to " + m.Name(f.Between[1])
		if f.Cell {
			what = "the cell"
		} else if f.Terminal != packet.NoNode {
			what = m.Name(f.Terminal)
		}
		layout.Faults = append(layout.Faults, Fault{At: f.At.Milliseconds(), Until: f.Until.Milliseconds(), What: what})
	}
	return layout
}

func addChannels(layout *Layout, topology *scenario.Topology) {
	for _, channel := range topology.AllChannels() {
		cfg := channel.Radio.WithDefaults()
		layout.Channels = append(layout.Channels, Channel{Name: channel.Name, Standard: string(cfg.Standard), Range: cfg.Range})
	}
	for i := range layout.Terminals {
		t := &layout.Terminals[i]
		if t.NoRadio {
			continue
		}
		for _, id := range topology.Terminals[i].Radios() {
			t.Radios = append(t.Radios, int(id-packet.MainChannel))
		}
	}
}

func cutPart(f scenario.Fault) string {
	switch {
	case f.SparesRadio:
		return "the wire"
	case f.SparesWire:
		return "the radio link"
	default:
		return "the link"
	}
}

// sampleOf has all but the time and the sessions.
func sampleOf(m *medium.Medium, backbone map[packet.Node]geo.Point) Sample {
	topology := m.Topology()
	s := Sample{Places: make([]int32, 0, 2*len(topology.Terminals)), CellOut: topology.Cell != nil && !m.CellWorks()}
	for i := range topology.Terminals {
		n := topology.Terminals[i].Node
		for gap := packet.Node(len(s.Places)/2 + 1); gap < n; gap++ {
			s.Places, s.Absent = append(s.Places, 0, 0), append(s.Absent, gap)
		}
		at, laidOut := backbone[n]
		if !laidOut {
			at = m.Position(n)
		}
		s.Places = append(s.Places, tenths(at.X), tenths(at.Y))
		if m.Absent(n) {
			s.Absent = append(s.Absent, n)
		} else if !m.Works(n) {
			s.Down = append(s.Down, n)
		}
	}
	for _, wire := range m.Wired().Plan().Wires {
		if wire.Down {
			s.WiresDown = append(s.WiresDown, [2]packet.Node{wire.A, wire.B})
		}
	}

	if len(topology.Channels) > 0 {
		channels := 1 + len(topology.Channels)
		for i := range packet.Channel(channels) {
			s.HeardOn = append(s.HeardOn, heard(m, packet.MainChannel+i, mostHeard/channels))
		}
		return s
	}
	s.ListsLinks = m.SteeredBeyondTheMap()
	if s.ListsLinks || listsLinks(topology) {
		s.Heard = heard(m, packet.MainChannel, mostHeard)
		return s
	}
	// Links would be most of a recording, so only the pairs for which distance may not decide are kept.
	var neighbours []packet.Node
	except := func(a, b packet.Node) {
		if neighbours = m.Neighbours(neighbours[:0], a); slices.Contains(neighbours, b) {
			s.Linked = append(s.Linked, [2]packet.Node{a, b})
		} else {
			s.Cut = append(s.Cut, [2]packet.Node{a, b})
		}
	}
	for _, link := range m.Links() {
		except(link.A, link.B)
	}
	return s
}

func listsLinks(topology *scenario.Topology) bool {
	air := topology.Radio.WithDefaults()
	return len(topology.Channels) > 0 || air.ErrorLimited || air.HardwareSpreadDB > 0 ||
		air.Fading.M > 0 || air.Shadowing.SigmaDB > 0 || len(topology.Obstacles) > 0 || air.HasPower() && air.MulticastRateMbps != air.RateMbps ||
		slices.ContainsFunc(topology.Terminals, func(t scenario.Terminal) bool { return t.Range > 0 || t.Mobility.LeavesGround() }) ||
		slices.ContainsFunc(topology.Links, func(l radio.Link) bool { return l.OneWay || l.Loss > 0 })
}

// mostHeard bounds the links of one sample. A map with more would be all lines.
const mostHeard = 100_000

func heard(m *medium.Medium, on packet.Channel, most int) (triples []uint16) {
	for _, t := range m.Topology().Terminals {
		if len(triples) >= 3*most {
			break
		}
		for to, quality := range m.Qualities(t.Node, on) {
			triples = append(triples, uint16(t.Node), uint16(to), uint16(max(math.Round(100*quality), 1)))
		}
	}
	return triples
}

func tenths(metres float64) int32 {
	return int32(min(max(math.Round(metres*10), math.MinInt32), math.MaxInt32))
}
