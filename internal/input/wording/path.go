package wording

import (
	"strconv"
	"strings"

	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
)

// SplitPath turns spec.fleets[0].count into spec, fleets, 0, count.
func SplitPath(path string) []string {
	return strings.FieldsFunc(path, func(r rune) bool { return r == '.' || r == '[' || r == ']' })
}

// IndexIn reads a step of a path as an index in a list.
func IndexIn(step string, length int) (index int, ok bool) {
	index, err := strconv.Atoi(step)
	return index, err == nil && index >= 0 && index < length
}

// ValueAt is nil if the path leads nowhere.
func ValueAt(value any, steps []string) any {
	for _, step := range steps {
		switch container := value.(type) {
		case map[string]any:
			value = container[step]
		case []any:
			i, ok := IndexIn(step, len(container))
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
