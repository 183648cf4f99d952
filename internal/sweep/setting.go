package sweep

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/manifest"
)

// Setting gives a field a JSON value. The field is a short form, or [Kind[/name]:]path, where the path
// is within spec and [*] means every item of a list.
type Setting struct {
	Field string
	Value any
	// Origin names, in errors, where the value came from.
	Origin string
	// OfAxis says that a row's label stands for it.
	OfAxis bool `json:",omitempty"`

	// wrote, if set, is told of each field that is given a value.
	wrote func(d *manifest.Document, path string)
}

type shortForm struct {
	title string
	apply func(Setting, manifest.Documents) error
}

var shortForms = map[string]shortForm{
	"protocol":  {"Protocol", Setting.setPath},
	"speed":     {topSpeedTitle, Setting.setSpeed},
	"groupSize": {"Group size", func(s Setting, ds manifest.Documents) error { return s.setCount(ds, "members") }},
	"sources":   {"Sources", func(s Setting, ds manifest.Documents) error { return s.setCount(ds, "sources") }},
}

// Path is the field within spec, without the kind.
func (s Setting) Path() string {
	return strings.TrimPrefix(s.Field[strings.Index(s.Field, ":")+1:], "spec.")
}

// Apply changes the documents as a sweep's run would.
func Apply(settings []Setting, documents manifest.Documents) error {
	return applyAll(settings, documents)
}

func (s Setting) apply(documents manifest.Documents) error {
	apply := Setting.setPath
	if _, isList := s.Value.([]any); shortForms[s.Field].apply != nil && !isList { // a list of sources is the field itself
		apply = shortForms[s.Field].apply
	}
	if err := apply(s, documents); err != nil {
		return fmt.Errorf("%s: %w", s.Origin, err)
	}
	return nil
}

func (s Setting) setPath(documents manifest.Documents) error {
	owner, path, named := strings.Cut(s.Field, ":")
	if !named {
		owner, path = "", s.Field
	}
	path = strings.TrimPrefix(path, "spec.")
	kind, name, _ := strings.Cut(owner, "/")
	if kind == "" {
		first, _, _ := strings.Cut(strings.ReplaceAll(path, "[", "."), ".")
		kinds := kindsByField()
		if kind = kinds[first]; kind == "" {
			known := slices.Concat(slices.Collect(maps.Keys(kinds)), []string{"speed", "groupSize"})
			return fmt.Errorf("no kind has the field %q%s", first, hint(first, slices.Sorted(slices.Values(known))))
		}
	}
	matched := false
	for _, d := range documents.OfKind(kind) {
		if name != "" && d.Object().Name != name {
			continue
		}
		if name == "" && path == "protocol" && hasOnlyChecks(d) {
			continue
		}
		for _, each := range expand(d, "spec."+path) {
			if err := s.set(d, each, s.Value); err != nil {
				return err
			}
			matched = true
		}
	}
	if !matched {
		return fmt.Errorf("the manifests have no %s to set %s in", strings.TrimSpace(kind+" "+name), path)
	}
	return nil
}

func (s Setting) set(d *manifest.Document, path string, value any) error {
	if err := (manifest.Documents{d}).Override(path, value, s.Origin); err != nil {
		return errors.New(strings.TrimPrefix(err.Error(), s.Origin+": "))
	}
	if s.wrote != nil {
		s.wrote(d, path)
	}
	return nil
}

func hasOnlyChecks(session *manifest.Document) bool {
	return session.Get("spec.checks") != nil && session.Get("spec.group") == nil && session.Get("spec.protocol") == nil
}

// kindsByField gives the kind whose spec has each field.
func kindsByField() map[string]string {
	kinds := map[string]string{}
	add := func(kind string, spec reflect.Type) {
		for _, field := range reflect.VisibleFields(spec) {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && kinds[name] == "" {
				kinds[name] = kind
			}
		}
	}
	add(v1alpha1.KindMulticastSession, reflect.TypeFor[v1alpha1.MulticastSessionSpec]())
	add(v1alpha1.KindRadioTopology, reflect.TypeFor[v1alpha1.RadioTopologySpec]())
	add(v1alpha1.KindTerminal, reflect.TypeFor[v1alpha1.TerminalSpec]())
	return kinds
}

// expand puts each index in place of [*].
func expand(d *manifest.Document, path string) []string {
	before, after, found := strings.Cut(path, "[*]")
	if !found {
		return []string{path}
	}
	list, _ := d.Get(before).([]any)
	var paths []string
	for i := range list {
		paths = append(paths, expand(d, before+"["+strconv.Itoa(i)+"]"+after)...)
	}
	return paths
}

// setCount takes the first so many of a session's one entry of members or sources.
func (s Setting) setCount(documents manifest.Documents, list string) error {
	count, ok := s.Value.(int64)
	if !ok || count < 1 {
		return errors.New("must be a whole number, at least 1")
	}
	for _, d := range documents.OfKind(v1alpha1.KindMulticastSession) {
		entry := "spec." + list + "[0]"
		named, _ := d.Get(entry + ".terminals").([]any)
		var err error
		switch entries := len(expand(d, "spec."+list+"[*]")); {
		case entries != 1:
			err = fmt.Errorf("%v has %d entries of %s; say which to vary, as in %s[0].count", d.Object(), entries, list, list)
		case d.Get(entry+".fleet") != nil || d.Get(entry+".pick") == string(v1alpha1.PickRandom):
			err = s.set(d, entry+".count", count)
		case int64(len(named)) >= count:
			err = s.set(d, entry+".terminals", named[:count])
		default:
			err = fmt.Errorf("%v names %d %s; to vary their number, list more or give them as a fleet", d.Object(), len(named), list)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
