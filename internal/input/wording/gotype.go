package wording

import (
	"encoding"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/input/problem"
)

// CheckType finds all that keeps a JSON value from fitting a Go type exactly, in the words that are used for
// the fields that have a schema. Each problem's Field starts with path. Whole numbers must be int64.
func CheckType(path string, value any, t reflect.Type) (problems problem.List) {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if value == nil { // As elsewhere in a manifest, null is the same as absent.
		return nil
	}
	if cause := misfit(value, t); cause != "" {
		return problem.List{{Field: path, Cause: cause}}
	}
	if decodesItself(t) || t.Kind() == reflect.Interface {
		return nil
	}
	switch value := value.(type) {
	case []any:
		for i, item := range value {
			problems = append(problems, CheckType(fmt.Sprintf("%s[%d]", path, i), item, t.Elem())...)
		}
	case map[string]any:
		fields := jsonFields(t)
		for _, name := range slices.Sorted(maps.Keys(value)) {
			inner, known := fields[name]
			if t.Kind() == reflect.Map {
				inner, known = t.Elem(), true
			}
			if known {
				problems = append(problems, CheckType(path+"."+name, value[name], inner)...)
			} else {
				problems = append(problems, problem.Problem{Field: path + "." + name, Cause: "unknown field" + meant(name, slices.Sorted(maps.Keys(fields)))})
			}
		}
	}
	return problems
}

// misfit looks at the value itself, and not at what it holds.
func misfit(value any, t reflect.Type) string {
	text, _ := json.Marshal(value) // It came from JSON.
	switch {
	case t == reflect.TypeFor[params.Duration]():
		if written, _ := value.(string); !isDuration(written) {
			return durationForm(value)
		}
		return ""
	case decodesItself(t):
		if err := json.Unmarshal(text, reflect.New(t).Interface()); err != nil {
			return fmt.Sprintf("cannot be %s: %v", show(value), err)
		}
		return ""
	}
	s := structuralschema.Structural{Generic: structuralschema.Generic{Type: jsonType(t)}, Properties: map[string]structuralschema.Structural{}}
	for name := range jsonFields(t) {
		s.Properties[name] = structuralschema.Structural{}
	}
	form := typeForm(&s, value)
	switch list, _ := value.([]any); {
	case form != "":
	case t.Kind() == reflect.Array && len(list) != t.Len():
		return fmt.Sprintf("must be a list of %d, not %s", t.Len(), show(value))
	case (s.Type == "integer" || s.Type == "number") && json.Unmarshal(text, reflect.New(t).Interface()) != nil:
		return fmt.Sprintf("must be %s, not %s", rangeOf(t), show(value))
	}
	return form
}

func isDuration(text string) bool {
	d, err := time.ParseDuration(text)
	return err == nil && d >= 0
}

func decodesItself(t reflect.Type) bool {
	pointer := reflect.PointerTo(t)
	return pointer.Implements(reflect.TypeFor[json.Unmarshaler]()) || pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

func jsonType(t reflect.Type) string {
	switch zero := reflect.Zero(t); {
	case zero.CanInt() || zero.CanUint():
		return "integer"
	case zero.CanFloat():
		return "number"
	default:
		return map[reflect.Kind]string{
			reflect.Bool: "boolean", reflect.String: "string", reflect.Slice: "array", reflect.Array: "array", reflect.Map: "object", reflect.Struct: "object",
		}[t.Kind()]
	}
}

// jsonFields gives a struct's fields by the names that a manifest uses.
func jsonFields(t reflect.Type) map[string]reflect.Type {
	fields := map[string]reflect.Type{}
	if t.Kind() != reflect.Struct {
		return fields
	}
	for field := range t.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		inner := field.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		switch {
		case name == "" && field.Anonymous && inner.Kind() == reflect.Struct:
			promoted := jsonFields(inner)
			maps.Copy(promoted, fields)
			fields = promoted
		case name == "-" || !field.IsExported():
		case name == "":
			fields[lowerCamel(field.Name)] = field.Type
		default:
			fields[name] = field.Type
		}
	}
	return fields
}

// lowerCamel turns Probability into probability, TTL into ttl, and TTLMax into ttlMax.
func lowerCamel(name string) string {
	letters := []rune(name)
	for i := 0; i < len(letters) && unicode.IsUpper(letters[i]); i++ {
		if i > 0 && i+1 < len(letters) && unicode.IsLower(letters[i+1]) {
			break
		}
		letters[i] = unicode.ToLower(letters[i])
	}
	return string(letters)
}

// rangeOf says what numbers a type holds.
func rangeOf(t reflect.Type) string {
	switch zero := reflect.Zero(t); {
	case zero.CanUint():
		return fmt.Sprintf("from 0 to %d", uint64(math.MaxUint64)>>(64-t.Bits()))
	case zero.CanInt():
		most := int64(math.MaxInt64) >> (64 - t.Bits())
		return fmt.Sprintf("from %d to %d", -most-1, most)
	default:
		return "within the range of a " + t.Kind().String()
	}
}
