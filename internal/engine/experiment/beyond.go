package experiment

import (
	"math"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/membership"
)

// The limits of two published designs at 2 Mbit/s, as their pages in docs/protocols measure them.
const (
	amrouteMembers = 50
	smfNeighbours  = 150
)

// warnBeyondDesign notes what a session asks of its protocol that the design cannot give.
func (p *preparation) warnBeyondDesign(lab *Lab, i int) {
	topology, session := &lab.Scenario.Topology, &lab.Scenario.Sessions[i]
	warn := func(field, format string, args ...any) {
		p.Warnings.Invalid(resolve.Ref(v1alpha1.KindMulticastSession, lab.Sessions[i]), field, format, args...)
	}
	plan := wired.Plan{Wires: topology.Wires}
	for _, t := range topology.Terminals {
		plan.Stations = append(plan.Stations, t.Station())
	}
	network := wired.NewNetwork(plan)
	var members, sources []packet.Node
	for _, stay := range session.Members {
		members = append(members, stay.Node)
	}
	for _, source := range session.Sources {
		sources = append(sources, source.Node)
	}
	definition, _ := p.Protocols.Lookup(session.Protocol)
	for _, n := range slices.Concat(sources, members) {
		if definition.Paths == protocol.AdHoc && !network.HasRadio(n) {
			warn("spec.protocol", "%s does not use wires, and %s has no radio; MoSReM, PrefixMesh, PIM and HomeAgent use them", session.Protocol, lab.Scenario.Topology.Terminal(n).Name)
			break
		}
	}
	usesPIM := session.Protocol == "PIM" || session.Protocol == "HomeAgent" || session.Protocol == "PrefixMesh" && len(topology.Wires) > 0
	if j := slices.IndexFunc(sources, func(n packet.Node) bool { return !network.HasWire(n) }); j >= 0 && usesPIM && membership.IsSourceSpecific(session.Group) {
		warn("spec.group", "is source-specific, so PIM cannot carry the packets of %s, which has no wire; use a group such as 239.1.1.1", lab.Scenario.Topology.Terminal(sources[j]).Name)
	}
	air := topology.UsualRadio()
	switch speed := air.RateMbps / 2; {
	case air.Standard == radio.Ideal:
	case session.Protocol == "AMRoute":
		slices.Sort(members)
		if most, limit := mostWithin(topology, slices.Compact(members), 2*air.Range), amrouteMembers*math.Sqrt(speed); float64(most) > limit {
			warn("spec.members", "%d members share the air, and AMRoute's tunnels overload it beyond about %.0f", most, limit)
		}
	case session.Protocol == "SMF":
		var all []packet.Node
		for _, t := range topology.Terminals {
			all = append(all, t.Node)
		}
		interval := params.Or(session.Params.SMF, params.DefaultSMF).HelloInterval.Seconds() / params.DefaultSMF().HelloInterval.Seconds()
		if most, limit := mostWithin(topology, all, air.Range), smfNeighbours*math.Sqrt(speed*interval); float64(most) > limit {
			warn("spec.protocol", "a terminal has %d neighbours, and SMF's HELLOs overload the air beyond about %.0f", most-1, limit)
		}
	}
}

// mostWithin is the most of the terminals that start within a distance of one of them. Of many, it tries a sample.
func mostWithin(topology *scenario.Topology, nodes []packet.Node, distance float64) (most int) {
	const sample = 200
	places := make([]geo.Point, len(nodes))
	for i, n := range nodes {
		t := topology.Terminal(n)
		places[i] = mobility.NewTrack(t.Mobility, topology.Seed, t.Name).At(0)
	}
	for i := 0; i < len(places); i += len(places)/sample + 1 {
		count := 0
		for _, other := range places {
			if places[i].DistanceSquared(other) <= distance*distance {
				count++
			}
		}
		most = max(most, count)
	}
	return most
}
