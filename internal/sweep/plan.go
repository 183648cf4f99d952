package sweep

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/world/radio"
)

// MaxRuns bounds a sweep, so that a slip of the keyboard is refused rather than planned for hours.
const MaxRuns = 200_000

// Plan is a study whose every run is valid.
type Plan struct {
	Work
	// Readings say what was understood of each movement file, once however many runs read it.
	Readings []string
	Warnings problem.List

	experiments []Experiment
	// cells are in the order of Variants.
	cells []cell
}

// cell places a variant in its experiment.
type cell struct {
	experiment int
	points     []Point // one for each axis
	runs       []Run   // one for each seed, within Work.Runs
	// additions has an entry for each session.
	additions []*Additions
	// sharedMovement names the files that move its terminals alike in all its seeds, if it has several.
	sharedMovement []string
}

// Plan reads the manifests and validates every run. stdin is read for the path "-".
func (s *Study) Plan(ctx context.Context, stdin io.Reader) (*Plan, error) {
	experiments, err := s.experiments()
	if err != nil {
		return nil, err
	}
	total := 0.0
	for _, e := range experiments {
		runs := float64(*e.Seeds)
		for _, axis := range e.Axes {
			runs *= float64(len(axis.Points))
		}
		total += runs
	}
	if total > MaxRuns {
		return nil, fmt.Errorf("the sweep has %.0f runs, past the limit of %d", total, MaxRuns)
	}
	p := &Plan{experiments: experiments, Work: Work{Protocols: s.Protocols, Programs: s.Programs, Traces: map[string]*resolve.File{}, Runs: make([]Run, 0, int(total))}}
	b := planner{Plan: p, stdin: stdin, loaded: map[string]int{}}
	for _, name := range slices.Sorted(maps.Keys(s.Traces)) {
		file, err := experiment.OpenTrace(experiment.SplitTracePaths(s.Traces[name])...)
		b.problems.Add(err)
		p.Traces[name] = file
	}
	for i, e := range experiments {
		for _, points := range combinations(e.Axes) {
			b.addVariant(i, points, s.Overrides)
		}
	}
	if len(b.problems) > 0 {
		return nil, distinct(b.problems)
	}
	if err := p.validate(ctx); err != nil {
		return p, err
	}
	p.Warnings = slices.Concat(p.Warnings, p.unreadAxes(), p.uncompared())
	return p, nil
}

// Experiments are the study's, with what they share filled in. They must not be changed.
func (p *Plan) Experiments() []Experiment { return p.experiments }

// combinations varies the last axis fastest.
func combinations(axes []Axis) [][]Point {
	all := [][]Point{nil}
	for _, axis := range axes {
		var longer [][]Point
		for _, start := range all {
			for _, point := range axis.Points {
				longer = append(longer, append(slices.Clip(start), point))
			}
		}
		all = longer
	}
	return all
}

type planner struct {
	*Plan
	stdin    io.Reader
	loaded   map[string]int // a path's place in Inputs
	problems problem.List
}

func (b *planner) addVariant(experiment int, points []Point, overrides []Setting) {
	e := &b.experiments[experiment]
	variant := Variant{Settings: e.Set.settings("set"), Explain: slices.ContainsFunc(e.Metrics, results.Metric.NeedsExplanation)}
	var picked, names []string
	if len(b.experiments) > 1 {
		names = append(names, e.Name)
	}
	for i, point := range points {
		name := e.Axes[i].Name + "=" + point.text()
		for _, setting := range point.Set.settings(name) {
			setting.OfAxis = true
			variant.Settings = append(variant.Settings, setting)
		}
		picked, names = append(picked, point.Manifests...), append(names, name)
	}
	variant.Name, variant.Settings = strings.Join(names, " "), append(variant.Settings, overrides...)
	for _, path := range slices.Concat(e.Manifests, picked) {
		variant.Inputs = append(variant.Inputs, b.load(path))
	}
	if len(variant.Inputs) == 0 {
		b.problems.Add(fmt.Errorf("experiment %q names no manifests", e.Name))
	}
	first := len(b.Runs)
	for repeat := range *e.Seeds {
		b.Runs = append(b.Runs, Run{Variant: len(b.Variants), Repeat: repeat})
	}
	b.Variants, b.cells = append(b.Variants, variant), append(b.cells, cell{experiment: experiment, points: points, runs: b.Runs[first:]})
}

