package tracefile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// timeReader reads a table's times. How they are written is settled for the whole column, before the first is read.
type timeReader struct {
	cells cellReader
	// date, if set, gives the day of a column that holds times of day.
	column, date *column
	// counts says that the cells are numbers of the column's unit.
	counts bool
	// packed says that they are numbers such as 20240517093045, or with the unit packedClock such as 93045.
	packed bool
	// order is dayFirst, monthFirst or yearFirst. It is empty if all the rows have one date that could be either.
	order string
	// anchor, if set, is a column of dates that is ahead of this one by lead.
	anchor *column
	lead   time.Duration
	// fraction, if set, is a column with the part of a second that this one lacks.
	fraction *column
	// zone is how far the heading says that the clock is ahead of UTC.
	zone time.Duration
	// inMinutes says that a cell such as 02:30 is minutes and seconds.
	inMinutes bool

	dates    dateParser
	midnight midnight
}

var (
	slashDate       = regexp.MustCompile(`^(\d{1,2})[/-](\d{1,2})[/-](\d{4}|\d{2})(?:,? +|T|$)`)
	packedDate      = regexp.MustCompile(`^(19[7-9]\d|20\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])(?:[ _T-]?([01]\d|2[0-3])([0-5]\d)(?:([0-5]\d)\.?(\d*))?)?$`)
	packedClockForm = regexp.MustCompile(`^([01]?\d|2[0-3])[0-5]\d[0-5]\d(\.\d+)?$`)
	timeOfDay       = regexp.MustCompile(`^\d{1,4}:\d\d`)
)

func (t *table) newTimeReader(c, date *column) (*timeReader, error) {
	r := &timeReader{cells: cellReader{decimal: t.cells.decimal}, column: c}
	value := t.firstValue(c)
	isDate := date != nil && date.index == c.index
	switch {
	case c.unit == packedClock:
		r.packed = true
	case c.scale == 1 && packedDate.MatchString(value) && (isDate || len(value) >= len("200601021504")) && !isUnixTime(value):
		r.packed = true
	case isNumber(spacers.Replace(value)) && strings.Count(value, ".") != 2 || value == "":
		r.counts = true
	}
	if r.counts && c.scale == 0 {
		return r, fmt.Errorf("the column %.40q is in a unit that is not known: state s, ms, us, ns, min, h, or the length of one step, as in %v for 25 frames a second",
			c.name, t.advise("time(40ms)", c))
	}
	dated := c
	if _, whole := r.dates.parse(value); date != nil && !isDate && !whole && (c.unit == packedClock || timeOfDay.MatchString(value)) {
		r.date, dated = date, date
	}
	r.inMinutes = stopwatchUnit.MatchString(c.unit)
	if !r.counts && !statesZone(value) {
		r.zone, _ = r.zoneOfHeading()
	}
	var err error
	r.order, err = t.dateOrder(dated)
	return r, err
}

// isUnixTime tells microseconds or nanoseconds since 1970 from a packed date, by their length.
func isUnixTime(value string) bool {
	return isNumber(value) && (len(value) == 16 || len(value) == 19) && !strings.Contains(value, ".")
}

// dateOrder finds whether dates such as 03/04/2025 start with the day or the month, from any that can be only one.
func (t *table) dateOrder(c *column) (string, error) {
	if c.unit == dayFirst || c.unit == monthFirst || c.unit == yearFirst {
		return c.unit, nil
	}
	if !slashDate.MatchString(t.firstValue(c)) {
		return "", nil
	}
	var first, last, other []string
	order := ""
	for _, row := range t.rows() {
		cell := c.cell(row)
		if last != nil && strings.HasPrefix(cell, last[0]) {
			continue
		}
		parts := slashDate.FindStringSubmatch(cell)
		if parts == nil {
			continue
		}
		last = parts
		if first == nil {
			first = parts
		}
		if wholeNumber(parts[1]) != wholeNumber(first[1]) || wholeNumber(parts[2]) != wholeNumber(first[2]) || parts[3] != first[3] {
			other = parts
		}
		switch {
		case len(parts[3]) == 2 && parts[3] != first[3]: // The year could be the first number.
			return "", t.ambiguousDates(c, first[0], parts[0])
		case wholeNumber(parts[1]) > 12:
			order = dayFirst
		case wholeNumber(parts[2]) > 12:
			order = monthFirst
		}
		if order != "" && len(parts[3]) == 4 {
			break
		}
	}
	if order == "" && other != nil {
		return "", t.ambiguousDates(c, first[0], other[0])
	}
	return order, nil
}

