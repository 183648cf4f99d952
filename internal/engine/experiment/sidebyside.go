package experiment

import (
	"context"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hoplab/hoplab/internal/engine/virtual"
)

// RunSideBySide runs labs in virtual time, one on each core, and stops at the first error.
// optionsOf adds each lab's observers, and progress is told the fraction that is done, one call at a time. Either may be nil.
func RunSideBySide(ctx context.Context, labs []*Lab, optionsOf func(*Lab) virtual.Options, progress func(float64)) error {
	var mu sync.Mutex
	var finished float64
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, lab := range labs {
		var options virtual.Options
		if optionsOf != nil {
			options = optionsOf(lab)
		}
		if counted := 0.0; progress != nil {
			options.Progress = func(done, total time.Duration) {
				mu.Lock()
				defer mu.Unlock()
				fraction := float64(done) / float64(max(total, 1))
				finished, counted = finished+fraction-counted, fraction
				progress(finished / float64(len(labs)))
			}
		}
		group.Go(func() error { return lab.Run(running, options) })
	}
	return group.Wait()
}
