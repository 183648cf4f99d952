package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/registry"
)

// Work is all that is needed to do some runs, on any machine. It travels as JSON.
type Work struct {
	// Protocols stay behind, because each program has its own.
	Protocols registry.Protocols `json:"-"`

	Inputs   []manifest.Documents
	Traces   map[string]*resolve.File
	Variants []Variant
	Runs     []Run
	// Programs says that the runs are in real time, with the user's programs.
	Programs bool `json:",omitempty"`
	// VirtualTime puts those programs on the lab's clock.
	VirtualTime bool `json:",omitempty"`
}

// Variant is some of the inputs, with fields changed.
type Variant struct {
	Name     string
	Inputs   []int
	Settings []Setting
	// Explain is set if a metric that is asked for needs it.
	Explain bool `json:",omitempty"`
}

// Run is a variant with Repeat added to the seed of each topology.
type Run struct {
	Variant, Repeat int
	// Seed is then that of the first topology.
	Seed int64
	// Digest names all that the engine is given, movement files included. Equal digests give equal results.
	Digest string
}

// Result is what a run measured.
type Result struct {
	Digest   string          `json:"digest"`
	Sessions []SessionResult `json:"sessions"`
}

// SessionResult leaves out the figures of each member.
type SessionResult struct {
	Name    string          `json:"name"`
	Results results.Results `json:"results"`
	Failure *Failure        `json:"failure,omitempty"`
}

// Executor does runs, and calls done with each result and progress with the fraction finished, one call at a time.
type Executor func(ctx context.Context, work Work, done func(Result) error, progress func(float64)) error

// prepare also fills in the run's seed and digest.
func (w *Work) prepare(run *Run) (*experiment.Experiment, error) {
	variant := w.Variants[run.Variant]
	var documents manifest.Documents
	for _, input := range variant.Inputs {
		documents = append(documents, w.Inputs[input].Clone()...)
	}
	if err := applyAll(variant.Settings, documents); err != nil {
		return nil, err
	}
	// A sweep has seeds of its own, and judges nothing.
	err := errors.Join(
		documents.OfKind(v1alpha1.KindRadioTopology).Unset("spec.seeds"), documents.OfKind(v1alpha1.KindMulticastSession).Unset("spec.baseline"),
	)
	if err != nil {
		return nil, err
	}
	for _, d := range documents.OfKind(v1alpha1.KindRadioTopology) {
		// A seed of the wrong type is left for validation to find.
		if seed, ok := cmp.Or[any](d.Get("spec.seed"), int64(1)).(int64); ok {
			if err := d.Set("spec.seed", seed+int64(run.Repeat)); err != nil {
				return nil, err
			}
		}
	}
	prepared, err := experiment.Prepare(documents, experiment.Options{Protocols: w.Protocols, Traces: w.Traces, Programs: w.Programs})
	if err != nil {
		return nil, err
	}
	digest := sha256.New()
	if w.Programs {
		if err := addPrograms(prepared, digest); err != nil {
			return nil, documents.Locate(problem.Of(err))
		}
	}
	for _, lab := range prepared.Labs {
		if variant.Explain {
			lab.Explain()
		}
		for i := range lab.Scenario.Sessions {
			lab.Scenario.Sessions[i].Bounds = nil // A sweep judges nothing.
		}
		fmt.Fprintln(digest, lab.Topology.Namespace)
		// Terminals go one by one, since the text of their waypoints can be far larger than the input.
		encoder, rest := json.NewEncoder(digest), lab.Scenario
		rest.Topology.Terminals = nil
		err := encoder.Encode(rest)
		for _, terminal := range lab.Scenario.Topology.Terminals {
			err = cmp.Or(err, encoder.Encode(terminal))
		}
		if err != nil {
			return nil, err
		}
	}
	run.Seed, run.Digest = prepared.Labs[0].Scenario.Topology.Seed, hex.EncodeToString(digest.Sum(nil)[:16])
	return prepared, nil
}

func (w *Work) do(ctx context.Context, run Run, progress func(float64)) (Result, error) {
	planned := run.Digest
	prepared, err := w.prepare(&run)
	if err != nil {
		return Result{}, err
	}
	if run.Digest != planned {
		return Result{}, fmt.Errorf("this build of hoplab reads the manifests differently from the one that planned the sweep")
	}
	result := Result{Digest: run.Digest}
	for i, lab := range prepared.Labs {
		outcome, err := virtual.Run(ctx, lab.Scenario, virtual.Options{Protocols: w.Protocols, Progress: func(done, total time.Duration) {
			progress((float64(i) + float64(done)/float64(total)) / float64(len(prepared.Labs)))
		}})
		if err != nil {
			return Result{}, err
		}
		for _, session := range outcome.Sessions {
			if namespace := lab.Topology.Namespace; namespace != "default" {
				session.Name = namespace + "/" + session.Name
			}
			session.Results.Members = nil
			session.Results.Relays = nil
			result.Sessions = append(result.Sessions, SessionResult{Name: session.Name, Results: session.Results})
		}
	}
	return result, nil
}

// Local does so many runs at a time on this machine; with 0, one for each core.
func Local(workers int) Executor {
	return func(ctx context.Context, work Work, done func(Result) error, progress func(float64)) error {
		var mu sync.Mutex
		var finished float64
		return inParallel(ctx, workers, len(work.Runs), func(ctx context.Context, i int) error {
			run, counted := work.Runs[i], 0.0
			result, err := work.do(ctx, run, func(fraction float64) {
				mu.Lock()
				defer mu.Unlock()
				finished, counted = finished+fraction-counted, fraction
				progress(finished / float64(len(work.Runs)))
			})
			if err != nil {
				return fmt.Errorf("%s seed=%d: %w", work.Variants[run.Variant].Name, run.Seed, err)
			}
			mu.Lock()
			defer mu.Unlock()
			return done(result)
		})
	}
}

// inParallel stops at the first error.
func inParallel(ctx context.Context, workers, count int, do func(context.Context, int) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(workers, runtime.GOMAXPROCS(0)))
	for i := 0; i < count && running.Err() == nil; i++ {
		group.Go(func() error { return do(running, i) })
	}
	return cmp.Or(group.Wait(), ctx.Err())
}
