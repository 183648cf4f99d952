package tracefile

import (
	"iter"
	"slices"
)

// Sheet is a table of anything, read as those of positions are: under any title, with any separator and decimal mark.
type Sheet struct{ t *table }

// FindSheet gives nil unless one of the first lines passes as a header.
func FindSheet(text string, isHeader func(headings []string) bool) *Sheet {
	for t, isComment := range possibleHeaders(text, layout{}) {
		mayBeTitle := isComment || t.separator == ' '
		if isHeader(t.header) && (!mayBeTitle || len(t.firstRow()) == len(t.header)) {
			return &Sheet{t}
		}
	}
	return nil
}

// Header is the headings.
func (s *Sheet) Header() []string { return slices.Clone(s.t.header) }

// Rows yields each row with its line. The next row overwrites it.
func (s *Sheet) Rows() iter.Seq2[int, []string] { return s.t.rows() }

// Numbers gives a reader for the cells of the columns at these indexes, which share a decimal mark. It is not ok for a blank cell.
func (s *Sheet) Numbers(indexes []int) func(what, cell string) (value float64, ok bool, err error) {
	var numeric []*column
	for _, i := range indexes {
		numeric = append(numeric, &column{index: i})
	}
	s.t.findDecimalMark(numeric...)
	return func(what, cell string) (float64, bool, error) {
		if isBlank(cell) {
			return 0, false, nil
		}
		value, err := s.t.cells.number(what, cell)
		return value, err == nil, err
	}
}

// Meaning gives the word that a layout has for a plain heading, such as id, x or lat, or none. The scale turns its unit
// into seconds, metres or degrees, and is 0 for one that is not known.
func Meaning(heading string) (word string, scale float64) {
	c := readHeading(heading)
	if c == nil || c.doubt >= aside {
		return "", 0
	}
	return roleWords[c.role], c.scale
}
