package tracefile

import (
	"cmp"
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

// mostFields is more than any line that appendFields is given can rightly have.
const mostFields = 1000

func appendFields(fields []string, line string) []string {
	for field, rest := nextField(line); field != "" && len(fields) < mostFields; field, rest = nextField(rest) {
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

// farthest is the limit on a coordinate, in metres, as in a manifest.
const farthest = 1e7

func checkCoordinate(what string, metres float64) error {
	if math.Abs(metres) > farthest {
		return fmt.Errorf("%s %.0f is past the limit of 10,000 km from the origin", what, metres)
	}
	return nil
}

func parseCoordinate(what, field string) (float64, error) {
	value, err := parseNumber(what, field)
	return value, cmp.Or(err, checkCoordinate(what, value))
}

func parseSeconds(field string) (float64, error) {
	value, err := parseNumber("time", field)
	if value < 0 {
		return 0, fmt.Errorf("time %.40s is negative", field)
	}
	return value, err
}

func duration(seconds float64) time.Duration { return time.Duration(math.Round(seconds * 1e9)) }
