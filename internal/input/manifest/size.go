package manifest

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"sync"
	"weak"

	"go.yaml.in/yaml/v3"
	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apimachinery/pkg/util/validation/field"
)

// within is an empty document that stands for a field or an item of this one.
func (d *Document) within(step string) *Document {
	inner := &Document{File: d.File, lineOffset: d.lineOffset}
	if outer := d.syntax; outer != nil {
		inner.syntax = func() *yaml.Node {
			node, _ := child(outer(), step)
			return node
		}
	}
	return inner
}

// syntax keeps the tree only until the next garbage collection, which serves a run of problems in one document.
func (c chunk) syntax() func() *yaml.Node {
	var mu sync.Mutex
	var kept weak.Pointer[yaml.Node]
	return func() *yaml.Node {
		mu.Lock()
		defer mu.Unlock()
		root := kept.Value()
		if root == nil {
			root = new(yaml.Node)
			_ = yaml.Unmarshal(c.text, root) // It has been parsed before.
			kept = weak.Make(root)
		}
		return root.Content[0]
	}
}

// The limits on the values in one document, and in a whole input.
const (
	MaxDocumentValues = 2_500_000
	MaxInputValues    = 10_000_000
)

// values goes by the marks that come before values, since parsing is what takes the memory.
func (c chunk) values() (count int) {
	for _, mark := range []string{",", ":", "[", "{", "- ", "-\n", "? "} {
		count += bytes.Count(c.text, []byte(mark))
	}
	return count
}

func (l *loader) countValues(c chunk) error {
	count := c.values()
	switch l.values += count; {
	case count > MaxDocumentValues && !c.isJSON:
		return fmt.Errorf("the document has about %d values, past the limit of %d: put --- between its objects, or write it as JSON", count, MaxDocumentValues)
	case l.values > MaxInputValues:
		return fmt.Errorf("the manifests have more than the limit of %d values: a movement file holds waypoints in far less memory", MaxInputValues)
	}
	return nil
}

// hugeList finds a list that is far past its limit. Validation would check each of its items first, which can take minutes and gigabytes.
func hugeList(s *structuralschema.Structural, path *field.Path, value any) *field.Error {
	const slack = 1000
	switch value := value.(type) {
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			if property, known := s.Properties[name]; known && name != "status" {
				if err := hugeList(&property, path.Child(name), value[name]); err != nil {
					return err
				}
			}
		}
	case []any:
		if v := s.ValueValidation; v != nil && v.MaxItems != nil && int64(len(value)) > *v.MaxItems+slack {
			return field.TooMany(path, len(value), int(*v.MaxItems))
		}
		for i := 0; s.Items != nil && i < len(value); i++ {
			if err := hugeList(s.Items, path.Index(i), value[i]); err != nil {
				return err
			}
		}
	}
	return nil
}
