package controllers

import (
	"fmt"
	"maps"
	"time"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// A finished session runs again when a digest differs from the one in its status. So what a release digested must
// keep its digest for ever, and a new input counts only in the labs that have it.

// digests sum up a lab. Each of the first three covers all that the one before it does.
type digests struct {
	// air is what no run can go on without.
	air string
	// setup is all but positions and links, which can be edited under a run.
	setup  string
	inputs string
	// config is of the ConfigMaps that templates use, and is empty if they use none.
	config string
}

func (l *labObjects) digests() digests {
	spec := l.topology.Spec
	links := spec.Links
	spec.Links, spec.ReleasePods = nil, nil
	specs, positions := map[string]v1alpha1.TerminalSpec{}, map[string]v1alpha1.Point{}
	for _, terminal := range l.terminals {
		one := terminal.Spec
		positions[terminal.Name], one.Position = one.Position, nil
		specs[terminal.Name] = one
	}
	var d digests
	d.air = workload.Digest(spec.Seed, spec.Radio, spec.Cell, fmt.Sprint(l.problems.Err()))
	if len(spec.Channels) > 0 {
		d.air = workload.Digest(d.air, spec.Channels)
	}
	d.setup = workload.Digest(d.air, spec, specs, l.files.digests)
	d.inputs = workload.Digest(d.setup, links, positions)
	configs := maps.Clone(l.programs)
	maps.DeleteFunc(configs, func(_, digest string) bool { return digest == "" })
	if len(configs) > 0 {
		d.config = workload.Digest(configs)
	}
	return d
}

// runDigests are what a run records: see v1alpha1.CurrentRun.
type runDigests struct{ setup, inputs string }

// digestRun sets what a run would record if it began now, and what a release that ignored templates' ConfigMaps would have.
func (t *turn) digestRun() {
	own := sessionDigest(t.session, &t.resolved, len(t.problems) > 0)
	if t.baseline != nil {
		own = workload.Digest(own, t.baseline.Figures)
	}
	if names := resolve.SessionConfigMapNames(t.session); len(names) > 0 && t.lab != nil {
		own = workload.Digest(own, t.lab.sessionFiles.digestsOf(names))
	}
	t.former = runDigests{setup: workload.Digest(own, t.digests.setup), inputs: workload.Digest(own, t.digests.inputs)}
	t.runDigests = t.former
	if config := t.digests.config; config != "" {
		t.runDigests = runDigests{setup: workload.Digest(t.setup, config), inputs: workload.Digest(t.inputs, config)}
	}
	if t.seedCount() > 1 { // All its seeds must be of one experiment.
		t.setup = t.inputs
	}
	if t.session.Spec.Duration != nil {
		return
	}
	// It has no verdict to spoil, so terminals may come and go under it.
	t.setup = workload.Digest(own, t.digests.air)
	if t.lab != nil && t.lab.topology.Status.Build != "" { // A new build replaces its medium, which is no fault.
		t.setup = workload.Digest(t.setup, t.lab.topology.Status.Build)
	}
	t.former.setup = t.setup
}

// adopt takes the ConfigMaps to be as they were for a run that did not record them, so that an upgrade repeats nothing.
func (t *turn) adopt() {
	run := t.session.Status.Run
	if run == nil {
		return
	}
	if run.Setup == t.former.setup {
		run.Setup = t.setup
	}
	if run.Inputs == t.former.inputs {
		run.Inputs = t.inputs
	}
}

// withFormerDefaults writes out the values that a release's CRD filled in, wherever leaving them out still means them.
func withFormerDefaults(spec v1alpha1.MulticastSessionSpec) v1alpha1.MulticastSessionSpec {
	if ptr.Deref(spec.AsPublished, false) {
		return spec
	}
	if spec.HOMRP != nil && params.On(spec.HOMRP.CrowdControl) {
		spec.HOMRP = new(spec.HOMRP.WithTimers())
	}
	if spec.MRDC != nil && spec.MRDC.MissedPackets == 0 && params.On(spec.MRDC.Probes) {
		spec.MRDC = spec.MRDC.DeepCopy()
		spec.MRDC.MissedPackets = 3
	}
	return spec
}

// sessionDigest includes who is picked, since that depends on labels, which the lab's digests leave out.
// Its types have the fields that the scenario's had when they were first digested. Any other follows from the spec.
func sessionDigest(session *v1alpha1.MulticastSession, resolved *scenario.Session, troubled bool) string {
	type member struct {
		Node        packet.Node
		Join, Leave time.Duration
	}
	type source struct {
		Node             packet.Node
		PacketsPerSecond float64
		PayloadBytes     int
		Start, Stop      time.Duration
	}
	type check struct {
		Name        string
		Node        packet.Node
		At, Timeout time.Duration
		Command     []string
		Container   string
	}
	var members []member
	for _, m := range resolved.Members {
		members = append(members, member{m.Node, m.Join, m.Leave})
	}
	var sources []source
	for _, s := range resolved.Sources {
		sources = append(sources, source{s.Node, s.PacketsPerSecond, s.PayloadBytes, s.Start, s.Stop})
	}
	var checks []check
	for _, c := range resolved.Checks {
		checks = append(checks, check{c.Name, c.Node, c.At, c.Timeout, c.Command, c.Container})
	}
	digest := workload.Digest(withFormerDefaults(session.Spec), members, sources, troubled)
	if len(checks) > 0 {
		digest = workload.Digest(digest, checks)
	}
	return digest
}
