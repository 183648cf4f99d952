package tracefile

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"
)

// table has one sample to a row.
type table struct {
	body      string
	firstLine int
	separator rune // a space stands for any run of blanks
	header    []string
	sets      []columns

	cells            cellReader
	all              samples
	blank, commented occurrences
}

const (
	separators = "\t;,| "
	// A header is looked for in so many lines, each of at most so many bytes.
	titleLines, longestLine = 50, 64 << 10
)

// rows yields each row that is not empty or a comment, with its line.
func (t *table) rows() iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		if t.separator == ' ' {
			var row []string
			for number, line := range statements(t.body) {
				if row = appendFields(row[:0], line); len(row) > 0 && !yield(t.firstLine+number-1, row) {
					return
				}
			}
			return
		}
		r := csv.NewReader(strings.NewReader(t.body))
		r.Comma, r.Comment, r.FieldsPerRecord, r.ReuseRecord, r.TrimLeadingSpace = t.separator, '#', -1, true, t.separator != '\t'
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
			if slices.ContainsFunc(row, func(cell string) bool { return cell != "" }) && !yield(t.firstLine+line-1, row) {
				return
			}
		}
	}
}

func firstRow(text string, separator rune) []string {
	for _, row := range (&table{body: text, separator: separator}).rows() {
		return row
	}
	return nil
}

// findHeader gives nil for a file with none. Any lines above the header are taken as its title.
func findHeader(text string) (*table, error) {
	number, end := 0, 0
	for line := range strings.Lines(text) {
		if number, end = number+1, end+len(line); number > titleLines || len(line) > longestLine {
			break
		}
		names, isComment := strings.CutPrefix(strings.TrimSpace(line), "#")
		if !strings.ContainsAny(names, "yYaAnN") { // Each name for the second coordinate has one of these.
			continue
		}
		for _, separator := range separators {
			t := &table{body: text[end:], firstLine: number + 1, separator: separator, header: firstRow(names, separator)}
			var err error
			if t.sets, err = readHeader(t.header); t.sets == nil {
				continue
			}
			// A title, or a comment in a BonnMotion file, can name x and y too.
			row := firstRow(t.body[:min(len(t.body), longestLine)], separator)
			if (isComment || separator == ' ') && len(row) != len(t.header) || isComment && !t.sets[0].has(idRole) {
				continue
			}
			if err != nil {
				return nil, lineError(number, err)
			}
			return t, nil
		}
	}
	return nil, nil
}

// readTableAs takes the columns from the options, in place of any header.
func readTableAs(text string, opts Options) (*File, error) {
	t := &table{body: text, firstLine: 1, header: strings.Fields(strings.ReplaceAll(opts.Layout, ",", " "))}
	var err error
	if t.sets, err = readHeader(t.header); t.sets == nil || err != nil {
		return nil, fmt.Errorf("the layout %q is neither BonnMotion nor columns such as `time id x y` or `id - lat lon`, with - for one to skip", opts.Layout)
	}
	first := firstStatements(text, 1)[0]
	for _, t.separator = range separators {
		if row := firstRow(first[:min(len(first), longestLine)], t.separator); len(row) >= len(t.header) {
			if c := &t.sets[0]; !strings.ContainsAny(row[max(c[xRole].index, c[longitudeRole].index)], "0123456789") {
				t.header = row
			}
			return t.read(opts)
		}
	}
	return nil, fmt.Errorf("the first row, %.60q, does not have the %d columns of the layout", first, len(t.header))
}

func (t *table) read(opts Options) (*File, error) {
	number := t.firstLine
	for line := range strings.Lines(t.body) {
		if len(line) > longestLine {
			return nil, lineError(number, fmt.Errorf("longer than the limit of %d KiB for a row", longestLine>>10))
		}
		// A spreadsheet's #N/A, or an id such as #7, must not vanish without a word.
		if len(line) > 1 && line[0] == '#' && line[1] != ' ' && t.separator != ' ' && strings.Count(line, string(t.separator)) == len(t.header)-1 {
			t.commented.note(number)
		}
		number++
	}
	t.findDecimalMark()
	for line, row := range t.rows() {
		if slices.Equal(row, t.header) { // files joined end to end
			continue
		}
		if extra := row[min(len(row), len(t.header)):]; strings.Join(extra, "") != "" {
			return nil, lineError(line, fmt.Errorf("%d values under %d headings: a comma within a value needs quotes around it", len(row), len(t.header)))
		}
		for i := range t.sets {
			if err := t.readRow(line, row, &t.sets[i]); err != nil {
				return nil, lineError(line, err)
			}
		}
	}
	file, err := t.file(opts)
	if err == nil {
		file.warn(t.blank, "the row has no position, and is left out")
		file.warn(t.commented, "the row starts with #, and so is left out as a comment")
		tidyIDs(file)
	}
	return file, err
}

