package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// cellReader reads numbers and times as a spreadsheet in any country writes them.
type cellReader struct {
	// decimal is '.' or ',', or 0 if the table does not show which.
	decimal byte
	// day is the one date of a table whose dates could start with the day or the month.
	day string
}

var (
	spacers    = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "", "−", "-")
	grouped    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,]\d{3})+$`)
	numberLike = regexp.MustCompile(`^[-+]?[\d.,]+([eE][-+]?\d+)?$`)
	slashDate  = regexp.MustCompile(`^(\d{1,2}[/-]\d{1,2}[/-]\d{2,4}),? +(.+)$`)
)

// decimalMark is the one that a cell shows, or 0.
func decimalMark(cell string) byte {
	i := strings.LastIndexAny(cell, ".,")
	if i < 0 || !numberLike.MatchString(spacers.Replace(cell)) {
		return 0
	}
	mark := cell[i]
	other := '.' + ',' - mark
	switch {
	case strings.IndexByte(cell, other) >= 0 || !grouped.MatchString(cell):
		return mark
	case strings.IndexByte(cell, mark) < i:
		return other
	default:
		return 0
	}
}

func (c *cellReader) number(what, cell string) (float64, error) {
	if value, err := strconv.ParseFloat(cell, 64); err == nil && c.decimal != ',' && !math.IsNaN(value) {
		return value, nil
	}
	text, decimal := spacers.Replace(cell), cmp.Or(c.decimal, '.')
	whole, fraction, _ := strings.Cut(text, string(decimal))
	if group := string('.' + ',' - decimal); strings.Contains(whole, group) {
		if c.decimal == 0 {
			return 0, fmt.Errorf("%s %.40q could have a decimal comma or a comma between thousands: write it with a point, or with no comma", what, cell)
		}
		if !grouped.MatchString(whole) {
			return 0, fmt.Errorf("%s %.40q does not have the decimal mark of the other rows, which is %q", what, cell, decimal)
		}
		whole = strings.ReplaceAll(whole, group, "")
	}
	if fraction != "" {
		whole += "." + fraction
	}
	value, err := strconv.ParseFloat(whole, 64)
	if err != nil || math.IsNaN(value) {
		return 0, fmt.Errorf("%s %.40q is not a number", what, cell)
	}
	return value, nil
}

// A number of seconds beyond earliestDate is a date since 1970, and beyond latestDate it is one in smaller units.
const earliestDate, latestDate = 1e8, 7e9

// time gives the time since 1970 if dated, and otherwise since the start.
func (c *cellReader) time(cell string, scale float64) (at time.Duration, dated bool, err error) {
	if !strings.ContainsAny(cell, ":T") {
		seconds, err := c.number("time", cell)
		if err != nil {
			return 0, false, err
		}
		if seconds *= scale; seconds < earliestDate || seconds > latestDate*1e9 {
			at, err = checkSeconds(seconds)
			return at, false, err
		}
		for seconds > latestDate {
			seconds /= 1000
		}
		return duration(seconds).Round(time.Microsecond), true, nil
	}
	if at, ok := parseClock(cell); ok {
		return at, true, nil
	}
	if at, ok := parseDate(cell); ok {
		return at, true, nil
	}
	clock := cell
	if parts := slashDate.FindStringSubmatch(cell); parts != nil {
		if c.day = cmp.Or(c.day, parts[1]); c.day != parts[1] {
			return 0, false, fmt.Errorf("the dates %s and %s could start with the day or the month: write them as 2024-05-17", c.day, parts[1])
		}
		clock = parts[2]
	}
	if at, ok := parseDate("1970-01-01 " + clock); ok {
		return at, true, nil
	}
	return 0, false, errors.New("time " + strconv.Quote(cell[:min(len(cell), 40)]) + " is neither seconds nor a date such as 2024-05-17T09:30:00Z")
}
