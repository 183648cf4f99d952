package tracefile

import (
	"fmt"
	"math"
	"strings"

	"github.com/hoplab/hoplab/protocol/geo"
)

// This file reads a table's coordinates, and explains those that make no sense.

// compass has the letter of each role's positive half of the globe, and then that of its negative half.
var compass = [roles]string{longitudeRole: "EW", latitudeRole: "NS"}

// findHemispheres takes the columns that follow those of degrees as their signs, if each holds only its letters of the compass.
// One such column alone could be anything, such as W for walking.
func (t *table) findHemispheres() {
	across, up := t.sets[0].place()
	eastWest, northSouth := &column{index: across.index + 1}, &column{index: up.index + 1}
	if across.role == longitudeRole && t.holdsOnly(eastWest, compass[longitudeRole]) && t.holdsOnly(northSouth, compass[latitudeRole]) {
		t.hemispheres = [2]*column{eastWest, northSouth}
	}
}

func (t *table) holdsOnly(c *column, allowed string) (found bool) {
	for _, row := range t.rows() {
		cell := c.cell(row)
		if isBlank(cell) {
			continue
		}
		if len(cell) != 1 || !strings.Contains(allowed, cell) {
			return false
		}
		found = true
	}
	return found
}

// readCoordinate takes a letter of the compass from the end of the cell, or else from the hemisphere's column.
func (t *table) readCoordinate(row []string, c, hemisphere *column) (float64, error) {
	cell, letter, halves := c.cell(row), hemisphere.cell(row), compass[c.role]
	if end := len(cell) - 1; end > 0 && strings.IndexByte(halves, cell[end]) >= 0 {
		digits := strings.TrimRight(cell[:end], " °")
		if isNumber(digits) { // NaN ends in N too.
			letter = cell[end:]
			cell = digits
		}
	}
	value, err := t.cells.number(c.name, cell)
	if letter != "" && letter == halves[1:] {
		value = -math.Abs(value)
	}
	return value, err
}

// doubtThousands warns of a column with both 950 and 1.050, where no cell shows which mark is the decimal one.
func (t *table) doubtThousands(numeric ...*column) {
	if t.cells.decimal != 0 {
		return
	}
	for _, c := range numeric {
		if c == nil || compass[c.role] != "" {
			continue
		}
		var hundreds, marked string
		for _, row := range t.rows() {
			cell := c.cell(row)
			digits := strings.TrimPrefix(cell, "-")
			switch {
			case len(digits) == 3 && isNumber(digits):
				hundreds = cell
			case strings.Contains(cell, ".") && grouped.MatchString(cell):
				marked = cell
			}
			if hundreds != "" && marked != "" {
				t.warn("the column %.40q has %s and %s, whose point is read as a decimal one: if it parts thousands, save the table without such points", c.name, hundreds, marked)
				return
			}
		}
	}
}

// explainOffGlobe advises only those readings that could bring the place on to the globe.
func (t *table) explainOffGlobe(err error, p geo.Point, across, up *column) error {
	as := func(acrossWord, upWord string) layout {
		return t.advise(upWord, up).with(t.header, acrossWord, across.index)
	}
	switch {
	case onGlobe(geo.Point{X: p.Y, Y: p.X}).Check() == nil:
		return fmt.Errorf("%w: correct the row, or if the two columns are swapped, write %v", err, t.advise("lat", across).with(t.header, "lon", up.index))
	case math.Abs(p.Y) <= 90 && p.X > 180 && p.X <= 360:
		return fmt.Errorf("%w: correct the row, or if longitudes run to 360, take 360 from those above 180", err)
	case t.holdsScaledDegrees(up):
		return fmt.Errorf("%w: if they count ten-millionths of a degree, write %v, or e6 for millionths; if they are metres, write %v", err, as("lon(e7)", "lat(e7)"), t.inMetres(across, up))
	default:
		return fmt.Errorf("%w: correct the row, or turn degrees and minutes such as 4724.5 into degrees; if they are metres, write %v", err, t.inMetres(across, up))
	}
}

// inMetres is the layout that reads two columns of degrees as x and y.
func (t *table) inMetres(across, up *column) layout {
	l := layout{named: t.layout.named}
	for _, word := range t.layout.words {
		r := roleOfWord(word)
		if !l.named || r != longitudeRole && r != latitudeRole {
			l.words = append(l.words, word)
		}
	}
	return l.with(t.header, "x", across.index).with(t.header, "y", up.index)
}
