package tracefile

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// The last year that is read keeps a date's nanoseconds since 1970 within a Duration.
const firstYear, lastYear = 1970, 2200

var (
	clockLayouts = []string{
		"15:04:05Z07:00", "15:04:05", "15:04:05Z0700", "15:04:05Z07", "15:04:05 Z07:00", "15:04:05 Z0700", "15:04:05 UTC", "15:04:05 GMT",
		"15:04", "15:04Z07:00", "3:04:05 PM", "3:04 PM", "3:04:05PM", "3:04PM", "3:04:05 pm", "3:04 pm",
	}
	dateLayouts = func() (layouts []string) {
		for _, date := range []string{
			"2006-1-2T", "2006-1-2 ", "2006/1/2 ", "2.1.2006 ", "2006.1.2 ", "2006:01:02 ", "20060102 ",
			"2 Jan 2006 ", "2-Jan-2006 ", "2-Jan-06 ", "Jan 2, 2006 ", "January 2, 2006 ", "2 January 2006 ",
		} {
			for _, clock := range clockLayouts {
				layouts = append(layouts, date+clock)
			}
			layouts = append(layouts, date[:len(date)-1])
		}
		return append(layouts, "20060102T150405Z07", "20060102T150405")
	}()
)

// dateParser tries first the layout that fitted last, since a file keeps to one.
type dateParser struct{ lastDate, lastClock int }

func parseAny(layouts []string, last *int, text string) (time.Time, bool) {
	for tried := range layouts {
		i := (*last + tried) % len(layouts)
		if t, err := time.Parse(layouts[i], text); err == nil {
			*last = i
			return t, true
		}
	}
	return time.Time{}, false
}

// parse gives the time since 1970 of a date that can be read in only one way. With no zone, it is in UTC.
func (p *dateParser) parse(text string) (at time.Duration, ok bool) {
	t, ok := parseAny(dateLayouts, &p.lastDate, text)
	return time.Duration(t.UnixNano()), ok && t.Year() >= firstYear && t.Year() <= lastYear
}

// timeOfDay gives the time since midnight of a clock's reading with no date.
func (p *dateParser) timeOfDay(text string) (at time.Duration, ok bool) {
	if !strings.Contains(text[:min(len(text), len("1000:"))], ":") {
		return 0, false
	}
	if at, ok := parseClock(text); ok {
		return at, true
	}
	t, ok := parseAny(clockLayouts, &p.lastClock, text)
	return t.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)), ok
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
