package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/traffic"
	"github.com/hoplab/hoplab/protocol/packet"
)

// checkWhole refuses an input that would pass only because there is nothing in it to run.
func (p *preparation) checkWhole() {
	for _, session := range p.objects.Sessions {
		object := resolve.Ref(v1alpha1.KindMulticastSession, session)
		const remedy = "virtual time runs no programs; use --local, or a cluster"
		if len(session.Spec.Checks) > 0 && !p.runsPrograms() {
			p.problems.Invalid(object, "spec.checks", "cannot be run, because %s", remedy)
		}
		if session.Spec.Protocol == registry.External && !p.runsPrograms() {
			p.problems.Invalid(object, "spec.protocol", "External leaves the forwarding to your programs, and %s", remedy)
		}
		if session.Spec.Duration == nil && !p.ValidateOnly && !p.Endless {
			p.problems.Invalid(object, "spec.duration", "is needed, because a run in a sweep or in virtual time must end; set it, or give one such as --duration 60s")
		}
	}
	switch {
	case len(p.problems) > 0 || p.Partial:
	case len(p.Labs) == 0:
		p.problems.Invalid(problem.Object{}, "", "the input has no RadioTopology, Terminal or MulticastSession; `hoplab init` writes an experiment to start from")
	case len(p.objects.Sessions) == 0 && !p.ValidateOnly:
		p.problems.Invalid(problem.Object{}, "", "the input has no MulticastSession, so there is nothing to run")
	}
}

func (p *preparation) runsPrograms() bool { return p.Programs || p.ValidateOnly }

// warn notes what is valid but is unlikely to be meant.
func (p *preparation) warn() {
	for _, key := range sortedKeys(p.traces) {
		p.Readings = append(p.Readings, p.traces[key].Readings()...)
		p.SharedMovement = append(p.SharedMovement, p.traces[key].SharedMovement()...)
		p.warnOfFiles(p.traces[key])
	}
	for _, name := range sortedKeys(p.Traces) {
		switch file := p.Traces[name]; {
		case !p.read[name]:
			p.Warnings = append(p.Warnings, problem.Problem{File: file.Name, Cause: fmt.Sprintf("not used, because no trace names ConfigMap %q", name)})
		case file.Size() > manifest.MaxConfigMapBytes:
			p.Warnings = append(p.Warnings, problem.Problem{File: file.Name, Cause: "past the limit of 1 MiB for a ConfigMap; for a cluster, " + manifest.GzipAdvice})
		}
	}
	for _, lab := range p.Labs {
		for i, session := range lab.Sessions {
			p.warnOfSession(session)
			p.warnBeyondDesign(lab, i)
			p.warnOfUnmeteredCell(lab, session)
			p.warnOfSilentTraces(lab, i)
		}
		p.warnOfStreamsInStep(lab)
		p.warnOfWrappingNumbers(lab)
		p.warnOfAbsentees(lab)
		p.warnOfSharedEnergy(lab)
		p.warnOfChannelDefaults(lab)
		p.warnOfLevelledRanges(lab)
	}
}

func (p *preparation) warnOfFiles(traces *resolve.Traces) {
	for _, cause := range traces.Warnings() {
		warning := problem.Problem{Cause: cause}
		if !slices.Contains(p.Warnings, warning) {
			p.Warnings = append(p.Warnings, warning)
		}
	}
}

