package tracefile

import (
	"encoding/csv"
	"iter"
	"regexp"
	"slices"
	"strings"
)

// grid is a table's text, as rows of cells.
type grid struct {
	body      string
	firstLine int
	separator rune // a space stands for any run of blanks
	// header is nil for a table with none.
	header []string
	// only, if set, is the first cell of the rows that count.
	only string
	// points are the indexes at which a cell such as POINT(1 2) becomes two.
	points []int
}

// rows yields each row that is not empty, a comment or the header, with its line. The next row overwrites it.
func (g *grid) rows() iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		for line, row := range g.lines() {
			if g.only != "" && row[0] != g.only {
				continue
			}
			for _, i := range g.points {
				if i < len(row) {
					row = slices.Replace(row, i, i+1, splitPoint(row[i])...)
				}
			}
			if slices.Equal(row, g.header) { // files joined end to end
				continue
			}
			if !yield(line, row) {
				return
			}
		}
	}
}

func (g *grid) lines() iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		if g.separator == ' ' {
			var row []string
			for number, line := range statements(g.body) {
				row = appendFields(row[:0], line)
				if len(row) > 0 && !yield(g.firstLine+number-1, row) {
					return
				}
			}
			return
		}
		r := csv.NewReader(strings.NewReader(g.body))
		r.Comma = g.separator
		r.Comment = '#'
		r.FieldsPerRecord = -1
		r.ReuseRecord = true
		r.TrimLeadingSpace = g.separator != '\t'
		r.LazyQuotes = true
		for {
			row, err := r.Read()
			if err != nil { // With lazy quotes and any number of fields, only the end is an error.
				return
			}
			line, _ := r.FieldPos(0)
			for i := range row {
				row[i] = strings.TrimSpace(row[i])
			}
			if slices.ContainsFunc(row, func(cell string) bool { return cell != "" }) && !yield(g.firstLine+line-1, row) {
				return
			}
		}
	}
}

func (g *grid) firstRow() []string {
	start := *g
	start.body = g.body[:min(len(g.body), longestLine)]
	for _, row := range start.rows() {
		return row
	}
	return nil
}

var pointForm = regexp.MustCompile(`(?i)^POINT ?Z? ?\( *([-+.\deE]+)[ ,]+([-+.\deE]+)[^)]*\)$`)

// splitPoint gives the two numbers of a point. Of any other cell, such as a heading, it gives two that tell the halves apart.
func splitPoint(cell string) []string {
	if parts := pointForm.FindStringSubmatch(cell); parts != nil {
		return parts[1:]
	}
	if isBlank(cell) || strings.EqualFold(cell, "POINT EMPTY") {
		return []string{"", ""}
	}
	if slices.Contains([]string{"geometry", "geom", "thegeom", "wkt"}, letters(cell)) { // A GIS writes east before north.
		return []string{cell + ".lon", cell + ".lat"}
	}
	return []string{cell + ".1", cell + ".2"}
}

// findPoints notes the cells of the first row that are points, and parts their headings.
func (g *grid) findPoints() {
	for i, cell := range g.firstRow() {
		if !pointForm.MatchString(cell) {
			continue
		}
		at := i + len(g.points)
		g.points = append(g.points, at)
		if at < len(g.header) {
			g.header = slices.Replace(g.header, at, at+1, splitPoint(g.header[at])...)
		}
	}
}

// cell is empty for no column, and for a row that ends before it.
func (c *column) cell(row []string) string {
	if c == nil || c.index >= len(row) {
		return ""
	}
	return row[c.index]
}

func isBlank(cell string) bool {
	if cell != "" && cell[len(cell)-1] >= '0' && cell[len(cell)-1] <= '9' {
		return false
	}
	return len(cell) <= 4 && slices.Contains([]string{"", "-", "na", "n/a", "nan", "null", "none", "#n/a"}, strings.ToLower(cell))
}

// repeats reports whether any value stands twice in a column.
func (g *grid) repeats(c *column) bool {
	seen := map[string]bool{}
	for _, row := range g.rows() {
		value := c.cell(row)
		if seen[value] && value != "" {
			return true
		}
		if len(seen) > MaxNodes {
			break
		}
		seen[strings.Clone(value)] = true
	}
	return false
}

// varies reports whether a column has two values.
func (g *grid) varies(c *column) bool {
	first := ""
	for _, row := range g.rows() {
		switch value := c.cell(row); {
		case first == "":
			first = value
		case value != "" && value != first:
			return true
		}
	}
	return false
}
