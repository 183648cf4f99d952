package tracefile

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// The last year that is read keeps a date's nanoseconds since 1970 within a Duration.
const firstYear, lastYear = 1970, 2200

var dateLayouts = func() (layouts []string) {
	for _, date := range []string{"2006-1-2T", "2006-1-2 ", "2006/1/2 ", "2.1.2006 ", "2 Jan 2006 ", "2-Jan-2006 ", "Jan 2, 2006 ", "January 2, 2006 ", "2 January 2006 "} {
		for _, clock := range []string{"15:04:05Z07:00", "15:04:05", "15:04:05Z0700", "15:04:05Z07", "15:04:05 Z07:00", "15:04:05 Z0700", "15:04:05 UTC", "15:04", "3:04:05 PM", "3:04 PM"} {
			layouts = append(layouts, date+clock)
		}
	}
	return append(layouts, "20060102T150405Z07", "20060102T150405")
}()

// parseDate gives the time since 1970 of a date that can be read in only one way. With no zone, it is in UTC.
func parseDate(text string) (at time.Duration, ok bool) {
	for _, layout := range dateLayouts {
		if t, err := time.Parse(layout, text); err == nil {
			return time.Duration(t.UnixNano()), t.Year() >= firstYear && t.Year() <= lastYear && t.Unix() >= 0
		}
	}
	return 0, false
}

var clockForm = regexp.MustCompile(`^(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)$`)

// parseClock reads [d:]h:mm:ss.
func parseClock(text string) (at time.Duration, ok bool) {
	if !strings.Contains(text, ":") {
		return 0, false
	}
	parts := clockForm.FindStringSubmatch(text)
	for i := 1; i < len(parts); i++ {
		value, _ := strconv.ParseFloat(strings.Replace(parts[i], ",", ".", 1), 64) // Absent days are 0.
		at += duration(value * [...]float64{0, 86400, 3600, 60, 1}[i])
	}
	return at, parts != nil
}
