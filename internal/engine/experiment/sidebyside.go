package experiment

import (
	"context"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hoplab/hoplab/internal/engine/virtual"
)

// RunSideBySide runs labs in virtual time, with a run on each core, and stops at the first error.
// optionsOf adds the observers of each lab that has one seed, and progress is told the fraction that is done,
// one call at a time. Either may be nil.
func RunSideBySide(ctx context.Context, labs []*Lab, optionsOf func(*Lab) virtual.Options, progress func(float64)) error {
	whole := &sharedProgress{tell: progress}
	for _, lab := range labs {
		whole.runs += len(lab.Seeds())
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	seedRuns := map[*Lab][]*Lab{}
	for _, lab := range labs {
		if !lab.HasSeeds() {
			var options virtual.Options
			if optionsOf != nil {
				options = optionsOf(lab)
			}
			options.Progress = whole.part()
			group.Go(func() error { return lab.Run(running, options) })
			continue
		}
		runs := make([]*Lab, len(lab.Seeds()))
		seedRuns[lab] = runs
		for i, seed := range lab.Seeds() {
			group.Go(func() (err error) {
				runs[i], err = lab.runSeed(running, seed, whole.part())
				return err
			})
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for lab, runs := range seedRuns {
		lab.Combine(runs)
	}
	return nil
}

// runSeed gives no more of the seed's lab than Combine needs, since a hundred whole ones may not fit in memory.
func (l *Lab) runSeed(ctx context.Context, seed int64, progress func(done, total time.Duration)) (*Lab, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	one, err := l.WithSeed(seed)
	if err != nil {
		return nil, err
	}
	if err := one.Run(ctx, virtual.Options{Progress: progress}); err != nil {
		return nil, err
	}
	kept := &Lab{Topology: one.Topology, Sessions: one.Sessions}
	if seed == l.Topology.Spec.Seed {
		kept.Terminals = one.Terminals
	}
	return kept, nil
}

// sharedProgress adds up that of several runs.
type sharedProgress struct {
	tell     func(float64)
	runs     int
	mu       sync.Mutex
	finished float64
}

// part is one run's, and nil if nobody is to be told.
func (p *sharedProgress) part() func(done, total time.Duration) {
	if p.tell == nil {
		return nil
	}
	var counted float64
	return func(done, total time.Duration) {
		p.mu.Lock()
		defer p.mu.Unlock()
		fraction := float64(done) / float64(max(total, 1))
		p.finished += fraction - counted
		counted = fraction
		p.tell(p.finished / float64(p.runs))
	}
}
