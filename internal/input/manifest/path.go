package manifest

import (
	"fmt"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
)

// splitPath turns spec.fleets[0].count into spec, fleets, 0, count.
func splitPath(path string) []string {
	return strings.FieldsFunc(path, func(r rune) bool { return r == '.' || r == '[' || r == ']' })
}

func indexIn(step string, length int) (index int, ok bool) {
	index, err := strconv.Atoi(step)
	return index, err == nil && index >= 0 && index < length
}

// setAt returns the container with the value set in it.
func setAt(container any, steps []string, value any) (any, error) {
	if len(steps) == 0 {
		return value, nil
	}
	step := steps[0]
	switch container := container.(type) {
	case nil:
		if _, err := strconv.Atoi(step); err == nil {
			return nil, fmt.Errorf("there is no list to take item %s from", step)
		}
		return setAt(map[string]any{}, steps, value)
	case map[string]any:
		inner, err := setAt(container[step], steps[1:], value)
		if err == nil {
			container[step] = inner
		}
		return container, err
	case []any:
		i, ok := indexIn(step, len(container))
		if !ok {
			return nil, fmt.Errorf("a list of %d has no item %s", len(container), step)
		}
		inner, err := setAt(container[i], steps[1:], value)
		if err == nil {
			container[i] = inner
		}
		return container, err
	default:
		return nil, fmt.Errorf("%v has no field %s", container, step)
	}
}

// valueAt is nil if the path leads nowhere.
func valueAt(value any, steps []string) any {
	for _, step := range steps {
		switch container := value.(type) {
		case map[string]any:
			value = container[step]
		case []any:
			i, ok := indexIn(step, len(container))
			if !ok {
				return nil
			}
			value = container[i]
		default:
			return nil
		}
	}
	return value
}

// schemaAt is nil if the path leads nowhere.
func schemaAt(s *structuralschema.Structural, steps []string) *structuralschema.Structural {
	for _, step := range steps {
		property, ok := s.Properties[step]
		switch {
		case ok:
			s = &property
		case s.Items != nil:
			s = s.Items
		case s.AdditionalProperties != nil && s.AdditionalProperties.Structural != nil:
			s = s.AdditionalProperties.Structural
		default:
			return nil
		}
	}
	return s
}

// child gives a field's or an item's value, and the line that names it. It is nil if there is none.
func child(node *yaml.Node, step string) (value *yaml.Node, line int) {
	if node == nil {
		return nil, 0
	}
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if i, ok := indexIn(step, len(node.Content)); ok && node.Kind == yaml.SequenceNode {
		return node.Content[i], node.Content[i].Line
	}
	for i := 0; node.Kind == yaml.MappingNode && i+1 < len(node.Content); i += 2 {
		if node.Content[i].Value == step {
			return node.Content[i+1], node.Content[i].Line
		}
	}
	return nil, 0
}

// lineOf is the line of a field or, if it is absent, of the nearest thing around it.
func lineOf(node *yaml.Node, steps []string) int {
	line := node.Line
	for _, step := range steps {
		var at int
		if node, at = child(node, step); node == nil {
			break
		}
		line = at
	}
	return line
}
