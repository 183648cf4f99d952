package tracefile

import (
	"cmp"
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
	// unixUnit is the unit of the first count that was a date since 1970.
	unixUnit string
}

var (
	spacers    = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "", "−", "-")
	grouped    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,]\d{3})+$`)
	numberLike = regexp.MustCompile(`^[-+]?[\d.,]+([eE][-+]?\d+)?$`)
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

// count reads a number of some unit of time. It gives the time since 1970 if dated, and otherwise since the start.
func (c *cellReader) count(cell string, scale float64) (at time.Duration, dated bool, err error) {
	seconds, err := c.number("time", cell)
	if err != nil {
		return 0, false, err
	}
	seconds *= scale
	if seconds < earliestDate || seconds > latestDate*1e9 {
		at, err = checkSeconds(seconds)
		return at, false, err
	}
	for seconds > latestDate {
		seconds /= 1000
		scale /= 1000
	}
	if c.unixUnit == "" {
		c.unixUnit = (&column{role: timeRole, scale: scale, unit: "its unit"}).unitName()
	}
	return duration(seconds).Round(time.Microsecond), true, nil
}