func (t *table) file(opts Options) (*File, error) {
	c := &t.sets[0]
	t.all.markAbsences()
	if !c.has(idRole) && c.has(timeRole) && len(t.all.nodes) > 0 {
		points := t.all.nodes[0].Mobility.Waypoints
		for i := 1; i < len(points); i++ {
			if points[i].At == points[i-1].At && points[i] != points[i-1] {
				return nil, errors.New("two rows have the same time and different places, but no column is named id: rename the one that tells nodes apart")
			}
		}
	}
	if c.has(xRole) && c.has(yRole) {
		return t.all.fileOfXY(opts.Units, false)
	}
	return t.all.file(Degrees)
}

func cell(row []string, c column) string {
	if c.scale == 0 || c.index >= len(row) {
		return ""
	}
	return row[c.index]
}

func (t *table) findDecimalMark() {
	for _, row := range t.rows() {
		for _, c := range t.sets {
			for _, r := range [...]role{xRole, yRole, longitudeRole, latitudeRole, timeRole} {
				if t.cells.decimal = decimalMark(cell(row, c[r])); t.cells.decimal != 0 {
					return
				}
			}
		}
	}
	if t.separator == ';' && strings.Contains(t.body, ",") && !strings.Contains(t.body, ".") {
		t.cells.decimal = ','
	}
}

func isBlank(cell string) bool {
	return len(cell) <= 4 && slices.Contains([]string{"", "-", "na", "n/a", "nan", "null", "none", "#n/a"}, strings.ToLower(cell))
}

func (t *table) readRow(line int, row []string, c *columns) error {
	across, up := c[xRole], c[yRole]
	if !c.has(xRole) || !c.has(yRole) {
		across, up = c[longitudeRole], c[latitudeRole]
	}
	id := cell(row, c[idRole])
	if isBlank(cell(row, across)) && isBlank(cell(row, up)) {
		if id != "" || !c.has(idRole) {
			t.blank.note(line)
		}
		return nil
	}
	x, xErr := t.cells.number(across.name, cell(row, across))
	y, yErr := t.cells.number(up.name, cell(row, up))
	at, timeErr := t.readTime(row, c)
	if err := cmp.Or(timeErr, xErr, yErr); err != nil {
		return err
	}
	switch {
	case !c.has(idRole) && c.has(timeRole):
		id = "0"
	case !c.has(idRole):
		id = strconv.Itoa(len(t.all.nodes))
	case c != &t.sets[0]: // SUMO lets a person and a vehicle share an id.
		id = "person " + id
	}
	node, err := t.all.add(id, at, x*across.scale, y*up.scale)
	if err != nil {
		return err
	}
	if !c.has(timeRole) && len(node.Mobility.Waypoints) > 1 {
		return fmt.Errorf("node %.40q has a second row, but no column is named time", id)
	}
	if text := cell(row, c[speedRole]); text != "" {
		speed, _ := t.cells.number("speed", text) // It is only a hint of the units.
		t.all.noteSpeed(node, speed)
	}
	return nil
}

func (t *table) readTime(row []string, c *columns) (time.Duration, error) {
	if !c.has(timeRole) {
		return 0, nil
	}
	text := cell(row, c[timeRole])
	if _, isClock := parseClock(text); isClock && c.has(dateRole) {
		text = cell(row, c[dateRole]) + " " + text
	}
	at, dated, err := t.cells.time(text, c[timeRole].scale)
	if err == nil && t.all.count > 0 && dated != t.all.dated {
		return 0, errMixedTimes
	}
	t.all.dated = dated
	return at, err
}
