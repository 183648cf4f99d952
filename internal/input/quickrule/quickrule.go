// Package quickrule tells that a value passes a CRD's CEL rules without starting CEL, which takes longer than many a run.
// It knows a small part of the language, and never rejects a value: whatever it does not pass goes to the API server's own code.
package quickrule

import (
	"sync"

	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
)

// mostSteps keeps what one Checker passes far below the cost at which the API server gives up on an object.
const mostSteps = 20_000

// Checker checks the values of one object. The zero value is ready.
type Checker struct {
	steps     int
	variables []variable
}

type variable struct {
	name string
	value
}

// Passes reports whether a value surely passes the rules that its schema has for it. The value must have the schema's types.
func (c *Checker) Passes(s *structuralschema.Structural, decoded any) bool {
	c.variables = append(c.variables[:0], variable{"self", valueOf(s, decoded)})
	for _, rule := range s.XValidations {
		if !c.evaluate(parsed(rule.Rule)).is(true) {
			return false
		}
	}
	return true
}

func (c *Checker) evaluate(e expression) value {
	if c.steps++; c.steps > mostSteps {
		return value{}
	}
	return e(c)
}

var expressions sync.Map // by a rule's text

func parsed(rule string) expression {
	e, found := expressions.Load(rule)
	if !found {
		e, _ = expressions.LoadOrStore(rule, parse(rule))
	}
	return e.(expression)
}
