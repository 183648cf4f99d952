package tracefile

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// This file looks beside a table's column of times for what changes their meaning: a zone, a part of a second, or a way of writing.

var (
	zoneOffset = regexp.MustCompile(`(?i)(?:utc|gmt) ?([-+])(\d{1,2})(?::?([0-5]\d))?(?:[^\d.]|$)`)
	zoneInCell = regexp.MustCompile(`:\d\d[.,\d]* ?(Z|UTC|GMT|[-+]\d\d(:?\d\d)?)$`)
	// timeFormat is a heading's note of how its times are written, as in yyyy-mm-dd hh:mm.
	timeFormat    = regexp.MustCompile(`^(iso|8601|rfc|3339|utc|gmt|local|am|pm|24|12|0|y{2,}|mm|dd|hh|ss|[ymdhsftz])+$`)
	stopwatchUnit = regexp.MustCompile(`(?i)^m(m|in)?:s`)
	stopwatchForm = regexp.MustCompile(`^\d{1,4}:[0-5]\d([.,]\d+)?$`)
)

func statesZone(cell string) bool { return zoneInCell.MatchString(cell) }

// zoneOfHeading takes a layout's unit before a heading's own words.
func (r *timeReader) zoneOfHeading() (zone time.Duration, ok bool) {
	texts := []string{r.column.unit, r.column.name}
	if r.date != nil {
		texts = append(texts, r.date.unit, r.date.name)
	}
	for _, text := range texts {
		parts := zoneOffset.FindStringSubmatch(text)
		if parts == nil {
			continue
		}
		zone = time.Duration(wholeNumber(parts[2]))*time.Hour + time.Duration(wholeNumber(parts[3]))*time.Minute
		if parts[1] == "-" {
			zone = -zone
		}
		return zone, true
	}
	return 0, false
}

// doubtZone warns of words in the heading, and of a column of zones, that the times are read without.
func (t *table) doubtZone() {
	r := t.times
	c := r.column
	if r.counts || r.inMinutes || statesZone(t.firstValue(c)) {
		return
	}
	_, zoned := r.zoneOfHeading()
	if c.scale == 0 && !zoned && !timeFormat.MatchString(letters(c.unit)) {
		t.warn("%.40q in the heading %.40q is not understood, so the times are read as UTC: if it is a zone, state its offset, as in %v",
			c.unit, c.name, t.advise("time(utc+2)", c))
	}
	for i, name := range t.header {
		isZone := slices.Contains([]string{"tz", "timezone", "utcoffset", "gmtoffset", "tzoffset", "timezoneoffset"}, letters(name))
		if isZone && t.varies(&column{index: i}) {
			t.warn("the column %.40q is not used, so all times are read in one zone: if they are local, write each with its offset, as in 2024-05-17T09:30:00+02:00", name)
		}
	}
}

// findFraction looks for a column that is named for a small unit, and counts up within each of the clock's whole seconds.
func (t *table) findFraction() {
	own := splitWords(t.times.column.name)
	for i, name := range t.header {
		words := splitWords(name)
		if len(words) == 0 || t.uses(i) || t.times.anchor != nil {
			continue
		}
		last := len(words) - 1
		c := &column{role: timeRole, index: i, name: name, scale: timeScales[words[last]]}
		belongs := last <= len(own) && slices.Equal(words[:last], own[:last])
		if belongs && c.scale > 0 && c.scale < 1 && t.countsWithinSeconds(c) {
			t.times.fraction = c
			return
		}
	}
}

func (t *table) countsWithinSeconds(c *column) bool {
	type moment struct {
		id string
		at time.Duration
	}
	scratch := *t.times
	last := map[moment]float64{}
	rises := false
	for _, row := range t.firstRows {
		at, _, err := scratch.read(row)
		if err != nil {
			continue
		}
		part, err := t.cells.number(c.name, c.cell(row))
		if err != nil || part < 0 || part*c.scale >= 1 || at%time.Second != 0 {
			return false
		}
		key := moment{t.sets[0][idRole].cell(row), at}
		before, seen := last[key]
		if seen && part < before {
			return false
		}
		rises = rises || seen && part > before
		last[key] = part
	}
	return rises
}

// doubtPackedClock warns of plain numbers that keep a steadier step as times of day, such as 093045, than as seconds.
// Beside a date, warnOfLostDate has said so.
func (t *table) doubtPackedClock(date *column) {
	c := t.times.column
	if date != nil || !t.times.counts || c.unit != "" {
		return
	}
	var asSeconds, asClock []int
	for _, row := range t.firstRows {
		if !packedClockForm.MatchString(c.cell(row)) {
			return
		}
		whole, _, _ := strings.Cut(c.cell(row), ".")
		number := wholeNumber(whole)
		asSeconds = append(asSeconds, number)
		asClock = append(asClock, number/10000*3600+number/100%100*60+number%100)
	}
	if steadySteps(asClock) > steadySteps(asSeconds) {
		t.warn("the column %.40q is read as seconds, but steps like times of day, such as 093045: if it holds those, write %v", c.name, t.advise("time("+packedClock+")", c))
	}
}

// steadySteps counts the commonest step between some times, and sorts them.
func steadySteps(times []int) (most int) {
	slices.Sort(times)
	times = slices.Compact(times)
	counts := map[int]int{}
	for i := 1; i < len(times); i++ {
		step := times[i] - times[i-1]
		counts[step]++
		most = max(most, counts[step])
	}
	return most
}

// doubtStopwatch warns of times such as 00:05 that start in the first hour, since a stopwatch writes minutes and seconds so.
func (t *table) doubtStopwatch(file *File) {
	r := t.times
	if r == nil || r.date != nil || r.column.unit != "" {
		return
	}
	first := t.firstValue(r.column)
	hours, _, _ := strings.Cut(first, ":")
	if stopwatchForm.MatchString(first) && wholeNumber(hours) == 0 && travels(file.Nodes) {
		t.warn("times such as %s are read as hours and minutes: if they are minutes and seconds, write %v, and otherwise %v",
			first, t.advise("time("+stopwatch+")", r.column), t.advise("time(hh:mm)", r.column))
	}
}

func travels(nodes []Node) bool {
	for node, p := range places(nodes) {
		if p != node.Mobility.Start {
			return true
		}
	}
	return false
}
