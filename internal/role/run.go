//go:build !hoplab_sidecar && !hoplab_medium && !hoplab_operator

package role

import (
	"context"
	"maps"
	"slices"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/registry"
)

// Run runs an experiment in virtual time.
func Run(ctx context.Context, e Experiment) (*Outcome, error) {
	prepared, err := prepare(e)
	if err != nil {
		return nil, err
	}
	if e.Explain {
		for _, lab := range prepared.Labs {
			lab.Explain()
		}
	}
	objects, err := prepared.Run(ctx)
	if err != nil {
		return nil, err
	}
	outcome := Outcome{Readings: prepared.Readings}
	for _, warning := range prepared.Warnings {
		outcome.Warnings = append(outcome.Warnings, warning.Error())
	}
	for _, s := range objects.Sessions {
		outcome.Sessions = append(outcome.Sessions, sessionOf(s))
	}
	return &outcome, nil
}

func sessionOf(s *v1alpha1.MulticastSession) Session {
	session := Session{
		Namespace: s.Namespace, Name: s.Name, Protocol: s.Spec.Protocol, Results: *s.Status.Results,
		Passed:  s.Status.Phase == v1alpha1.PhasePassed,
		Message: meta.FindStatusCondition(s.Status.Conditions, v1alpha1.ConditionReady).Message,
	}
	if s.Status.WorstSeed != nil {
		session.WorstSeed = *s.Status.WorstSeed
		session.Seeds = map[int64]results.Results{}
		for _, run := range s.Status.Seeds {
			session.Seeds[run.Seed] = *run.Results
		}
	}
	return session
}

func prepare(e Experiment) (*experiment.Experiment, error) {
	protocols, err := registry.With(e.Protocols...)
	if err != nil {
		return nil, err
	}
	if slices.Contains(e.Paths, "-") {
		return nil, problem.Problem{Field: "Paths", Cause: "standard input is not read; give the text as Manifests"}
	}
	loaded, err := manifest.Load(e.Paths, nil)
	problems := problem.Of(err)
	written, err := manifest.Parse("Manifests", []byte(e.Manifests))
	problems.Add(err)
	documents := append(loaded.Documents, written...)
	options := experiment.Options{Protocols: protocols, Traces: map[string]*resolve.File{}}
	for _, name := range slices.Sorted(maps.Keys(e.Traces)) {
		options.Traces[name], err = experiment.OpenTrace(experiment.SplitTracePaths(e.Traces[name])...)
		problems.Add(err)
	}
	if e.Seed != nil {
		problems.Add(documents.OfKind(v1alpha1.KindRadioTopology).Override("spec.seed", *e.Seed, "Seed"))
	}
	if e.Seeds != 0 {
		problems.Add(documents.OfKind(v1alpha1.KindRadioTopology).Override("spec.seeds", int64(e.Seeds), "Seeds"))
	}
	if len(problems) > 0 {
		return nil, problems
	}
	prepared, err := experiment.Prepare(documents, options)
	if err == nil {
		prepared.Warnings = append(loaded.Warnings, prepared.Warnings...)
	}
	return prepared, err
}
