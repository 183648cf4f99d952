package sweep

import (
	"context"
	"fmt"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// machine has 8 cores, and plays runs that take a second each.
type machine struct {
	// loads are the variants', in cores. One that is touchy is overloaded by any company.
	loads  []float64
	touchy int

	mu                    sync.Mutex
	running, mostRunning  int
	load, mostLoadOfGroup float64
}

func (m *machine) launch(_ context.Context, _ Work, run Run) (Result, float64, error) {
	load := m.loads[run.Variant]
	add := func(runs int) (running int) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.running += runs
		m.load += float64(runs) * load
		m.mostRunning = max(m.mostRunning, m.running)
		if m.running > 1 {
			m.mostLoadOfGroup = max(m.mostLoadOfGroup, m.load)
		}
		return m.running
	}
	add(1)
	time.Sleep(time.Second / 2)
	var session SessionResult
	if add(0) > 1 && run.Variant == m.touchy || load > 8 {
		session.Failure = &Failure{Reason: v1alpha1.ReasonOverloaded}
	}
	time.Sleep(time.Second / 2)
	add(-1)
	return Result{Digest: run.Digest, Sessions: []SessionResult{session}}, load, nil
}

func TestRunsInRealTimeShareHalfTheMachine(t *testing.T) {
	for _, c := range []struct {
		name                             string
		loads                            []float64
		touchy, most, together, overload int
	}{
		{name: "light runs fill the cores", loads: []float64{0.125}, touchy: -1, together: 8},
		{name: "-j is a ceiling", loads: []float64{0.125}, touchy: -1, most: 2, together: 2},
		{name: "-j cannot crowd heavy runs", loads: []float64{1.25}, touchy: -1, most: 50, together: 3},
		{name: "a heavy variant after a light one", loads: []float64{0.125, 3, 6}, touchy: -1, together: 8},
		{name: "overloaded in company is done again", loads: []float64{0.125}, touchy: 0, together: 8},
		{name: "overloaded alone stays so", loads: []float64{9}, touchy: -1, together: 1, overload: 12},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				work := Work{Variants: make([]Variant, len(c.loads))}
				for i := range 12 * len(c.loads) {
					work.Runs = append(work.Runs, Run{Variant: i / 12, Digest: fmt.Sprint(i)})
				}
				m := &machine{loads: c.loads, touchy: c.touchy}
				results, overloaded := 0, 0
				err := Paced(8, c.most, m.launch)(t.Context(), work, func(r Result) error {
					results++
					if r.Sessions[0].Failure.Overloaded() {
						overloaded++
					}
					return nil
				}, func(float64) {})
				if err != nil || results != len(work.Runs) || overloaded != c.overload || m.mostRunning != c.together || m.mostLoadOfGroup > 4 {
					t.Errorf("%v: %d results, %d overloaded; %d ran at once, and together they took %v cores", err, results, overloaded, m.mostRunning, m.mostLoadOfGroup)
				}
			})
		})
	}
}