func (b *planner) load(path string) int {
	if _, done := b.loaded[path]; !done {
		input, err := manifest.Load([]string{path}, b.stdin)
		b.problems.Add(err)
		b.Warnings = append(b.Warnings, input.Warnings...)
		b.loaded[path], b.Inputs = len(b.Inputs), append(b.Inputs, input.Documents)
	}
	return b.loaded[path]
}

// validate prepares every run, which also gives it its seed and digest.
func (p *Plan) validate(ctx context.Context) error {
	problems, warnings := make([]problem.List, len(p.cells)), make([]problem.List, len(p.cells))
	protocols := make([][]string, len(p.cells))
	radios := make([]map[channelOf]radio.Config, len(p.cells))
	readings := make([][]string, len(p.cells))
	offers := make([]offer, len(p.cells))
	meanSpeeds := make([]bool, len(p.cells))
	// A variant's later runs wait for its first, since they would only repeat that one's problems.
	err := inParallel(ctx, 0, len(p.cells), func(_ context.Context, i int) error {
		prepared, err := p.prepare(&p.cells[i].runs[0])
		if problems[i] = problem.Of(err); err == nil {
			warnings[i], protocols[i] = prepared.Warnings, protocolsOf(prepared)
			readings[i] = prepared.Readings
			radios[i] = rangedRadios(prepared)
			p.cells[i].additions = additionsOf(prepared)
			if len(p.cells[i].runs) > 1 {
				p.cells[i].sharedMovement = prepared.SharedMovement
			}
			offers[i] = offerOf(prepared)
			meanSpeeds[i] = hasMeanSpeed(prepared)
			problems[i] = problem.Of(p.experiments[p.cells[i].experiment].checkSession(prepared))
		}
		return nil
	})
	for i := 0; i < len(p.cells) && err == nil; i++ {
		if meanSpeeds[i] {
			p.experiments[p.cells[i].experiment].retitleSpeed()
		}
		if problems[i] == nil {
			var later problem.List
			problems[i], later, err = p.prepareAll(ctx, p.cells[i].runs[1:])
			if resolve.AnySeeded(p.Traces) { // Each seed's file may have its own.
				warnings[i] = append(warnings[i], later...)
			}
		}
	}
	if err != nil {
		return err
	}
	p.Readings = distinct(slices.Concat(readings...))
	p.Warnings = distinct(slices.Concat(p.Warnings, p.reviewUnread(warnings, protocols), p.ratesAtOneRange(radios), p.warnOfSharedMovement()))
	// Each problem is given once. One in a file also names the first variant that has it, unless all do.
	counts := map[problem.Problem]int{}
	for _, found := range slices.Concat(problems...) {
		counts[found]++
	}
	var all problem.List
	for i, list := range problems {
		for _, found := range list {
			count := counts[found]
			delete(counts, found)
			if count > 0 && count < len(p.cells) && found.Line > 0 {
				found.Cause += " (with " + p.Variants[i].Name + ")"
			}
			if count > 0 {
				all = append(all, found)
			}
		}
	}
	if len(all) > 0 {
		return all
	}
	for i := range p.experiments {
		var offered offer
		for j, c := range p.cells {
			if c.experiment == i {
				offered.add(offers[j])
			}
		}
		all = append(all, p.experiments[i].fitMetrics(offered, p.Programs)...)
	}
	return distinct(all).Err()
}

// prepareAll gives the problems of the first run that has any, and the warnings of all.
func (p *Plan) prepareAll(ctx context.Context, runs []Run) (problems, warnings problem.List, err error) {
	each := make([]problem.List, len(runs))
	refusals := make([]error, len(runs))
	err = inParallel(ctx, 0, len(runs), func(_ context.Context, i int) error {
		prepared, err := p.prepare(&runs[i])
		refusals[i] = err
		if err == nil {
			each[i] = prepared.Warnings
		}
		return nil
	})
	return problem.Of(cmp.Or(refusals...)), distinct(slices.Concat(each...)), err
}

func distinct[List ~[]T, T comparable](list List) List {
	seen := map[T]bool{}
	return slices.DeleteFunc(list, func(item T) bool {
		again := seen[item]
		seen[item] = true
		return again
	})
}

func (e *Experiment) checkSession(prepared *experiment.Experiment) error {
	var names []string
	for _, lab := range prepared.Labs {
		for _, session := range lab.Scenario.Sessions {
			names = append(names, session.Name)
		}
	}
	if e.Session != "" && !slices.Contains(names, e.Session) {
		return fmt.Errorf("session: there is no MulticastSession %q%s", e.Session, hint(e.Session, names))
	}
	return nil
}
