package manifest

import (
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/hoplab/hoplab/internal/input/problem"
)

// MaxAliasBytes is the most that the aliases of one file may expand to.
const MaxAliasBytes = 16 << 20

// nodeBytes is what a value counts for, besides its text.
const nodeBytes = 16

// syntaxCheck finds, in a file's syntax trees, duplicate fields, numbers that JSON cannot hold,
// and aliases that would fill the memory.
type syntaxCheck struct {
	aliasBudget int
	path        []string
	problems    problem.List
}

func (c *syntaxCheck) document(d *Document, root *yaml.Node) problem.List {
	c.problems = nil
	c.walk(root)
	metadata, _ := child(root, "metadata")
	object := problem.Object{Kind: scalar(root, "kind"), Namespace: scalar(metadata, "namespace"), Name: scalar(metadata, "name")}
	for i := range c.problems {
		p := &c.problems[i]
		p.File, p.Line, p.Object = d.File, p.Line+d.lineOffset, object
	}
	return c.problems
}

func scalar(mapping *yaml.Node, key string) string {
	if node, _ := child(mapping, key); node != nil {
		return node.Value
	}
	return ""
}

func (c *syntaxCheck) refuse(node *yaml.Node, format string, args ...any) {
	c.problems = append(c.problems, problem.Problem{
		Line: node.Line, Field: strings.TrimPrefix(strings.Join(c.path, ""), "."), Cause: fmt.Sprintf(format, args...),
	})
}

func (c *syntaxCheck) walk(node *yaml.Node) {
	switch node.Kind {
	case yaml.AliasNode:
		if c.aliasBudget >= 0 && !c.spend(node, 0) {
			c.refuse(node, "aliases expand past the limit of %d MiB for one file", MaxAliasBytes>>20)
		}
	case yaml.ScalarNode:
		if text := strings.ToLower(node.Value); node.Tag == "!!float" && (strings.HasSuffix(text, "nan") || strings.HasSuffix(text, "inf")) {
			c.refuse(node, "must be a finite number, not %s", node.Value)
		}
	case yaml.SequenceNode:
		for i, item := range node.Content {
			c.within(fmt.Sprintf("[%d]", i), func() { c.walk(item) })
		}
	case yaml.MappingNode:
		seen := map[string]bool{}
		for i := 0; i+1 < len(node.Content); i += 2 {
			key, value := node.Content[i], node.Content[i+1]
			c.within("."+key.Value, func() {
				c.walk(key)
				if seen[key.Value] && key.Value != "<<" {
					c.refuseDuplicate(key)
				}
				seen[key.Value] = true
				c.walk(value)
			})
		}
	}
}

func (c *syntaxCheck) refuseDuplicate(key *yaml.Node) {
	if len(c.path) == 1 {
		c.refuse(key, "duplicate field; put a line of --- between objects")
	} else {
		c.refuse(key, "duplicate field")
	}
}

func (c *syntaxCheck) within(step string, visit func()) {
	c.path = append(c.path, step)
	visit()
	c.path = c.path[:len(c.path)-1]
}

// spend takes a node's expanded size from the budget, and reports whether any is left.
func (c *syntaxCheck) spend(node *yaml.Node, depth int) bool {
	const maxDepth = 1000 // reached by an anchor that holds its own alias
	if c.aliasBudget -= nodeBytes + len(node.Value); depth > maxDepth {
		c.aliasBudget = -1
	}
	inner := node.Content
	if node.Kind == yaml.AliasNode {
		inner = []*yaml.Node{node.Alias}
	}
	for i := 0; i < len(inner) && c.aliasBudget >= 0; i++ {
		c.spend(inner[i], depth+1)
	}
	return c.aliasBudget >= 0
}
