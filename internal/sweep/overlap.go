package sweep

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/runtime"

	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
)

// held is a value that a point of an axis gave a field. A row's label is true only if the run has it.
type held struct {
	document     *manifest.Document
	path, origin string
	value        any
}

// applyAll applies settings in order, and fails if one undoes what an axis has set.
func applyAll(settings []Setting, documents manifest.Documents) error {
	var earlier, current []held
	for i, setting := range settings {
		setting.wrote = func(d *manifest.Document, path string) {
			if setting.OfAxis {
				current = append(current, held{document: d, path: path, origin: setting.Origin})
			}
		}
		if err := setting.apply(documents); err != nil {
			return err
		}
		for _, h := range earlier {
			if !holds(h.document.Get(h.path), h.value) {
				axis, _, _ := strings.Cut(h.origin, "=")
				return fmt.Errorf("%s changes %s, which the axis %s varies, so a row would not be what its label says; set that field in one place",
					setting.Origin, strings.TrimPrefix(h.path, "spec."), axis)
			}
		}
		// A point may itself set a field, and then one within it.
		if i+1 == len(settings) || settings[i+1].Origin != setting.Origin {
			for _, h := range current {
				h.value = runtime.DeepCopyJSONValue(h.document.Get(h.path))
				earlier = append(earlier, h)
			}
			current = nil
		}
	}
	return nil
}

// holds reports whether a JSON value is still all that was set. It may have gained fields.
func holds(now, set any) bool {
	switch set := set.(type) {
	case map[string]any:
		fields, isMap := now.(map[string]any)
		for name, value := range set {
			if !holds(fields[name], value) {
				return false
			}
		}
		return isMap
	case []any:
		items, isList := now.([]any)
		return isList && slices.EqualFunc(items, set, holds)
	}
	if want, isNumber := number(set); isNumber {
		got, stillNumber := number(now)
		return stillNumber && got == want
	}
	return now == set
}

// idleAxes warns of each axis along which all runs are the same, going by what same says of two.
// It says nothing of one that already has a warning.
func (p *Plan) idleAxes(cause string, same func(a, b Run) bool) (warnings problem.List) {
	for i, e := range p.experiments {
		cells := slices.DeleteFunc(slices.Clone(p.cells), func(c cell) bool { return c.experiment != i })
		stride := len(cells)
		for _, axis := range e.Axes {
			stride /= len(axis.Points) // The last axis varies fastest.
			idle := len(axis.Points) > 1
			for j := 0; j < len(cells) && idle; j++ {
				place := j / stride % len(axis.Points)
				idle = slices.EqualFunc(cells[j].runs, cells[j-place*stride].runs, same)
			}
			warned := slices.ContainsFunc(p.Warnings, func(w problem.Problem) bool { return w.Field == axis.Name })
			if idle && !warned {
				warning := problem.Problem{Field: axis.Name, Cause: cause}
				if len(p.experiments) > 1 {
					warning.Cause += " of experiment " + e.Name
				}
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}

// unreadAxes finds, before any run, the axes that do not change what the engine is given.
func (p *Plan) unreadAxes() problem.List {
	return p.idleAxes("has no effect, because it changes nothing in any run", func(a, b Run) bool { return a.Digest == b.Digest })
}

// IdleAxes finds the axes that changed no result, once every run is in the journal.
func (p *Plan) IdleAxes(journal *Journal) problem.List {
	return p.idleAxes("may never be read, because it changed no figure in any run", func(a, b Run) bool {
		return reflect.DeepEqual(journal.results[a.Digest].Sessions, journal.results[b.Digest].Sessions)
	})
}