func (t *table) ambiguousDates(c *column, a, b string) error {
	word := roleWords[c.role]
	orYear := ""
	if len(slashDate.FindStringSubmatch(a)[3]) == 2 {
		orYear = fmt.Sprintf("or %v if the year comes first, ", t.advise(word+"("+yearFirst+")", c))
	}
	return fmt.Errorf("the dates %s and %s could start with the day or the month: write %v for the day, or %v for the month, %sor write them as 2024-05-17",
		strings.Trim(a, ", T"), strings.Trim(b, ", T"), t.advise(word+"("+dayFirst+")", c), t.advise(word+"("+monthFirst+")", c), orYear)
}

// wholeNumber reads digits that a pattern has matched. None are 0.
func wholeNumber(digits string) int {
	number, _ := strconv.Atoi(digits)
	return number
}

// read gives the time since 1970 if dated, and otherwise since the start.
func (r *timeReader) read(row []string) (at time.Duration, dated bool, err error) {
	at, dated, err = r.readCell(r.column.cell(row), row)
	if err != nil || r.fraction == nil {
		return at, dated, err
	}
	part, err := r.cells.number(r.fraction.name, r.fraction.cell(row))
	if err != nil {
		return 0, false, err
	}
	extra, err := checkSeconds(part * r.fraction.scale)
	return at + extra, dated, err
}

func (r *timeReader) readCell(cell string, row []string) (at time.Duration, dated bool, err error) {
	if r.inMinutes && stopwatchForm.MatchString(cell) {
		minutes, seconds, _ := strings.Cut(cell, ":")
		at, _ = parseClock("0:00:" + seconds)
		return at + time.Duration(wholeNumber(minutes))*time.Minute + r.lead, r.anchor != nil, nil
	}
	if !r.packed && !strings.ContainsAny(cell, ":T") && (r.counts || r.column.scale != 0 && isNumber(cell) && strings.Count(cell, ".") < 2) {
		at, dated, err = r.cells.count(cell, r.column.scale)
		if r.column.unit == serialDays {
			at = (at - serialDaysTo1970*fullDay).Round(time.Millisecond)
		}
		return at + r.lead, dated || r.anchor != nil, err
	}
	at, ok := r.moment(cell, row)
	if !ok {
		text := strings.TrimSpace(r.date.cell(row) + " " + cell)
		return 0, false, fmt.Errorf("time %.40q is neither a number nor a date such as 2024-05-17T09:30:00Z", text)
	}
	return at + r.lead - r.zone, true, nil
}

func (r *timeReader) moment(cell string, row []string) (time.Duration, bool) {
	if r.column.unit == packedClock {
		whole, fraction, _ := strings.Cut(cell, ".")
		digits := strings.Repeat("0", max(len(packedClock)-len(whole), 0)) + whole
		cell = digits[:2] + ":" + digits[2:4] + ":" + digits[4:] + "." + fraction + "0"
	}
	clock, isClock := r.dates.timeOfDay(cell)
	switch {
	case !isClock:
		return r.dates.parse(r.inISO(cell))
	case r.date == nil:
		return r.midnight.place(clock), true
	default:
		day, ok := r.dates.parse(r.inISO(r.date.cell(row)))
		return day.Truncate(24*time.Hour) + clock, ok
	}
}

