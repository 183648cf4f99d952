// Package baseline finds regressions from the saved results of an earlier run, for every engine.
package baseline

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// howToSave ends each message about a baseline that will not do.
const howToSave = "`hoplab run --save-baseline FILE` writes it"

// Baseline is the saved figures that a session's spec names.
type Baseline struct {
	Figures Figures
	// savedAs is the name that they were saved under, if that is not the session's.
	savedAs string
}

// Of reads the baseline of a session, and gives nil if it has none. configMap gives nil for one that does not exist.
// The error is a problem.List.
func Of(session *v1alpha1.MulticastSession, configMap func(name string) *corev1.ConfigMap) (*Baseline, error) {
	spec := session.Spec.Baseline
	if spec == nil {
		return nil, nil
	}
	object := resolve.Ref(v1alpha1.KindMulticastSession, session)
	var problems problem.List
	holder := configMap(spec.ConfigMap)
	if holder == nil {
		problems.Missing(object, "spec.baseline.configMap", "there is no ConfigMap %q; %s", spec.ConfigMap, howToSave)
		return nil, problems
	}
	texts := map[string][]byte{}
	maps.Copy(texts, holder.BinaryData)
	for key, text := range holder.Data {
		texts[key] = []byte(text)
	}
	keys := slices.Sorted(maps.Keys(texts))
	key := spec.Key
	if key == "" && len(keys) == 1 {
		key = keys[0]
	}
	if len(keys) == 0 {
		problems.Missing(object, "spec.baseline.configMap", "ConfigMap %s is empty; %s", spec.ConfigMap, howToSave)
		return nil, problems
	}
	if !slices.Contains(keys, key) {
		problems.Missing(object, "spec.baseline.key", "must be one of the keys of ConfigMap %s: %s", spec.ConfigMap, strings.Join(keys, ", "))
		return nil, problems
	}
	sessions, err := parse(texts[key])
	if err != nil {
		problems.Invalid(object, "spec.baseline", "ConfigMap %s, key %s: %v", spec.ConfigMap, key, err)
		return nil, problems
	}
	found := cmp.Or(sessions.find(session), sessions.findRenamed(session))
	if found == nil {
		problems.Missing(object, "spec.baseline", "ConfigMap %s, key %s, has no results of this session; %s", spec.ConfigMap, key, howToSave)
		return nil, problems
	}
	b := &Baseline{Figures: found.figures}
	if found.object.Name != session.Name {
		b.savedAs = found.object.Name
	}
	return b, nil
}

// Judge writes the comparisons in the status of a session whose run has ended so, and gives the ending with them.
// With no baseline, or for a run with no verdict, it changes nothing.
func (b *Baseline) Judge(session *v1alpha1.MulticastSession, ending verdict.Ending) verdict.Ending {
	if b == nil || session.Status.Results == nil || !verdict.Reached(ending.Reason) {
		return ending
	}
	comparisons := compare(session, b.Figures, session.Spec.Baseline.ToleranceOrDefault())
	session.Status.Baseline = nil
	for _, c := range comparisons {
		session.Status.Baseline = append(session.Status.Baseline, v1alpha1.SavedFigure{Metric: c.Metric, Saved: c.Saved, Regressed: c.Regressed()})
	}
	failures := inBrief(comparisons.Failures(session))
	switch {
	case failures == "" && ending.Passed():
		ending.Message += ", and no regression from the baseline"
	case failures == "":
		return ending
	case ending.Passed():
		ending = verdict.Ending{Reason: v1alpha1.ReasonRegressed, Message: failures}
	default:
		ending.Message += "; " + failures
	}
	if b.savedAs != "" {
		ending.Message += fmt.Sprintf(" (saved for session %s)", b.savedAs)
	}
	ending.Message += b.Figures.lacking(session)
	return ending
}

// inBrief leaves room in a condition's message for what follows.
func inBrief(failures []string) string {
	const most = 3
	if len(failures) <= most {
		return strings.Join(failures, "; ")
	}
	return fmt.Sprintf("%s (and %d more)", strings.Join(failures[:most], "; "), len(failures)-most)
}

// Recorded gives the comparisons that Judge wrote in a session's status.
func Recorded(session *v1alpha1.MulticastSession) Comparisons {
	if session.Status.Results == nil {
		return nil
	}
	figures := Figures{}
	for _, figure := range session.Status.Baseline {
		figures[figure.Metric] = figure.Saved
	}
	return compare(session, figures, session.Spec.Baseline.ToleranceOrDefault())
}
