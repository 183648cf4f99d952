// Package wording puts what is wrong with a manifest's value in plain words, with the form to write.
package wording

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apimachinery/pkg/util/validation/field"

	"github.com/hoplab/hoplab/internal/input/problem"
)

// Object is an object as it was written, with the schema of its kind.
type Object struct {
	Schema  *structuralschema.Structural
	Written map[string]any
}

// UnknownField names the field that was probably meant.
func (w Object) UnknownField(path string) problem.List {
	steps := SplitPath(path)
	p := problem.Problem{Field: path, Cause: "unknown field"}
	if len(steps) == 0 {
		return problem.List{p}
	}
	name, around := steps[len(steps)-1], steps[:len(steps)-1]
	parent := schemaAt(w.Schema, around)
	if parent != nil && parent.Type != "object" {
		return nil // the parent's type is wrong, and that is reported
	}
	if parent != nil {
		known := slices.Sorted(maps.Keys(parent.Properties))
		homes := homesOf(w.Schema.Properties["spec"], "spec", name)
		homes = withOneRadio(homes, path)
		if len(homes) == 1 || len(homes) == 2 {
			slices.SortFunc(homes, func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
			p.Cause += "; it belongs in " + strings.Join(homes, " or ")
		} else {
			p.Cause += meant(name, known)
		}
	}
	return problem.List{p}
}

// withOneRadio keeps a radio's field either in spec.radio or in a channel's, whichever the user was nearer to.
func withOneRadio(homes []string, path string) []string {
	other := "spec.channels[].radio"
	if strings.HasPrefix(path, "spec.channels") {
		other = "spec.radio"
	}
	return slices.DeleteFunc(homes, func(home string) bool { return strings.HasPrefix(home, other) })
}

// meant is a clause that names the field which an unknown one is nearest to, or else all that there are.
func meant(name string, known []string) string {
	if len(known) == 0 {
		return ""
	}
	return cmp.Or(problem.DidYouMean(name, known), "; the fields here are "+strings.Join(known, ", "))
}

// homesOf lists the places that have a field with this name.
func homesOf(s structuralschema.Structural, path, name string) []string {
	if s.Items != nil {
		return homesOf(*s.Items, path+"[]", name)
	}
	var homes []string
	for key, property := range s.Properties {
		if key == name {
			homes = append(homes, path)
		}
		homes = append(homes, homesOf(property, path+"."+key, name)...)
	}
	return homes
}

var (
	inBody       = regexp.MustCompile(`^.* in body (should|must) `)
	boundWording = strings.NewReplacer("greater than or equal to", "at least", "less than or equal to", "at most", "1e+07", "10000000", "1e+06", "1000000")
)

// SchemaErrors words the findings of validation against the schema.
func (w Object) SchemaErrors(errs field.ErrorList) problem.List {
	var problems problem.List
	for _, err := range errs {
		problems = append(problems, problem.Problem{Field: err.Field, Cause: w.schemaCause(err)})
	}
	// An error with no field repeats, less clearly, one that has.
	if named := slices.DeleteFunc(slices.Clone(problems), func(p problem.Problem) bool { return p.Field == noField }); len(named) > 0 {
		return named
	}
	return problems
}

var noField = (*field.Path)(nil).String()

func (w Object) schemaCause(err *field.Error) string {
	steps := SplitPath(err.Field)
	s, value := schemaAt(w.Schema, steps), ValueAt(w.Written, steps)
	switch {
	case s == nil:
		return err.ErrorBody()
	case err.Type == field.ErrorTypeRequired:
		return "is required" + choices(s, ": one of ")
	case err.Type == field.ErrorTypeDuplicate:
		return "repeats an earlier item: " + show(err.BadValue)
	}
	if form := formToWrite(s, value); form != "" {
		return form
	}
	if s.Type == "array" && err.Type == field.ErrorTypeTooMany {
		return fmt.Sprintf("has %v items, past the limit of %d", err.BadValue, *s.ValueValidation.MaxItems)
	}
	detail := boundWording.Replace(inBody.ReplaceAllString(err.Detail, "must "))
	if limit, ok := strings.CutPrefix(detail, "must be at most "); ok {
		return fmt.Sprintf("is %s, past the limit of %s", show(value), limit)
	}
	return fmt.Sprintf("%s, not %s", detail, show(value))
}

// RuleErrors leaves out rules that could not be evaluated because of an earlier problem, and those of
// a field that already has one. The API server would show none of the rest until those were mended.
func (w Object) RuleErrors(errs field.ErrorList, earlier problem.List) problem.List {
	var problems problem.List
	faulty := map[string]bool{}
	for _, p := range earlier {
		faulty[p.Field] = true
	}
	for _, err := range errs {
		unevaluated := strings.Contains(err.Detail, "evaluating rule") || strings.Contains(err.Detail, "for rule:")
		if len(earlier) > 0 && unevaluated || faulty[err.Field] {
			continue
		}
		cause := err.Detail
		switch value := ValueAt(w.Written, SplitPath(err.Field)).(type) {
		case string, int64, float64:
			cause += ", not " + show(value)
		}
		problems = append(problems, problem.Problem{Field: err.Field, Cause: cause})
	}
	return problems
}

// MetadataCause words a finding about an object's metadata.
func MetadataCause(err *field.Error) string {
	switch {
	case err.Type == field.ErrorTypeRequired:
		return "is required"
	case strings.Contains(err.Detail, "lowercase RFC 1123"):
		return fmt.Sprintf("must be lower-case letters, digits and -, with a letter or digit at each end, not %s", show(err.BadValue))
	default:
		return err.ErrorBody()
	}
}

// show writes a value as JSON, cut short.
func show(value any) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // it came from JSON
	const longest = 60
	runes := []rune(strings.TrimSpace(text.String()))
	if len(runes) > longest {
		return string(runes[:longest]) + "..."
	}
	return string(runes)
}
