package manifest

import (
	"fmt"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/hoplab/hoplab/internal/input/wording"
)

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
		i, ok := wording.IndexIn(step, len(container))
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

// child gives a field's or an item's value, and the line that names it. It is nil if there is none.
func child(node *yaml.Node, step string) (value *yaml.Node, line int) {
	if node == nil {
		return nil, 0
	}
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if i, ok := wording.IndexIn(step, len(node.Content)); ok && node.Kind == yaml.SequenceNode {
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
	if node == nil {
		return 1
	}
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
