package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"
)

// Launch does one run in real time. load is the mean number of cores that it kept busy.
type Launch func(ctx context.Context, work Work, run Run) (result Result, load float64, err error)

// wholeBudget is half of the machine, in the units in which runs take their share. A run's load comes in bursts, and the rest is for those.
const wholeBudget = 1000

// Paced does runs in real time, never so many at once that they slow each other: each variant's first run goes alone, and
// shows how much of the cores its others will need. At most so many go together; with 0, one for each core.
// A run that is overloaded in company is done again alone, and so is the rest of its variant.
// Runs in virtual time need no share until one of their variant is overloaded.
func Paced(cores, most int, launch Launch) Executor {
	return func(ctx context.Context, work Work, done func(Result) error, progress func(float64)) error {
		p := &pacing{work: work, launch: launch, done: done, progress: progress, cores: cores, shares: map[int]int64{}}
		budget := semaphore.NewWeighted(wholeBudget)
		group, running := errgroup.WithContext(ctx)
		group.SetLimit(cmp.Or(most, cores))
		for _, run := range work.Runs {
			share, known := p.shareOf(run)
			if budget.Acquire(running, share) != nil {
				break
			}
			ended := make(chan struct{})
			group.Go(func() error {
				defer close(ended)
				defer budget.Release(share)
				return p.do(running, run, share == wholeBudget || cmp.Or(most, cores) == 1)
			})
			if !known {
				<-ended
			}
		}
		err := cmp.Or(group.Wait(), ctx.Err())
		for i := 0; i < len(p.crowded) && err == nil; i++ {
			err = p.do(ctx, p.crowded[i], true)
		}
		return err
	}
}

type pacing struct {
	work   Work
	launch Launch
	cores  int

	mu       sync.Mutex
	done     func(Result) error
	progress func(float64)
	finished int
	// shares has the most of the budget that a run of each variant has needed.
	shares map[int]int64
	// crowded are the runs that were overloaded while others may have been running.
	crowded []Run
}

func (p *pacing) shareOf(run Run) (share int64, known bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	share, known = p.shares[run.Variant]
	if p.work.VirtualTime && share < wholeBudget {
		return 1, true
	}
	return cmp.Or(share, wholeBudget), known
}

func (p *pacing) do(ctx context.Context, run Run, alone bool) error {
	result, load, err := p.launch(ctx, p.work, run)
	if err != nil {
		return fmt.Errorf("%s seed=%d: %w", p.work.Variants[run.Variant].Name, run.Seed, err)
	}
	overloaded := slices.ContainsFunc(result.Sessions, func(s SessionResult) bool { return s.Failure.Overloaded() })
	failed := slices.ContainsFunc(result.Sessions, func(s SessionResult) bool { return s.Failure != nil })
	share := min(1+int64(wholeBudget*load/(float64(p.cores)/2)), wholeBudget)

	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case overloaded:
		p.shares[run.Variant] = wholeBudget
	case p.work.VirtualTime:
	case !failed: // One that failed may have done little of its work.
		p.shares[run.Variant] = max(p.shares[run.Variant], share)
	}
	if overloaded && !alone {
		p.crowded = append(p.crowded, run)
		return nil
	}
	p.finished++
	p.progress(float64(p.finished) / float64(len(p.work.Runs)))
	return p.done(result)
}
