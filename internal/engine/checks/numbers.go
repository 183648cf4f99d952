package checks

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/internal/world/scenario"
)

// Output of any length is searched a window at a time. A match can be as long as their overlap.
const window, overlap = 1 << 20, 64 << 10

// numberFinder is a writer that keeps each pattern's last match.
type numberFinder struct {
	searches []search
	text     []byte
	// passed counts the bytes that came before text.
	passed int64
}

type search struct {
	name    string
	pattern *regexp.Regexp
	// group is that of the last match, which ends at the byte end of the whole output.
	group string
	end   int64
	// isPart says that the group is only a piece of the number that was printed.
	isPart bool
}

func newNumberFinder(metrics []scenario.CheckMetric) *numberFinder {
	f := &numberFinder{}
	for _, metric := range metrics {
		// Validation refuses any other, and its number would count as not found.
		if pattern, err := metric.Compile(); err == nil && pattern.NumSubexp() > 0 {
			f.searches = append(f.searches, search{name: metric.Name, pattern: pattern})
		}
	}
	return f
}

func (f *numberFinder) Write(p []byte) (int, error) {
	if len(f.searches) == 0 {
		return len(p), nil
	}
	if bytes.HasPrefix(p, []byte("\n")) {
		f.text = bytes.TrimSuffix(f.text, []byte("\r"))
	}
	f.text = append(f.text, bytes.ReplaceAll(p, []byte("\r\n"), []byte("\n"))...)
	if len(f.text) >= window {
		// Cutting between lines keeps half a line from matching where the whole would not.
		end := lineStartBefore(f.text, len(f.text))
		f.search(f.text[:end])
		kept := lineStartBefore(f.text, end-overlap)
		f.text = append(f.text[:0], f.text[kept:]...)
		f.passed += int64(kept)
	}
	return len(p), nil
}

// lineStartBefore gives at itself within a line that is longer than the overlap.
func lineStartBefore(text []byte, at int) int {
	newline := bytes.LastIndexByte(text[at-overlap:at], '\n')
	if newline < 0 {
		return at
	}
	return at - overlap + newline + 1
}

func (f *numberFinder) search(text []byte) {
	for i := range f.searches {
		s := &f.searches[i]
		matches := s.pattern.FindAllSubmatchIndex(text, -1)
		if len(matches) == 0 {
			continue
		}
		last := matches[len(matches)-1]
		end := f.passed + int64(last[1])
		if end <= s.end {
			continue // It is the known match again, or only the end of it.
		}
		s.end = end
		s.group = ""
		if last[2] >= 0 {
			s.group = string(text[last[2]:last[3]])
			s.isPart = cutsANumber(text, last)
		}
	}
}

// numbers ends the search. It leaves out a metric whose last match is no number, though an earlier one may be.
func (f *numberFinder) numbers() map[string]float64 {
	f.search(f.text)
	var found map[string]float64
	for _, s := range f.searches {
		value, isNumber := s.value()
		if !isNumber || s.isPart {
			continue
		}
		if found == nil {
			found = map[string]float64{}
		}
		found[s.name] = value
	}
	return found
}

// parts names the metrics that numbers left out for being a piece of a longer number.
func (f *numberFinder) parts() string {
	var clauses []string
	for _, s := range f.searches {
		_, isNumber := s.value()
		if isNumber && s.isPart {
			clauses = append(clauses, fmt.Sprintf("%s matched %.20q, which is only part of a number", s.name, s.group))
		}
	}
	return strings.Join(clauses, "; ")
}

func (s search) value() (value float64, isNumber bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(s.group), 64)
	return value, err == nil && isFigure(value)
}

// isFigure is false for NaN, and for what is so large that a mean or an interval of it would overflow.
func isFigure(value float64) bool { return math.Abs(value) < 1e100 }
