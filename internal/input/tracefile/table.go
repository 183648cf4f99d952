package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
)

// table has one sample to a row. It is read in three steps: choose its columns, read its rows, and ask whether its ids make sense.
type table struct {
	grid
	layout layout

	// sets has one set of columns, or for SUMO's table one for vehicles and one for persons.
	sets        []columns
	cells       cellReader
	times       *timeReader
	firstRows   [][]string
	zeroIsNoFix bool
	// hemispheres has the columns of E or W, and of N or S, that give the signs of the place.
	hemispheres [2]*column
	warnings    []string

	pass
}

// pass is what one reading of the rows gives.
type pass struct {
	all                   samples
	kept                  []keptRow
	blank, noFix, untimed occurrences
}

func (t *table) warn(format string, args ...any) {
	t.warnings = append(t.warnings, fmt.Sprintf(format, args...))
}

func (t *table) width() int { return cmp.Or(len(t.header), len(t.layout.words)) }

func (t *table) read(opts Options) (*File, error) {
	lines, commented, err := t.scanLines()
	if err != nil {
		return nil, err
	}
	if err := t.choose(); err != nil {
		return nil, err
	}
	t.warnOfUnknownWords()
	if err := t.readRows(lines); err != nil {
		return nil, err
	}
	if t.times != nil && t.times.midnight.crossed() {
		t.times.midnight = midnight{unwrap: true}
		if err := t.readRows(lines); err != nil {
			return nil, err
		}
	}
	if err := t.checkIDs(lines); err != nil {
		return nil, err
	}
	file, err := t.file(opts)
	if err != nil {
		return nil, err
	}
	file.Warnings = append(t.warnings, file.Warnings...)
	file.warn(t.blank, "the row has no position, and is left out")
	file.warn(t.noFix, "the row's place, such as 0, 0, is what a receiver gives with no fix, so it is left out")
	file.warn(t.untimed, "the row has no time, and is left out")
	file.warn(commented, "the row starts with #, and so is left out as a comment")
	tidyIDs(file)
	return file, nil
}

func (t *table) warnOfUnknownWords() {
	for _, word := range t.layout.words {
		if word != noColumn && roleOfWord(word) == roles {
			t.warn("the layout's %.40q is none of %s, so its column is skipped: write - to mean that", word, strings.Join(roleWords[:], ", "))
		}
	}
}

func (t *table) scanLines() (count int, commented occurrences, err error) {
	for line := range strings.Lines(t.body) {
		if len(line) > longestLine {
			return 0, commented, lineError(t.firstLine+count, fmt.Errorf("longer than the limit of %d KiB for a row", longestLine>>10))
		}
		// A spreadsheet's #N/A, or an id such as #7, must not vanish without a word.
		if len(line) > 1 && line[0] == '#' && line[1] != ' ' && t.separator != ' ' && strings.Count(line, string(t.separator)) == t.width()-1 {
			commented.note(t.firstLine + count)
		}
		count++
	}
	return count, commented, nil
}

func (t *table) readRows(lines int) error {
	t.pass = pass{}
	if t.times != nil {
		t.times.midnight = midnight{unwrap: t.times.midnight.unwrap}
	}
	keeps, width := rowsToKeep(lines, t.width()), t.width()
	for line, row := range t.rows() {
		if extra := row[min(len(row), width):]; strings.Join(extra, "") != "" {
			return lineError(line, fmt.Errorf("%d values under %d headings: a comma within a value needs quotes around it", len(row), width))
		}
		for i := range t.sets {
			node, err := t.readRow(line, row, &t.sets[i])
			if errors.Is(err, errTooManyNodes) {
				err = fmt.Errorf("%w: %s", err, t.rowsAreNotNodes())
			}
			if err != nil {
				return lineError(line, err)
			}
			if node != nil && keeps(line) {
				points := node.Mobility.Waypoints
				t.kept = append(t.kept, keptRow{node, points[len(points)-1], slices.Clone(row)})
			}
		}
	}
	if t.all.count == 0 && t.noFix.count+t.blank.count+t.untimed.count > 0 {
		return errors.New("no row has both a time and a position")
	}
	return nil
}

func (t *table) file(opts Options) (file *File, err error) {
	across, _ := t.sets[0].place()
	units := Degrees
	switch {
	case across.role != xRole:
	case across.unit != "":
		units = cmp.Or(opts.Units, Metres)
	default:
		units, err = t.all.unitsOfXY(opts.Units, false)
	}
	if err != nil {
		return nil, err
	}
	file, err = t.all.log(units)
	if err != nil {
		return nil, err
	}
	file.format = t.describe(units, opts.UseHeight)
	if c := t.sets[0][timeRole]; c != nil && t.times.counts {
		file.timeAdvice = func(unit string) string { return t.advise("time("+unit+")", c).String() }
		file.timeAssumed = c.unit == ""
	}
	t.doubtStopwatch(file)
	if t.times != nil && t.times.midnight.doubtful() {
		t.warn("times of day go back by over 12 hours, and are read as those of one day: if the log has several, add a column named date")
	}
	return file, nil
}

