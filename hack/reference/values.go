package main

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
)

var typeWords = map[string]string{"boolean": "true or false", "integer": "whole number", "number": "number", "string": "text", "object": "fields"}

// values says what a field may hold: its kind, its bounds, and the messages of its own rules.
func values(s schema) string {
	parts := []string{kindOf(s) + bounds(s)}
	for _, rule := range s.XValidations {
		limit, isLimit := strings.CutPrefix(rule.Message, "must be ")
		if isLimit && s.Type == "string" && !strings.Contains(limit, "duration") {
			parts = append(parts, prose(limit))
		}
	}
	return strings.Join(parts, ", ")
}

func kindOf(s schema) string {
	switch {
	case len(s.Enum) > 0:
		var words []string
		for _, value := range s.Enum {
			words = append(words, literal(value))
		}
		return strings.Join(words, ", ")
	case s.Items != nil && s.Items.Schema.Type == "object":
		return "list"
	case s.Items != nil:
		return "list, each " + values(*s.Items.Schema)
	case s.AdditionalProperties != nil:
		return "map"
	case s.XIntOrString:
		return "quantity"
	case s.Type == "string" && strings.Contains(s.Pattern, "ms|"):
		return "time"
	default:
		return typeWords[s.Type]
	}
}

func bounds(s schema) (text string) {
	if s.Minimum != nil && s.ExclusiveMinimum {
		text += " above " + number(*s.Minimum)
	} else if s.Minimum != nil {
		text += " from " + number(*s.Minimum)
	}
	if s.Maximum != nil && s.ExclusiveMaximum {
		text += " and below " + number(*s.Maximum)
	} else if s.Maximum != nil {
		text += " up to " + number(*s.Maximum)
	}
	switch {
	case s.MaxItems == nil:
	case s.MinItems != nil && *s.MinItems == *s.MaxItems:
		text += " (" + number(float64(*s.MaxItems)) + " items)"
	default:
		text += " (at most " + number(float64(*s.MaxItems)) + " items)"
	}
	return text
}

var english = message.NewPrinter(language.English)

func number(value float64) string {
	if value == math.Trunc(value) {
		return english.Sprintf("%d", int64(value))
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func literal(value apiextensionsv1.JSON) string { return code(strings.Trim(string(value.Raw), `"`)) }