// inISO rewrites a date that is packed, or that starts with the day or the month.
func (r *timeReader) inISO(cell string) string {
	if len(cell) > 4 && cell[4] == '-' && cell[2] != '-' && cell[1] != '-' {
		return cell
	}
	if p := packedDate.FindStringSubmatch(cell); p != nil {
		return fmt.Sprintf("%s-%s-%s %02d:%02d:%02d.%s0", p[1], p[2], p[3], wholeNumber(p[4]), wholeNumber(p[5]), wholeNumber(p[6]), p[7])
	}
	p := slashDate.FindStringSubmatch(cell)
	if p == nil {
		return cell
	}
	day, month, year := p[1], p[2], p[3]
	if r.order == yearFirst {
		day, year = year, day
	}
	switch {
	case len(year) == 2 && year >= "70":
		year = "19" + year
	case len(year) == 2:
		year = "20" + year
	}
	switch r.order {
	case monthFirst:
		day, month = month, day
	case "":
		day, month, year = "1", "1", "1970"
	}
	return strings.TrimSpace(year + "-" + month + "-" + day + " " + cell[len(p[0]):])
}

func (r *timeReader) describe() string {
	text := fmt.Sprintf("%.40q", r.column.name)
	if r.date != nil {
		text = fmt.Sprintf("%.40q and %s", r.date.name, text)
	}
	switch {
	case r.inMinutes:
		text += " in minutes and seconds"
	case r.column.unit == serialDays:
		text += " in a spreadsheet's days"
	case r.counts && r.cells.unixUnit != "":
		text += " in " + r.cells.unixUnit + " since 1970"
	case r.counts:
		text += " in " + r.column.unitName()
	case r.order == dayFirst:
		text += ", day first"
	case r.order == monthFirst:
		text += ", month first"
	case r.order == yearFirst:
		text += ", year first"
	case r.midnight.unwrap:
		text += ", across midnight"
	}
	if r.fraction != nil {
		text += fmt.Sprintf(", plus %.40q", r.fraction.name)
	}
	if r.zone != 0 {
		text += fmt.Sprintf(", at UTC%+g", r.zone.Hours())
	}
	if r.anchor != nil {
		text += fmt.Sprintf(", dated by %.40q", r.anchor.name)
	}
	return text
}

// midnight finds whether times of day with no date pass from one day to the next.
type midnight struct {
	// unwrap puts each time on the day that brings it nearest to the row before.
	unwrap bool

	previous time.Duration
	// asWritten and unwrapped are the spans of the two readings, in hours.
	asWritten, unwrapped interval
	longestStep          time.Duration
	// nodeWraps says that one node's time went back by most of a day.
	nodeWraps bool
}

const fullDay = 24 * time.Hour

func (m *midnight) place(clock time.Duration) time.Duration {
	nearest := clock
	if m.asWritten.filled {
		nearest = clock + (m.previous - clock).Round(fullDay)
		m.longestStep = max(m.longestStep, (nearest - m.previous).Abs())
	}
	m.previous = nearest
	m.asWritten.add(clock.Hours())
	m.unwrapped.add(nearest.Hours())
	if m.unwrap {
		return nearest
	}
	return clock
}

func (m *midnight) noteStep(step time.Duration) {
	m.nodeWraps = m.nodeWraps || step < -fullDay/2
}

// crossed holds for a short log about midnight, in any order, and for a long one that goes steadily on.
func (m *midnight) crossed() bool {
	if !m.asWritten.filled || m.asWritten.high >= 24 {
		return false
	}
	short := m.unwrapped.size() < 12
	return short && m.asWritten.size() > 18 || m.nodeWraps && (short || m.longestStep < fullDay/4)
}

func (m *midnight) doubtful() bool { return m.asWritten.filled && m.nodeWraps && !m.unwrap }
