package wording

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"

	"github.com/hoplab/hoplab/internal/input/problem"
)

// formToWrite explains a value whose form does not fit its schema. It is "" if the form is right.
func formToWrite(s *structuralschema.Structural, value any) string {
	bounds := cmp.Or(s.ValueValidation, &structuralschema.ValueValidation{})
	switch {
	case len(enumOf(s)) > 0:
		return enumForm(s, value)
	case strings.Contains(bounds.Pattern, "|ms|"):
		return durationForm(value)
	case s.Type == "array" && s.Items.Type == "number" && bounds.MaxItems != nil && *bounds.MaxItems == 2:
		return "must be a list of two numbers; write " + pointForm(value)
	case s.Type == "object" && bounds.MaxProperties != nil && *bounds.MaxProperties == 1:
		return "needs exactly one of " + strings.Join(slices.Sorted(maps.Keys(s.Properties)), ", ")
	}
	return typeForm(s, value)
}

func enumForm(s *structuralschema.Structural, value any) string {
	text := fmt.Sprint(value)
	if nearest := problem.Nearest(text, enumOf(s)); strings.EqualFold(nearest, text) && text != "" {
		return fmt.Sprintf("%s is not known; write %s", show(value), nearest)
	}
	return fmt.Sprintf("%s is not %s%s", show(value), choices(s, "one of "), problem.DidYouMean(text, enumOf(s)))
}

// Choices lists what the pattern of a metric allows: any of a list, or one of a family. It is nil for any other pattern.
func Choices(pattern string) []string {
	if listed, _, isMetric := strings.Cut(pattern, "|counters[.]"); isMetric {
		return append(strings.Split(strings.TrimPrefix(listed, "^("), "|"), "counters.NAME", "drops.REASON", "missed.CAUSE")
	}
	return nil
}

func enumOf(s *structuralschema.Structural) []string {
	var names []string
	if s.ValueValidation != nil {
		names = Choices(s.ValueValidation.Pattern)
		for _, choice := range s.ValueValidation.Enum {
			names = append(names, fmt.Sprint(choice.Object))
		}
	}
	return names
}

func choices(s *structuralschema.Structural, prefix string) string {
	if names := enumOf(s); len(names) > 0 {
		return prefix + strings.Join(names, ", ")
	}
	return ""
}

var numberAndUnit = regexp.MustCompile(`^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\D*?)\s*$`)

func durationForm(value any) string {
	const forms = "must be a duration with a unit (ms, s, m or h), not %s; write %s"
	match := numberAndUnit.FindStringSubmatch(strings.ToLower(fmt.Sprint(value)))
	if match == nil {
		return fmt.Sprintf(forms, show(value), "one such as 90s or 1m30s")
	}
	number, _ := strconv.ParseFloat(match[1], 64)
	for _, unit := range []struct {
		name      string
		scale     float64
		spellings []string
	}{
		{"ms", 1, []string{"ms", "msec", "millisecond"}},
		{"s", 1, []string{"", "s", "sec", "second"}},
		{"m", 1, []string{"m", "min", "minute"}},
		{"h", 1, []string{"h", "hr", "hour"}},
		{"h", 24, []string{"d", "day"}},
	} {
		if !slices.ContainsFunc(unit.spellings, func(word string) bool { return match[2] == word || match[2] == word+"s" }) {
			continue
		}
		form := strconv.FormatFloat(number*unit.scale, 'f', -1, 64) + unit.name
		switch d, err := time.ParseDuration(form); {
		case number < 0:
			return "must not be negative, not " + show(value)
		case err != nil || d >= 100000*time.Hour || form == value:
			return show(value) + " is past the limit of a duration: 7 digits before the point (5 for hours), and 9 after it"
		default:
			return fmt.Sprintf(forms, show(value), form)
		}
	}
	return fmt.Sprintf(forms, show(value), "one such as 90s or 1m30s")
}

var anyNumber = regexp.MustCompile(`-?\d+(\.\d+)?`)

func pointForm(value any) string {
	if fields, ok := value.(map[string]any); ok {
		// YAML reads the key y as true.
		value = pickFields(fields, "x", "X", "w", "width", "y", "Y", "true", "h", "height")
	}
	if numbers := anyNumber.FindAllString(show(value), 3); len(numbers) == 2 {
		return "[" + strings.Join(numbers, ", ") + "]"
	}
	return "one such as [120, 40]"
}

// pickFields gives the values of the named fields that are present.
func pickFields(fields map[string]any, names ...string) []any {
	var values []any
	for _, name := range names {
		if value, ok := fields[name]; ok {
			values = append(values, value)
		}
	}
	return values
}

func typeForm(s *structuralschema.Structural, value any) string {
	_, isText := value.(string)
	_, isList := value.([]any)
	_, isMap := value.(map[string]any)
	_, isBool := value.(bool)
	switch {
	case s.Type == "array" && !isList:
		return fmt.Sprintf("must be a list; write [%s]", show(value))
	case s.Type == "object" && !isMap:
		return fmt.Sprintf("must be a map, not %s%s", show(value), fieldsOf(s))
	case s.Type == "boolean" && !isBool:
		return fmt.Sprintf("must be true or false, with no quotes, not %s", show(value))
	case s.Type == "string" && (isList || isMap || value == nil):
		return fmt.Sprintf("must be one string, not %s", show(value))
	case s.Type == "string" && !isText:
		return fmt.Sprintf("must be a string, and YAML read this as %s; put it in quotes", show(value))
	case s.Type == "number" || s.Type == "integer":
		return numberForm(s, value)
	}
	return ""
}

func fieldsOf(s *structuralschema.Structural) string {
	if len(s.Properties) == 0 {
		return ""
	}
	return "; its fields are " + strings.Join(slices.Sorted(maps.Keys(s.Properties)), ", ")
}

func numberForm(s *structuralschema.Structural, value any) string {
	switch value := value.(type) {
	case int64:
		return ""
	case float64:
		if s.Type == "integer" {
			return "must be a whole number within its limits, not " + show(value)
		}
		return ""
	case string:
		if match := numberAndUnit.FindStringSubmatch(value); match != nil {
			switch number, err := strconv.ParseFloat(match[1], 64); {
			case err != nil:
			case match[2] == "%":
				return fmt.Sprintf("must be a plain fraction, not %s; write %.10g", show(value), number/100)
			case match[2] == "":
				return fmt.Sprintf("must be a number with no quotes; write %s", match[1])
			default:
				return fmt.Sprintf("must be a number with no unit, not %s; lengths are in metres, speeds in m/s and sizes in bytes", show(value))
			}
		}
	}
	return "must be a finite number, not " + show(value)
}
