package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	kubejson "sigs.k8s.io/json"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
)

// FileName is the sweep file of a folder, and the ending of any other's name.
const FileName = "sweep.yaml"

var fileNames = []string{FileName, "sweep.yml", "sweep.json"}

// FindFile gives the sweep file that a path is, or that it holds as a folder.
func FindFile(path string) (file string, found bool) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return path, slices.ContainsFunc(fileNames, func(name string) bool { return strings.HasSuffix(strings.ToLower(path), name) })
	}
	for _, name := range fileNames {
		if _, err := os.Stat(filepath.Join(path, name)); err == nil {
			return filepath.Join(path, name), true
		}
	}
	return path, false
}

// ReadFile reads a sweep file. The paths in it count from its own folder.
func ReadFile(path string) (*Study, error) {
	study := new(Study)
	if err := manifest.Decode(path, study); err != nil {
		return nil, err
	}
	locate := func(name string) string {
		if filepath.IsAbs(name) {
			return name
		}
		return filepath.Join(filepath.Dir(path), name)
	}
	locateAll := func(names []string) {
		for i := range names {
			names[i] = locate(names[i])
		}
	}
	for name, file := range study.Traces {
		if study.Traces[name] = locate(file); len(experiment.SplitTracePaths(locate(file))) > 1 {
			paths := strings.Split(file, ",")
			locateAll(paths)
			study.Traces[name] = strings.Join(paths, ",")
		}
	}
	for _, e := range append(slices.Clone(study.Experiments), study.Experiment) {
		locateAll(e.Manifests)
		for _, axis := range e.Axes {
			for _, point := range axis.Points {
				locateAll(point.Manifests)
			}
		}
	}
	return study, nil
}

// decodeYAML reads values as a manifest's are read, and refuses unknown and repeated fields.
func decodeYAML[T any](text []byte, into *T) error {
	asJSON, err := yaml.YAMLToJSONStrict(text)
	if err != nil {
		return err
	}
	unknown, err := kubejson.UnmarshalStrict(asJSON, into)
	return errors.Join(append(unknown, err)...)
}

// ParseAxis reads a field's values from a list with commas, such as "5,10" or "[500,500],[900,900]".
func ParseAxis(field, list string) (Axis, error) {
	axis := Axis{Field: field}
	if err := decodeYAML([]byte("["+list+"]"), &axis.Values); err != nil || field == "" || len(axis.Values) == 0 {
		return axis, fmt.Errorf("%s=%s: write a field and its values with commas between, such as radio.range=150,250", field, list)
	}
	return axis, nil
}

// Only keeps the named experiments.
func (s *Study) Only(names []string) error {
	var known []string
	for _, e := range s.Experiments {
		known = append(known, e.Name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("there is no experiment %q%s", name, hint(name, known))
		}
	}
	s.Experiments = slices.DeleteFunc(s.Experiments, func(e Experiment) bool { return len(names) > 0 && !slices.Contains(names, e.Name) })
	return nil
}

// amend gives an axis of the same field or name new values, in its place, and adds any other.
func (e *Experiment) amend(with *Experiment) {
	e.Manifests, e.Metrics, e.Fit = firstOf(with.Manifests, e.Manifests), firstOf(with.Metrics, e.Metrics), firstOf(with.Fit, e.Fit)
	e.Seeds, e.X = cmp.Or(with.Seeds, e.Seeds), cmp.Or(with.X, e.X)
	if with.Against != nil {
		e.Against = with.Against
	}
	own := len(e.Axes)
	for _, axis := range with.Axes {
		if i := slices.IndexFunc(e.Axes[:own], func(a Axis) bool { return a.Field == axis.Field || a.Name == axis.Field }); i >= 0 {
			e.Axes[i].Field, e.Axes[i].Values, e.Axes[i].Points = cmp.Or(e.Axes[i].Field, axis.Field), axis.Values, nil
		} else {
			e.Axes = append(e.Axes, axis)
		}
	}
}
