package resolve

import (
	"cmp"
	"fmt"
	"time"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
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
	// These fill a packet of 1500 bytes. The schema holds the bound for IPv4.
	maxPayloadBytes4 = 1472
	maxPayloadBytes6 = 1452
	// leastExternalPayload holds a packet's number. Without it a router could not tell one packet from the last.
	leastExternalPayload = 2
	// MaxStays bounds a session's memberships, and also its streams, once its entries are expanded.
	MaxStays = 1_000_000
)

func (s *scope) members(entries []v1alpha1.Member) []scenario.Membership {
	var members []scenario.Membership
	for i, entry := range entries {
		field := fmt.Sprintf("spec.members[%d]", i)
		stay := scenario.Membership{Join: orZero(entry.Join), Leave: orZero(entry.Leave)}
		if entry.Churn != nil {
			stay.Churn = &scenario.Churn{Stay: entry.Churn.Stay.Duration, Away: entry.Churn.Away.Duration}
		}
		for _, node := range s.picked(field, entry.Who, entry.Pick) {
			stay.Node = node
			members = append(members, stay)
		}
		if len(members) > MaxStays {
			s.problems.Invalid(s.object, field, "takes the session past the limit of %d joins", MaxStays)
			break
		}
	}
	return members
}

func (s *scope) addSources(session *scenario.Session, entries []v1alpha1.Source, traces *Traces) {
	for i, entry := range entries {
		field := fmt.Sprintf("spec.sources[%d]", i)
		source := sourceAtRate(entry)
		perSecond := source.PacketsPerSecond
		if entry.Trace != nil {
			source, perSecond = s.tracedSource(field, entry, session, traces)
		}
		if session.Group.Is6() && source.PayloadBytes > maxPayloadBytes6 {
			s.problems.Invalid(s.object, field+".payloadBytes", "must be at most %d for an IPv6 group", maxPayloadBytes6)
		}
		nodes := []packet.Node{packet.BaseStation}
		if !ptr.Deref(entry.Cell, false) {
			nodes = s.picked(field, entry.Who, entry.Pick)
		}
		for n, node := range nodes {
			own := source
			own.Node = node
			if !source.Poisson {
				own.Start += time.Duration(float64(time.Second) * float64(n) / (perSecond * float64(len(nodes))))
			}
			session.Sources = append(session.Sources, own)
		}
		if len(session.Sources) > MaxStays {
			s.problems.Invalid(s.object, field, "takes the session past the limit of %d streams", MaxStays)
			break
		}
	}
}

func (s *scope) checkExternalPayloads(spec *v1alpha1.MulticastSessionSpec) {
	for i, entry := range spec.Sources {
		if spec.Protocol == registry.External && ptr.Deref(entry.PayloadBytes, defaultPayloadBytes) < leastExternalPayload {
			s.problems.Invalid(s.object, fmt.Sprintf("spec.sources[%d].payloadBytes", i),
				"must be at least %d with protocol External: those bytes number the packet, so that your router can tell it from the last", leastExternalPayload)
		}
	}
}

func sourceAtRate(entry v1alpha1.Source) scenario.Source {
	source := scenario.Source{
		PacketsPerSecond: ptr.Deref(entry.PacketsPerSecond, defaultPacketsPerSecond), PayloadBytes: int(ptr.Deref(entry.PayloadBytes, defaultPayloadBytes)),
		Start: orZero(entry.Start), Stop: orZero(entry.Stop), Poisson: entry.Arrivals == v1alpha1.ArrivalsPoisson,
	}
	if bursts := entry.Bursts; bursts != nil {
		source.Bursts = &scenario.Bursts{
			Length: bursts.Length.Duration, Gap: bursts.Gap.Duration, Distribution: cmp.Or(scenario.Distribution(bursts.Distribution), scenario.Exponential),
		}
	}
	return source
}