func (p *preparation) warnOfSession(session *v1alpha1.MulticastSession) {
	object, spec := resolve.Ref(v1alpha1.KindMulticastSession, session), &session.Spec
	p.Warnings = append(p.Warnings, resolve.UnreadParameters(session, p.Protocols)...)
	tooLate := func(at *params.Duration, field string, index int) {
		if at != nil && spec.Duration != nil && at.Duration >= spec.Duration.Duration {
			p.Warnings.Invalid(object, fmt.Sprintf(field, index), "%v never comes, because the session ends at %v", at, spec.Duration)
		}
	}
	for i, member := range spec.Members {
		tooLate(member.Join, "spec.members[%d].join", i)
	}
	for i, source := range spec.Sources {
		tooLate(source.Start, "spec.sources[%d].start", i)
	}
	stopsInWarmUp := func(s v1alpha1.Source) bool { return s.Stop != nil && s.Stop.Duration <= spec.MeasureFrom.Duration }
	for i, source := range spec.Sources {
		if spec.MeasureFrom != nil && stopsInWarmUp(source) {
			p.Warnings.Invalid(object, fmt.Sprintf("spec.sources[%d].stop", i), "is not after measureFrom, so none of these packets is counted")
		}
	}
	if len(spec.Members) == 0 && !p.runsPrograms() {
		p.Warnings.Invalid(object, "spec.members", "there are none, and only --local and a cluster run programs that could join")
	}
	if len(spec.Sources) == 0 && !p.runsPrograms() {
		p.Warnings.Invalid(object, "spec.sources", "there are none, and only --local and a cluster run programs that could send")
	}
}

// warnOfSilentTraces notes a source whose trace begins too late, as one does whose times are in a smaller unit than it says.
func (p *preparation) warnOfSilentTraces(lab *Lab, i int) {
	session := &lab.Scenario.Sessions[i]
	for _, source := range session.Sources {
		startsInTime := session.Duration == 0 || source.Start < session.Duration
		if source.Trace == "" || !startsInTime {
			continue
		}
		if _, _, sends := traffic.NewStream(session, source, nil).Next(); !sends {
			p.Warnings.Invalid(resolve.Ref(v1alpha1.KindMulticastSession, lab.Sessions[i]), "spec.sources",
				"a trace sends nothing, because its first row is at %v, and its source has stopped by then", session.Traces[source.Trace][0].At)
			return
		}
	}
}

// warnOfAbsentees notes members and sources that their movement file keeps out of the whole of a session.
func (p *preparation) warnOfAbsentees(lab *Lab) {
	for i, session := range lab.Scenario.Sessions {
		never := func(n packet.Node) bool {
			if n == packet.BaseStation || session.Duration == 0 {
				return false
			}
			present, until := lab.Scenario.Topology.Terminal(n).Mobility.Presence(0)
			return !present && until >= session.Duration
		}
		object := resolve.Ref(v1alpha1.KindMulticastSession, lab.Sessions[i])
		if j := slices.IndexFunc(session.Sources, func(s scenario.Source) bool { return never(s.Node) }); j >= 0 {
			p.Warnings.Invalid(object, "spec.sources", "%s sends nothing, because %s", lab.Scenario.Topology.Terminal(session.Sources[j].Node).Name, lab.whyAbsent(session.Sources[j].Node))
		}
		if len(session.Members) > 0 && !slices.ContainsFunc(session.Members, func(m scenario.Membership) bool { return !never(m.Node) }) {
			first := slices.MinFunc(session.Members, func(a, b scenario.Membership) int { return cmp.Compare(lab.entersAt(a.Node), lab.entersAt(b.Node)) })
			p.Warnings.Invalid(object, "spec.members", "none enters before the session ends; the first would be %s, but %s", lab.Scenario.Topology.Terminal(first.Node).Name, lab.whyAbsent(first.Node))
		}
	}
}

// entersAt is for a terminal that is absent at first.
func (l *Lab) entersAt(n packet.Node) time.Duration {
	_, until := l.Scenario.Topology.Terminal(n).Mobility.Presence(0)
	return until
}

func (l *Lab) whyAbsent(n packet.Node) string {
	enters := l.entersAt(n)
	if enters == mobility.Forever {
		return "its movement file has it leave before the time of trace.offset"
	}
	offset := enters
	if model := l.Terminals[l.Scenario.Topology.Index(n)].Spec.Mobility; model != nil && model.Trace != nil && model.Trace.Offset != nil {
		offset += model.Trace.Offset.Duration
	}
	return fmt.Sprintf("its movement file has it enter at %v, after the session ends: to start there, set trace.offset to %v", enters, offset)
}
