package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
)

const (
	separators = "\t;,| "
	// A header is looked for in so many lines, each of at most so many bytes.
	titleLines, longestLine = 50, 64 << 10
)

// possibleHeaders yields a table for each of the first lines and each separator, and whether that line is a comment.
func possibleHeaders(text string, l layout) iter.Seq2[*table, bool] {
	return func(yield func(*table, bool) bool) {
		number, end := 0, 0
		for line := range strings.Lines(text) {
			number++
			end += len(line)
			if number > titleLines || len(line) > longestLine {
				return
			}
			names, isComment := strings.CutPrefix(strings.TrimSpace(line), "#")
			if strings.Trim(names, "0123456789.,;:+-eE \t") == "" {
				continue
			}
			for _, separator := range separators {
				t := &table{grid: grid{body: text[end:], firstLine: number + 1, separator: separator}, layout: l}
				t.header = (&grid{body: names, separator: separator}).firstRow()
				if len(t.header) < 2 || len(t.header) > mostFields {
					continue
				}
				t.findPoints()
				if !yield(t, isComment) {
					return
				}
			}
		}
	}
}

// findHeader gives nil for a file with none. Any lines above the header are taken as its title.
// isTable says that the file is known to be a table.
func findHeader(text string, l layout, isTable bool) *table {
	var doubtful *table
	for t, isComment := range possibleHeaders(text, l) {
		all, err := l.apply(t.header)
		_, _, doubt, placed := all.place()
		if t.sumoSets() != nil {
			doubt, placed = plain, true
		}
		if err != nil || !placed {
			continue
		}
		// A title, or a comment in a BonnMotion file, can name x and y too.
		fits := len(t.firstRow()) == len(t.header)
		if (isComment || t.separator == ' ' || doubt >= unclear) && !fits || isComment && all[idRole] == nil && !isTable {
			continue
		}
		if doubt < likely {
			return t
		}
		if doubtful == nil {
			doubtful = t
		}
	}
	return doubtful
}

// explainHeader says what is wrong with a file that has names over rows of numbers, but no known place. It gives nil for any other.
func explainHeader(text string, l layout) error {
	for t, isComment := range possibleHeaders(text, l) {
		row := t.firstRow()
		if isComment || len(row) != len(t.header) || slices.ContainsFunc(t.header, isNumber) || !slices.ContainsFunc(row, isNumber) {
			continue
		}
		if _, err := l.apply(t.header); err != nil {
			return err
		}
		if len(t.points) > 0 {
			first := t.points[0]
			return fmt.Errorf("a POINT does not say which of its numbers is the latitude: if it is the first, write %v, and otherwise %v",
				l.with(t.header, "lat", first).with(t.header, "lon", first+1), l.with(t.header, "lon", first).with(t.header, "lat", first+1))
		}
		return fmt.Errorf("none of the headings %s is known as a place: name two of them x and y, or lat and lon, "+
			`in the file or as in trace: {layout: "x=HEADING y=HEADING"}`, listSome(t.header, 30))
	}
	return nil
}

func isNumber(cell string) bool {
	return numberLike.MatchString(cell) && strings.ContainsAny(cell, "0123456789")
}

func tableByLayout(text, firstLine string, l layout) (*table, error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	if isDataFlash(firstLine) {
		return dataFlashTable(text, l)
	}
	if !l.named {
		return tableInOrder(text, l)
	}
	if t := findHeader(text, l, true); t != nil {
		return t, nil
	}
	return nil, cmp.Or(explainHeader(text, l), errors.New("the layout names headings, but the file has no header: list all its columns in order, as in `time id x y`"))
}

// tableInOrder takes the columns from a layout that lists them. Of a header it keeps the units.
func tableInOrder(text string, l layout) (*table, error) {
	if t := findHeader(text, parseLayout(""), true); t != nil && len(t.header) >= len(l.words) {
		t.layout = l
		return t, nil
	}
	all, _ := l.apply(nil) // Only a named layout can fail.
	across, _, _, placed := all.place()
	if !placed {
		return nil, l.invalid()
	}
	first := firstStatements(text, 1)[0]
	for _, separator := range separators {
		t := &table{grid: grid{body: text, firstLine: 1, separator: separator}, layout: l}
		t.findPoints()
		row := t.firstRow()
		if len(row) < len(l.words) {
			continue
		}
		if x := row[all[across][0].index]; !isNumber(spacers.Replace(x)) && !isBlank(x) {
			t.header = row
		}
		return t, nil
	}
	return nil, fmt.Errorf("the first row, %.60q, does not have the %d columns of the layout", first, len(l.words))
}

// sumoSets gives, for the table of SUMO's xml2csv, the columns of its vehicles and those of its persons.
func (t *table) sumoSets() (sets []columns) {
	if len(t.layout.words) > 0 {
		return nil
	}
	for _, prefix := range []string{"vehicle_", "person_"} {
		var set columns
		for i, name := range t.header {
			rest, own := strings.CutPrefix(name, prefix)
			if !own && name != "timestep_time" {
				continue
			}
			if c := readHeading(rest); c != nil && c.doubt < likely && c.scale != 0 && (set[c.role] == nil || c.doubt < set[c.role].doubt) {
				c.index, c.name = i, name
				set[c.role] = c
			}
		}
		if set[xRole] != nil && set[yRole] != nil {
			sets = append(sets, set)
		}
	}
	return sets
}

func isDataFlash(firstLine string) bool { return strings.HasPrefix(firstLine, "FMT,") }

// dataFlashTable is the GPS messages of ArduPilot's log as text, whose FMT lines give the headings of each kind of message.
func dataFlashTable(text string, l layout) (*table, error) {
	const kind, nameAt, headingsAt = "GPS", 3, 5
	formats := grid{body: text, separator: ',', only: "FMT"}
	for _, row := range formats.rows() {
		if len(row) > headingsAt && row[nameAt] == kind {
			header := append([]string{"message"}, row[headingsAt:]...)
			return &table{grid: grid{body: text, firstLine: 1, separator: ',', only: kind, header: header}, layout: l}, nil
		}
	}
	return nil, errors.New("this ArduPilot log has no GPS messages")
}

// noteAutopilotUnits supplies the units that PX4 and ArduPilot leave out of their headings.
func (t *table) noteAutopilotUnits(all *candidates) {
	isPX4 := containsAny(t.header, []string{"timestamp_sample", "timestamp_time_relative", "time_utc_usec", "lat_lon_reset_counter"})
	if !isPX4 && !slices.Contains(t.header, "TimeUS") {
		return
	}
	assume := func(list []*column, unit string, names ...string) {
		for _, c := range list {
			if c.unit == "" && slices.Contains(names, c.name) {
				c.unit, c.scale = unit, scaleOf(c.role, unit)
			}
		}
	}
	if isPX4 {
		assume(all[timeRole], "us", "timestamp")
	}
	if all[latitudeRole] == nil || !t.holdsScaledDegrees(all[latitudeRole][0]) {
		return
	}
	assume(all[latitudeRole], "e7", "lat", "Lat")
	assume(all[longitudeRole], "e7", "lon", "Lng")
	assume(all[heightRole], "mm", "alt")
	assume(all[heightRole], "cm", "Alt")
}

// holdsScaledDegrees reports whether a column's first number but 0 is a whole one, and too large for degrees.
func (t *table) holdsScaledDegrees(c *column) bool {
	for _, row := range t.rows() {
		if text := strings.TrimPrefix(c.cell(row), "-"); isNumber(text) && text != "0" {
			return len(text) > 4 && !strings.ContainsAny(text, ".,")
		}
	}
	return false
}
