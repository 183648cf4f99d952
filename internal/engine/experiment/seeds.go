package experiment

import (
	"fmt"
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/seeds"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// Seeds lists those that the lab's sessions run with. Its Scenario is that of the first.
func (l *Lab) Seeds() []int64 {
	all := make([]int64, l.Topology.Spec.SeedCount())
	for i := range all {
		all[i] = l.Topology.Spec.Seed + int64(i)
	}
	return all
}

// HasSeeds reports whether the lab is run as several from WithSeed, and not itself.
func (l *Lab) HasSeeds() bool { return l.Topology.Spec.SeedCount() > 1 }

// WithSeed gives a lab of its own for one seed, which has no baseline. Calls may run at the same time.
func (l *Lab) WithSeed(seed int64) (*Lab, error) {
	one := &Lab{Topology: l.Topology.DeepCopy(), protocols: l.protocols, traces: l.traces.WithSeed(seed), origin: l}
	one.Topology.Spec.Seed = seed
	one.Topology.Spec.Seeds = nil
	for _, terminal := range l.Terminals {
		if !resolve.MadeByFleet(terminal) {
			one.Terminals = append(one.Terminals, terminal.DeepCopy())
		}
	}
	for _, session := range l.Sessions {
		own := &v1alpha1.MulticastSession{TypeMeta: session.TypeMeta, ObjectMeta: *session.ObjectMeta.DeepCopy(), Spec: *session.Spec.DeepCopy()}
		own.Spec.Baseline = nil
		one.Sessions = append(one.Sessions, own)
	}
	p := &preparation{Options: Options{Protocols: l.protocols}, terminals: map[problem.Object]string{}, read: map[string]bool{}}
	p.resolve(one)
	if len(p.problems) > 0 {
		return nil, fmt.Errorf("with seed %d: %w", seed, p.problems)
	}
	for i, session := range l.Scenario.Sessions {
		one.Scenario.Sessions[i].Explain = session.Explain
	}
	return one, nil
}

// checkLaterSeeds finds a missing or faulty file of any seed before the first is run.
func (p *preparation) checkLaterSeeds() {
	for _, lab := range p.Labs {
		for _, seed := range lab.Seeds()[1:] {
			one, err := lab.WithSeed(seed)
			if err != nil {
				p.problems.Add(err)
				break
			}
			p.warnOfFiles(one.traces)
		}
	}
}

// Origin is the lab that this one is a seed of, or else itself.
func (l *Lab) Origin() *Lab {
	if l.origin != nil {
		return l.origin
	}
	return l
}

// Combine writes the status of the lab's objects from the labs of its first seeds, in order. There must be one,
// and each must have run. The Terminals are as the first left them.
func (l *Lab) Combine(runs []*Lab) {
	l.Topology.Generation = runs[0].Topology.Generation
	l.Topology.Status = runs[0].Topology.Status
	l.Terminals = runs[0].Terminals
	for i, session := range l.Sessions {
		var added []v1alpha1.SeedRun
		for _, run := range runs {
			session.Status = *run.Sessions[i].Status.DeepCopy()
			session.Status.Seeds = added
			ready := meta.FindStatusCondition(session.Status.Conditions, v1alpha1.ConditionReady)
			seeds.Add(&session.Status, run.Topology.Spec.Seed, verdict.Ending{Reason: ready.Reason, Message: ready.Message})
			added = session.Status.Seeds
		}
		if first := runs[0].Sessions[i].Status.Run; first != nil {
			session.Status.Run.StartTime = first.StartTime
			session.Status.Run.Seed = first.Seed
		}
		ending := seeds.CombineWithFile(session, l.baselines[i], l.BaselineFile, len(l.Seeds()))
		if run := session.Status.Run; run != nil && run.VirtualTime != nil {
			for _, earlier := range runs[:len(runs)-1] {
				verdict.AddVirtualTime(run.VirtualTime, earlier.Sessions[i].Status.Run.VirtualTime)
			}
			ending = ending.InVirtualTime(run.VirtualTime)
		}
		Finish(session, ending.Without(runs[0].LeftOut), time.Duration(len(runs))*session.Spec.Duration.Duration)
	}
}

// WorstSeed is that of the lab's first session that failed, or else of its first. The lab must have been combined.
func (l *Lab) WorstSeed() int64 {
	failed := slices.IndexFunc(l.Sessions, func(s *v1alpha1.MulticastSession) bool { return s.Status.Phase != v1alpha1.PhasePassed })
	return *l.Sessions[max(failed, 0)].Status.WorstSeed
}
