package main

import (
	"cmp"
	"fmt"
	"slices"
)

// rounds is how often a short measurement is repeated.
const rounds = 7

// runs are repeats of one piece of work.
type runs []outcome

// inTurns repeats pieces of work by turns, so that a machine whose speed varies treats them alike.
func inTurns(work ...func() (outcome, error)) ([]runs, error) {
	measured := make([]runs, len(work))
	for range rounds {
		for i, do := range work {
			run, err := do()
			if err != nil {
				return nil, err
			}
			measured[i] = append(measured[i], run)
		}
	}
	return measured, nil
}

func byCPU(a, b outcome) int { return cmp.Compare(a.cpu, b.cpu) }

func (r runs) median() outcome { return slices.SortedFunc(slices.Values(r), byCPU)[len(r)/2] }

// spread is the least and the most CPU time, in seconds.
func (r runs) spread() string {
	return fmt.Sprintf("%.3f to %.3f", slices.MinFunc(r, byCPU).cpu.Seconds(), slices.MaxFunc(r, byCPU).cpu.Seconds())
}

func cpuRatio(a, b outcome) float64 { return a.cpu.Seconds() / b.cpu.Seconds() }

// ratios gives the median of a figure from each round's pair of runs, and the same in words with its range.
func ratios(a, b runs, of func(a, b outcome) float64) (median float64, words string) {
	var all []float64
	for i := range a {
		all = append(all, of(a[i], b[i]))
	}
	slices.Sort(all)
	return all[len(all)/2], fmt.Sprintf("%.2f times (%.2f to %.2f)", all[len(all)/2], all[0], all[len(all)-1])
}