// describe names the columns that were used, with their units, and those that were not.
func (t *table) describe(units Units, useHeight bool) string {
	set := &t.sets[0]
	var parts []string
	if set[timeRole] != nil {
		parts = append(parts, "time from "+t.times.describe())
	}
	if set[idRole] != nil {
		parts = append(parts, fmt.Sprintf("id from %.40q", set[idRole].name))
	}
	across, up := set.place()
	unit := across.unitName()
	switch {
	case across.role == xRole && units == Degrees:
		unit = "degrees"
	case up.unitName() != unit:
		unit += " and " + up.unitName()
	}
	if t.hemispheres[0] != nil {
		unit += ", signed by the columns after them"
	}
	parts = append(parts, fmt.Sprintf("place from %.40q and %.40q in %s", across.name, up.name, unit))
	heightIndex := -1
	if c := set[heightRole]; c != nil && useHeight {
		heightIndex = c.index
		parts = append(parts, fmt.Sprintf("height from %.40q in %s", c.name, cmp.Or(c.unitName(), "metres")))
	}
	var unused []string
	for i, name := range t.header {
		if name != "" && !t.uses(i) && i != heightIndex {
			unused = append(unused, name)
		}
	}
	if unused != nil {
		parts = append(parts, "not used: "+listSome(unused, 5))
	}
	return "a table (" + strings.Join(parts, "; ") + ")"
}

func (t *table) uses(index int) bool {
	at := func(c *column) bool { return c != nil && c.index == index }
	if slices.ContainsFunc(t.hemispheres[:], at) || t.times != nil && (at(t.times.anchor) || at(t.times.fraction)) {
		return true
	}
	return slices.ContainsFunc(t.sets, func(set columns) bool { return slices.ContainsFunc(set[:heightRole], at) })
}

func (t *table) findDecimalMark(numeric ...*column) {
	for _, row := range t.rows() {
		for _, c := range numeric {
			t.cells.decimal = decimalMark(c.cell(row))
			if t.cells.decimal != 0 {
				return
			}
		}
	}
	if t.separator == ';' && strings.Contains(t.body, ",") && !strings.Contains(t.body, ".") {
		t.cells.decimal = ','
	}
}

func (t *table) readPlace(row []string, across, up *column) (geo.Point, error) {
	x, xErr := t.readCoordinate(row, across, t.hemispheres[0])
	y, yErr := t.readCoordinate(row, up, t.hemispheres[1])
	return geo.Point{X: x * across.scale, Y: y * up.scale}, cmp.Or(xErr, yErr)
}

// readRow gives no node for a row that is left out.
func (t *table) readRow(line int, row []string, set *columns) (*Node, error) {
	across, up := set.place()
	id := set[idRole].cell(row)
	if isBlank(across.cell(row)) && isBlank(up.cell(row)) {
		if id != "" || set[idRole] == nil {
			t.blank.note(line)
		}
		return nil, nil
	}
	p, placeErr := t.readPlace(row, across, up)
	lacksFix := across.role == longitudeRole && (isUnavailable(p) || t.zeroIsNoFix && isZero(p))
	if placeErr == nil && (lacksFix || isPlaceholder(p)) {
		t.noFix.note(line)
		return nil, nil
	}
	timed := set[timeRole] != nil
	if timed && set[timeRole].cell(row) == "" {
		t.untimed.note(line)
		return nil, nil
	}
	at, timeErr := t.readTime(row, set[timeRole])
	if err := cmp.Or(timeErr, placeErr); err != nil {
		return nil, err
	}
	if across.role == longitudeRole {
		if err := onGlobe(p).Check(); err != nil {
			return nil, t.explainOffGlobe(err, p, across, up)
		}
	}
	switch {
	case set[idRole] == nil && timed:
		id = "0"
	case set[idRole] == nil:
		id = strconv.Itoa(len(t.all.nodes))
	case set != &t.sets[0]: // SUMO lets a person and a vehicle share an id.
		id = "person " + id
	}
	node, err := t.all.add(id, at, p.X, p.Y, t.readHeight(row, set[heightRole]))
	if err != nil {
		return nil, err
	}
	if points := node.Mobility.Waypoints; len(points) > 1 {
		if !timed {
			return nil, fmt.Errorf(`node %.40q has a second row, but no column is named time: name it in the file, or as in trace: {layout: "time=HEADING"}`, id)
		}
		t.times.midnight.noteStep(at - points[len(points)-2].At)
	}
	// A speed is only a hint of the units, so it cannot fail.
	if text := set[speedRole].cell(row); text != "" && across.role == xRole {
		speed, _ := t.cells.number("speed", text)
		t.all.noteSpeed(node, speed)
	}
	return node, nil
}

func (t *table) readHeight(row []string, c *column) float64 {
	text := c.cell(row)
	if isBlank(text) {
		return noHeight
	}
	height, err := t.cells.number("height", text)
	if err != nil {
		return noHeight
	}
	return plausibleHeight(height, cmp.Or(c.scale, 1))
}

func (t *table) readTime(row []string, c *column) (time.Duration, error) {
	if c == nil {
		return 0, nil
	}
	at, dated, err := t.times.read(row)
	if err != nil && stopwatchForm.MatchString(c.cell(row)) && t.times.date == nil {
		return 0, fmt.Errorf("%w: if it is minutes and seconds, write %v", err, t.advise("time("+stopwatch+")", c))
	}
	if err == nil && t.all.count > 0 && dated != t.all.dated {
		if t.times.counts && c.unit == "" && isNumber(c.cell(row)) {
			return 0, fmt.Errorf("%w; remove any row whose clock was not yet set, or if the column counts a smaller unit, state it, as in %v", errMixedTimes, t.advise("time(us)", c))
		}
		return 0, errMixedTimes
	}
	t.all.dated = dated
	return at, err
}
