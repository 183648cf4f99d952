package checks

import (
	"bytes"
	"regexp"
)

// These match the text beside a group when the number goes on there.
var (
	digitsBefore = regexp.MustCompile(`(\d|\d\.|(^|[^\w.])\.|\d[eE][-+]?)$`)
	digitAfter   = regexp.MustCompile(`^\d`)
	// A pattern that itself matches one of these marks means to cut there, as between the columns of CSV.
	markBefore = regexp.MustCompile(`(\d,|(^|[^\w-])[-−])$`)
	markAfter  = regexp.MustCompile(`^([.,]|[eE][-+]?)\d`)
)

// cutsANumber reports whether a match's first group is a piece of a longer number, as `([0-9.]+) ms` takes of
// "1,234 ms", "1.2e+03 ms" or "-5 ms". match is as FindSubmatchIndex gives it.
func cutsANumber(text []byte, match []int) bool {
	const nearby = 8
	start, end := match[2], match[3]
	group := text[start:end]
	before := text[max(start-nearby, 0):start]
	after := text[end:min(end+nearby, len(text))]
	if bytes.IndexAny(group, "0123456789.") == 0 {
		if digitsBefore.Match(before) || start == match[0] && markBefore.Match(before) {
			return true
		}
	}
	if bytes.LastIndexAny(group, "0123456789.") != len(group)-1 {
		return false
	}
	return digitAfter.Match(after) || end == match[1] && markAfter.Match(after)
}
