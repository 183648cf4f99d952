// Package manifest reads files of Kubernetes objects, and defaults and validates them with the API
// server's own code and the generated CRDs, so that a manifest means the same here as on a cluster.
//
// Load gives Documents, which can be cloned and edited. Documents.Objects validates them into typed objects.
package manifest

import (
	"fmt"
	"maps"
	"slices"

	"go.yaml.in/yaml/v3"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"

	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/wording"
)

// KindConfigMap is the one kind that is read besides hoplab's own.
const KindConfigMap = "ConfigMap"

// Document is one object as it was written, with no defaults applied.
type Document struct {
	// File names where it came from.
	File    string
	Content map[string]any

	// syntax parses the text again when a line number is wanted, since a tree takes many times the memory. It may be nil.
	syntax     func() *yaml.Node
	lineOffset int
	origins    map[string]string // by path, for values that came from elsewhere than the file
}

// Documents are the objects of hoplab's kinds, and the ConfigMaps, of an input.
type Documents []*Document

// Object identifies the document. One with no namespace is in "default".
func (d *Document) Object() problem.Object {
	u := unstructured.Unstructured{Object: d.Content}
	object := problem.Object{Kind: u.GetKind(), Namespace: u.GetNamespace(), Name: u.GetName()}
	if object.Namespace == "" {
		object.Namespace = "default"
	}
	return object
}

// Get is the JSON value at a path, and nil if there is none.
func (d *Document) Get(path string) any { return wording.ValueAt(d.Content, wording.SplitPath(path)) }

// Set puts a JSON value (string, bool, int64, float64, []any, map[string]any) at a path such as
// spec.fleets[0].count, making the maps on the way. A nil value unsets the field.
func (d *Document) Set(path string, value any) error {
	if _, err := setAt(d.Content, wording.SplitPath(path), runtime.DeepCopyJSONValue(value)); err != nil {
		return d.place(problem.Problem{Field: path, Cause: "cannot be set: " + err.Error()})
	}
	return nil
}

// place fills in the object, file and line of a problem of this document.
func (d *Document) place(p problem.Problem) problem.Problem {
	p.Object, p.File = d.Object(), d.File
	if origin, ok := d.origins[p.Field]; ok {
		p.File = origin
	} else if d.syntax != nil {
		p.Line = d.lineOffset + lineOf(d.syntax(), wording.SplitPath(p.Field))
	}
	return p
}

// Clone copies the documents, so that edits to one copy leave the other alone.
func (ds Documents) Clone() Documents {
	clones := make(Documents, len(ds))
	for i, d := range ds {
		clone := *d
		clone.Content, clone.origins = runtime.DeepCopyJSON(d.Content), maps.Clone(d.origins)
		clones[i] = &clone
	}
	return clones
}

// OfKind gives the documents of one kind. They are shared, not copied.
func (ds Documents) OfKind(kind string) Documents {
	return slices.DeleteFunc(slices.Clone(ds), func(d *Document) bool { return d.Content["kind"] != kind })
}

// Override sets a field in each document. A problem with the value names origin, such as a flag, in place of the file.
func (ds Documents) Override(path string, value any, origin string) error {
	var problems problem.List
	for _, d := range ds {
		if d.origins == nil {
			d.origins = map[string]string{}
		}
		d.origins[path] = origin
		problems.Add(d.Set(path, value))
	}
	return problems.Err()
}

// Unset takes a field out of each document that has it.
func (ds Documents) Unset(path string) error {
	var problems problem.List
	for _, d := range ds {
		if d.Get(path) != nil {
			problems.Add(d.Set(path, nil))
		}
	}
	return problems.Err()
}

// Locate gives each problem that names one of the documents its file and line.
func (ds Documents) Locate(problems problem.List) problem.List {
	if len(problems) == 0 {
		return nil
	}
	byObject := make(map[problem.Object]*Document, len(ds))
	for _, d := range ds {
		byObject[d.Object()] = d
	}
	located := slices.Clone(problems)
	for i, p := range located {
		if d := byObject[p.Object]; d != nil && p.File == "" {
			located[i] = d.place(p)
		}
	}
	return located
}

func (d *Document) String() string {
	if p := d.place(problem.Problem{}); p.Line > 0 {
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return d.File
}
