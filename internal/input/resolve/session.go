package resolve

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// What a source's absent fields mean.
const (
	defaultPacketsPerSecond = 10
	defaultPayloadBytes     = 512
)

const (
	// maxPayloadBytes6 fills a 1500-byte IPv6 packet. The schema holds the bound for IPv4.
	maxPayloadBytes6 = 1452
	// MaxStays bounds a session's memberships, and also its streams, once its entries are expanded.
	MaxStays = 1_000_000
)

// Session resolves a session on the roster's topology.
func (r *Roster) Session(session *v1alpha1.MulticastSession, protocols registry.Protocols) (scenario.Session, error) {
	s := &scope{Roster: r, object: Ref(v1alpha1.KindMulticastSession, session)}
	spec := &session.Spec
	group, err := netip.ParseAddr(spec.Group)
	if err != nil || !group.IsMulticast() {
		s.problems.Invalid(s.object, "spec.group", "%q is not a multicast address", spec.Group)
	}
	parameters := s.checkProtocol(spec, protocols)
	switch {
	case spec.Protocol == "PrefixMesh" && spec.PrefixMesh != nil:
		s.checkPrefixMesh(spec.PrefixMesh)
	case spec.Protocol == "PIM" && spec.PIM != nil:
		s.checkRouter("spec.pim.rendezvousPoint", spec.PIM.RendezvousPoint)
	case spec.Protocol == "HomeAgent" && spec.HomeAgent != nil:
		s.checkRouter("spec.homeAgent.rendezvousPoint", spec.HomeAgent.RendezvousPoint)
		s.checkRouter("spec.homeAgent.agent", spec.HomeAgent.Agent)
	}
	resolved := scenario.Session{
		Name: session.Name, Group: group, Protocol: spec.Protocol, Params: *spec.Blocks.DeepCopy(), Parameters: parameters, Duration: orZero(spec.Duration),
		Members: s.members(spec.Members), Sources: s.sources(spec.Sources, group), Checks: s.checks(spec),
		Explain: slices.ContainsFunc(spec.Expect, func(e v1alpha1.Expectation) bool { return e.Metric.NeedsExplanation() }),
	}
	if resolved.AsPublished = ptr.Deref(spec.AsPublished, false); resolved.AsPublished {
		resolved.Params = resolved.Params.AsPublished()
	}
	return resolved, s.problems.Err()
}

func (s *scope) members(entries []v1alpha1.Member) []scenario.Membership {
	var members []scenario.Membership
	for i, entry := range entries {
		field := fmt.Sprintf("spec.members[%d]", i)
		for _, node := range s.who(field, entry.Who) {
			members = append(members, scenario.Membership{Node: node, Join: orZero(entry.Join), Leave: orZero(entry.Leave)})
		}
		if len(members) > MaxStays {
			s.problems.Invalid(s.object, field, "takes the session past the limit of %d joins", MaxStays)
			break
		}
	}
	return members
}

func (s *scope) sources(entries []v1alpha1.Source, group netip.Addr) []scenario.Source {
	var sources []scenario.Source
	for i, entry := range entries {
		field := fmt.Sprintf("spec.sources[%d]", i)
		rate, size := ptr.Deref(entry.PacketsPerSecond, defaultPacketsPerSecond), int(ptr.Deref(entry.PayloadBytes, defaultPayloadBytes))
		if group.Is6() && size > maxPayloadBytes6 {
			s.problems.Invalid(s.object, field+".payloadBytes", "must be at most %d for an IPv6 group", maxPayloadBytes6)
		}
		nodes := []packet.Node{packet.BaseStation}
		if !ptr.Deref(entry.Cell, false) {
			nodes = s.who(field, entry.Who)
		}
		for n, node := range nodes {
			offset := time.Duration(float64(time.Second) * float64(n) / (rate * float64(len(nodes))))
			sources = append(sources, scenario.Source{
				Node: node, PacketsPerSecond: rate, PayloadBytes: size, Start: orZero(entry.Start) + offset, Stop: orZero(entry.Stop),
			})
		}
		if len(sources) > MaxStays {
			s.problems.Invalid(s.object, field, "takes the session past the limit of %d streams", MaxStays)
			break
		}
	}
	return sources
}

// GroupIsFree fails if one of the sessions that came before this one has its group on its topology.
func GroupIsFree(session *v1alpha1.MulticastSession, before []*v1alpha1.MulticastSession) error {
	var problems problem.List
	group, _ := netip.ParseAddr(session.Spec.Group)
	for _, other := range before {
		otherGroup, _ := netip.ParseAddr(other.Spec.Group)
		if otherGroup == group && other.Namespace == session.Namespace && other.Spec.Topology == session.Spec.Topology && other.Name != session.Name {
			problems.Invalid(Ref(v1alpha1.KindMulticastSession, session), "spec.group",
				"MulticastSession %s already uses %s on RadioTopology %s: give each session its own group", other.Name, group, session.Spec.Topology)
			break
		}
	}
	return problems.Err()
}
