package resolve

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// Session resolves a session on the roster's topology.
func (r *Roster) Session(session *v1alpha1.MulticastSession, protocols registry.Protocols, traces *Traces) (scenario.Session, error) {
	s := &scope{Roster: r, object: Ref(v1alpha1.KindMulticastSession, session)}
	spec := &session.Spec
	group, err := netip.ParseAddr(spec.Group)
	if (err != nil || !group.IsMulticast()) && !spec.ChecksOnly() {
		s.problems.Invalid(s.object, "spec.group", "%q is not a multicast address", spec.Group)
	}
	s.checkBounds(spec)
	s.checkExternalPayloads(spec)
	parameters := s.checkProtocol(spec, protocols)
	s.checkBreakdowns(spec.Expect)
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
		MeasureFrom: orZero(spec.MeasureFrom), Members: s.members(spec.Members),
		Explain: slices.ContainsFunc(spec.Expect, func(e v1alpha1.Expectation) bool { return e.Metric.NeedsExplanation() }),
	}
	s.addSources(&resolved, spec.Sources, traces)
	resolved.Checks = s.checks(spec)
	resolved.AsPublished = ptr.Deref(spec.AsPublished, false)
	if resolved.AsPublished {
		resolved.Params = resolved.Params.AsPublished()
	}
	s.checkSeeds(spec)
	resolved.Bounds = verdict.Bounds(spec.Expect)
	return resolved, s.problems.Err()
}

func (s *scope) checkSeeds(spec *v1alpha1.MulticastSessionSpec) {
	topology := &s.topology.Spec
	if topology.SeedCount() > 1 && spec.Duration == nil {
		s.problems.Invalid(s.object, "spec.duration", "is needed, because RadioTopology %s has %d seeds, and each run must end before the next", spec.Topology, topology.SeedCount())
	}
	if topology.Seed+int64(topology.SeedCount()-1) < topology.Seed {
		s.problems.Invalid(Ref(v1alpha1.KindRadioTopology, s.topology), "spec.seed", "is too large for %d seeds to follow from it", topology.SeedCount())
	}
}

// checkBreakdowns makes sure of the reasons and causes in metrics, which the schema leaves open.
func (s *scope) checkBreakdowns(expect []v1alpha1.Expectation) {
	for i, e := range expect {
		if !e.Metric.IsBreakdown() || slices.Contains(results.Breakdowns(), e.Metric) {
			continue
		}
		family, name, _ := strings.Cut(string(e.Metric), ".")
		var known []string
		for _, metric := range results.Breakdowns() {
			if other, isKin := strings.CutPrefix(string(metric), family+"."); isKin {
				known = append(known, other)
			}
		}
		hint := cmp.Or(problem.DidYouMean(name, known), "; it has "+strings.Join(known, ", "))
		s.problems.Invalid(s.object, fmt.Sprintf("spec.expect[%d].metric", i), "%s has no %q%s", family, name, hint)
	}
}

// GroupIsFree fails if one of the sessions that came before this one has its group on its topology.
func GroupIsFree(session *v1alpha1.MulticastSession, before []*v1alpha1.MulticastSession) error {
	var problems problem.List
	group, _ := netip.ParseAddr(session.Spec.Group)
	for _, other := range before {
		otherGroup, _ := netip.ParseAddr(other.Spec.Group)
		if group.IsValid() && otherGroup == group && other.Namespace == session.Namespace && other.Spec.Topology == session.Spec.Topology && other.Name != session.Name {
			problems.Invalid(Ref(v1alpha1.KindMulticastSession, session), "spec.group",
				"MulticastSession %s already uses %s on RadioTopology %s: give each session its own group", other.Name, group, session.Spec.Topology)
			break
		}
	}
	return problems.Err()
}
