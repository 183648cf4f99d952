package tracefile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// largest bounds seconds, metres and speeds, so that times fit a Duration and squares stay finite.
const largest = 1e9

// nextField splits off a line's first word. Tcl's quotes and braces count as spaces.
func nextField(line string) (field, rest string) {
	start := -1
	for i, r := range line {
		gap := r <= ' ' || r == '"' || r == '{' || r == '}' || r >= utf8.RuneSelf && unicode.IsSpace(r)
		if gap && start >= 0 {
			return line[start:i], line[i:]
		}
		if !gap && start < 0 {
			start = i
		}
	}
	if start < 0 {
		return "", ""
	}
	return line[start:], ""
}

func appendFields(fields []string, line string) []string {
	for field, rest := nextField(line); field != ""; field, rest = nextField(rest) {
		fields = append(fields, field)
	}
	return fields
}

func parseNumber(what, field string) (float64, error) {
	value, err := strconv.ParseFloat(field, 64)
	switch {
	case math.IsNaN(value) || math.Abs(value) > largest:
		return 0, fmt.Errorf("%s %.40q is not a finite number within ±%.0f", what, field, largest)
	case err != nil && strings.Contains(field, ","):
		return 0, fmt.Errorf("%s %.40q is not a number: write decimals with a point, and put spaces between numbers", what, field)
	case err != nil:
		return 0, fmt.Errorf("%s %.40q is not a number", what, field)
	}
	return value, nil
}

func parseMagnitude(what, field string) (float64, error) {
	value, err := parseNumber(what, field)
	if value < 0 {
		return 0, fmt.Errorf("%s %.40s is negative", what, field)
	}
	return value, err
}

func duration(seconds float64) time.Duration { return time.Duration(math.Round(seconds * 1e9)) }
