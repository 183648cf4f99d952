package controllers

import (
	"slices"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/seeds"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// A run on a topology with seeds is given to the medium once for each, and has one number and one verdict.
// The medium has one seed at a time, so the topology's sessions take each seed together, and none joins another.

// seedsDone is also how far the seed of a session's unfinished run is from its topology's.
func seedsDone(session *v1alpha1.MulticastSession) int { return len(session.Status.Seeds) }

func betweenSeeds(session *v1alpha1.MulticastSession) bool {
	return queued(session) && seedsDone(session) > 0
}

func (p *pass) seedCount() int {
	if p.lab == nil {
		return 1
	}
	return p.lab.topology.Spec.SeedCount()
}

// seedDue is the offset of the seed that the medium should have: that of the runs under way, or else the lowest that one waits for.
func seedDue(turns []*turn) int {
	var waiting []int
	for _, t := range turns {
		if t.onMedium() {
			return seedsDone(t.session)
		}
		if queued(t.session) && len(t.problems) == 0 {
			waiting = append(waiting, seedsDone(t.session))
		}
	}
	if len(waiting) == 0 {
		return 0
	}
	return slices.Min(waiting)
}

// labAt is the lab with a later seed. No object on the cluster changes for that.
func (p *pass) labAt(offset int) *labObjects {
	if offset == 0 {
		return p.lab
	}
	if p.reseeded[offset] == nil {
		p.reseeded[offset] = p.lab.withSeed(p.lab.topology.Spec.Seed + int64(offset))
	}
	return p.reseeded[offset]
}

// withSeed places the fleets afresh, but leaves a Terminal that was moved by hand where it is.
func (l *labObjects) withSeed(seed int64) *labObjects {
	topology := *l.topology
	topology.Spec.Seed = seed
	other := &labObjects{topology: &topology, terminals: slices.Clone(l.terminals), protocols: l.protocols, files: l.files}
	first, next := l.fleetsByName(), other.fleetsByName()
	for i, terminal := range l.terminals {
		placed, replaced := first[terminal.Name], next[terminal.Name]
		if placed != nil && replaced != nil && slices.Equal(terminal.Spec.Position, placed.Spec.Position) {
			moved := *terminal
			moved.Spec.Position = replaced.Spec.Position
			other.terminals[i] = &moved
		}
	}
	other.resolve()
	return other
}

func (l *labObjects) fleetsByName() map[string]*v1alpha1.Terminal {
	terminals, _ := resolve.Fleets(l.topology, l.files.Traces) // The lab's problems have the error.
	byName := make(map[string]*v1alpha1.Terminal, len(terminals))
	for _, terminal := range terminals {
		byName[terminal.Name] = terminal
	}
	return byName
}

// endsEachSeed refuses a session that would keep its topology on the first seed for ever.
func endsEachSeed(session *v1alpha1.MulticastSession, count int) error {
	var problems problem.List
	if count > 1 && session.Spec.Duration == nil {
		problems.Invalid(resolve.Ref(v1alpha1.KindMulticastSession, session), "spec.duration", "is needed, because the topology has %d seeds", count)
	}
	return problems.Err()
}

// outOfStep reports whether a run must let other sessions have their seeds first.
func (t *turn) outOfStep() bool {
	return t.seedCount() > 1 && (t.runUnderWay || seedsDone(t.session) != t.seedDue)
}

// finishSeed goes on to the next seed, unless that was the last or the lab has failed.
func (t *turn) finishSeed(ending verdict.Ending) state {
	status := &t.session.Status
	over := t.asItEnded(ending)
	seeds.Add(status, over.seed, ending)
	if seedsDone(t.session) < t.seedCount() && verdict.Reached(ending.Reason) {
		t.over = over
		t.tell(corev1.EventTypeNormal, "SeedEnded", "run %d, seed %d: %s", status.Run.Number, over.seed, ending.Message)
		t.clearFigures()
		status.Run.Medium = ""
		status.Run.SeedStartTime = nil
		status.Run.QueueTime = timestamp(t.now)
		return starting("starting seed %d of %d", seedsDone(t.session)+1, t.seedCount())
	}
	s := t.finish(seeds.Combine(t.session, t.baseline, t.seedCount()))
	over.final = true
	over.session.Status.Phase = status.Phase
	t.over = over
	return s
}
