package quickrule

import (
	"cmp"
	"math"
	"strings"
	"time"

	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
)

type kind uint8

const (
	// unknown stands for an error, and for whatever this package cannot work out. It spreads to all that uses it.
	unknown kind = iota
	boolean
	number
	duration
	text
	list
	object
)

// longestText bounds what an operation on a string can cost.
const longestText = 256

// value is the result of an expression. Its kind says which fields hold it.
type value struct {
	kind     kind
	truth    bool
	number   float64
	duration time.Duration
	text     string
	items    []value
	fields   map[string]any
	schema   *structuralschema.Structural // of the fields
}

func truth(holds bool) value { return value{kind: boolean, truth: holds} }

func (v value) is(want bool) bool { return v.kind == boolean && v.truth == want }

// valueOf takes decoded JSON.
func valueOf(s *structuralschema.Structural, decoded any) value {
	switch v := decoded.(type) {
	case bool:
		return truth(v)
	case int64:
		return numberOf(float64(v))
	case float64:
		return numberOf(v)
	case string: // A format gives a string another type in CEL.
		if len(v) <= longestText && (s.ValueValidation == nil || s.ValueValidation.Format == "") {
			return value{kind: text, text: v}
		}
	case []any:
		if s.Items != nil && len(v) <= mostSteps {
			items := make([]value, len(v))
			for i, item := range v {
				items[i] = valueOf(s.Items, item)
			}
			return value{kind: list, items: items}
		}
	case map[string]any:
		return value{kind: object, fields: v, schema: s}
	}
	return value{}
}

// numberOf leaves out the integers that a float64 cannot tell apart.
func numberOf(n float64) value {
	if math.Abs(n) < 1<<53 {
		return value{kind: number, number: n}
	}
	return value{}
}

// field gives an object's field, and whether the object has it.
func (v value) field(name string) (field, has value) {
	if v.kind != object {
		return value{}, value{}
	}
	s, declared := v.schema.Properties[name]
	decoded, present := v.fields[name]
	if !declared || present && decoded == nil {
		return value{}, value{}
	}
	return valueOf(&s, decoded), truth(present)
}

// compare applies one of == != < <= > >=.
func compare(operator string, a, b value) value {
	var order int
	switch {
	case a.kind != b.kind:
		return value{}
	case a.kind == number:
		order = cmp.Compare(a.number, b.number)
	case a.kind == duration:
		order = cmp.Compare(a.duration, b.duration)
	case a.kind == text:
		order = strings.Compare(a.text, b.text)
	default:
		return value{}
	}
	return truth((operator == "!=") != strings.Contains(strings.TrimPrefix(operator, "!"), "<=>"[order+1:order+2]))
}

// count gives how many of the values are true, and false if one is not a boolean.
func count(values []value) (trues int, known bool) {
	for _, v := range values {
		if v.kind != boolean {
			return 0, false
		}
		if v.truth {
			trues++
		}
	}
	return trues, true
}
