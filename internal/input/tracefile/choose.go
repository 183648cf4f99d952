package tracefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// choose gives each role its column. The headings propose, and where they leave a doubt the rows decide, or the table is refused.
func (t *table) choose() error {
	t.sets = t.sumoSets()
	if t.sets != nil {
		t.findDecimalMark(t.sets[0][xRole], t.sets[0][yRole], t.sets[len(t.sets)-1][xRole], t.sets[0][timeRole])
		return t.chooseSUMOTime()
	}
	all, err := t.layout.apply(t.header)
	if err != nil {
		return err
	}
	t.noteAutopilotUnits(&all)
	t.sets = make([]columns, 1)
	set := &t.sets[0]
	set[heightRole], set[speedRole] = surest(all[heightRole]), surest(all[speedRole])
	if err := t.choosePlace(&all); err != nil {
		return err
	}
	across, up := set.place()
	t.findHemispheres()
	t.findDecimalMark(across, up, surest(all[timeRole]))
	t.survey()
	if err := t.chooseTime(&all); err != nil {
		return err
	}
	if err := t.chooseID(all[idRole]); err != nil {
		return err
	}
	t.doubtThousands(across, up, set[timeRole])
	if t.times != nil {
		t.findFraction()
		t.doubtZone()
		t.doubtPackedClock(surest(all[dateRole]))
	}
	return nil
}

func (t *table) chooseSUMOTime() (err error) {
	if c := t.sets[0][timeRole]; c != nil {
		t.firstRows = [][]string{t.firstRow()}
		t.times, err = t.newTimeReader(c, nil)
	}
	return err
}

func surest(list []*column) *column {
	if len(list) == 0 {
		return nil
	}
	return list[0]
}

// rivals are the columns of a list that are as sure as its first.
func rivals(list []*column) []*column {
	return slices.DeleteFunc(slices.Clone(list), func(c *column) bool { return c.doubt != list[0].doubt })
}

func (c *columns) place() (across, up *column) {
	return cmp.Or(c[xRole], c[longitudeRole]), cmp.Or(c[yRole], c[latitudeRole])
}

// advise is the layout that gives a word's role to a column, or with nil to none.
func (t *table) advise(word string, c *column) layout {
	if c == nil {
		return t.layout.with(t.header, word, -1)
	}
	return t.layout.with(t.header, word, c.index)
}

func (t *table) disagreement(a, b *column) error {
	word := roleWords[a.role]
	return fmt.Errorf("the columns %.40q and %.40q could each be the %s, and they disagree: write %v or %v", a.name, b.name, word, t.advise(word, a), t.advise(word, b))
}

func (t *table) choosePlace(all *candidates) error {
	across, up, _, placed := all.place()
	if !placed {
		return fmt.Errorf("none of the headings %s is known as a place", listSome(t.header, 30))
	}
	for _, r := range [...]role{up, across} {
		list := rivals(all[r])
		if len(list) > 1 { // A place that never changes, beside one that does, is a base or a goal.
			moving := slices.DeleteFunc(slices.Clone(list), func(c *column) bool { return !t.varies(c) })
			if len(moving) > 0 {
				list = moving
			}
		}
		if len(list) > 1 {
			return t.rivalPlaces(all[across], all[up], list)
		}
		c := list[0]
		t.sets[0][r] = c
		if c.scale != 0 {
			continue
		}
		unit, units := "m", "m, km, cm, mm, ft or mi"
		if across == longitudeRole {
			unit, units = "deg", "deg, rad, e6, e7 or semicircles"
		}
		other := all[across+up-r][0]
		advice := t.advise(roleWords[r]+"("+unit+")", c).with(t.header, roleWords[other.role]+"("+unit+")", other.index)
		return fmt.Errorf("the column %.40q is in a unit that is not known: state %s, as in %v, or name the columns lon and lat if they are degrees", c.name, units, advice)
	}
	return nil
}

// rivalPlaces advises whole pairs, so that no latitude is put with another thing's longitude.
func (t *table) rivalPlaces(across, up, list []*column) error {
	others := across
	if list[0].role == across[0].role {
		others = up
	}
	pair := func(c *column) layout {
		apart := func(other *column) float64 { return math.Abs(float64(other.index - c.index)) }
		partner := slices.MinFunc(others, func(a, b *column) int { return cmp.Compare(apart(a), apart(b)) })
		if own := slices.Index(list, c); len(rivals(others)) == len(list) {
			partner = others[own]
		}
		return t.advise(roleWords[c.role], c).with(t.header, roleWords[partner.role], partner.index)
	}
	return fmt.Errorf("the columns %.40q and %.40q could each give the place: write %v or %v", list[0].name, list[1].name, pair(list[0]), pair(list[1]))
}

// survey keeps the first rows that have a place, and finds whether 0, 0 is one.
func (t *table) survey() {
	const surveyed = 500
	across, up := t.sets[0].place()
	var zeros [][]string
	for _, row := range t.rows() {
		p, err := t.readPlace(row, across, up)
		switch {
		case err != nil:
		case across.role == longitudeRole && isZero(p):
			if len(zeros) < surveyed {
				zeros = append(zeros, slices.Clone(row))
			}
		case across.role == longitudeRole && isUnavailable(p):
		default:
			t.zeroIsNoFix = t.zeroIsNoFix || across.role == longitudeRole && isFarFromZero(p)
			t.firstRows = append(t.firstRows, slices.Clone(row))
		}
		if len(t.firstRows) == surveyed {
			break
		}
	}
	if t.firstRows == nil {
		t.firstRows = zeros
	}
}

// firstValue is a column's first cell that is not blank, of those that were surveyed.
func (t *table) firstValue(c *column) string {
	for _, row := range t.firstRows {
		if value := c.cell(row); !isBlank(value) {
			return value
		}
	}
	return ""
}

// timeTrial is a column read as the time, over the first rows.
type timeTrial struct {
	*timeReader
	// at has the time of each row that gives one, by its index.
	at       map[int]time.Duration
	distinct int
	dated    bool
	err      error
}

func (t *table) tryTime(c, date *column) timeTrial {
	reader, err := t.newTimeReader(c, date)
	trial := timeTrial{timeReader: reader, at: map[int]time.Duration{}, err: err}
	if err != nil {
		return trial
	}
	scratch, seen := *reader, map[time.Duration]bool{}
	scratch.midnight.unwrap = true
	for i, row := range t.firstRows {
		at, dated, err := scratch.read(row)
		if err == nil {
			trial.at[i], seen[at] = at, true
			trial.dated = dated
		}
	}
	trial.distinct = len(seen)
	return trial
}

// lead is how far another column's clock is ahead of this one's. It is not ok unless the two keep step.
func (a *timeTrial) lead(b *timeTrial) (lead time.Duration, ok bool) {
	var leads, times []time.Duration
	for i, at := range a.at {
		if other, both := b.at[i]; both {
			leads = append(leads, other-at)
			times = append(times, at)
		}
	}
	if leads == nil {
		return 0, false
	}
	// A date is often cut to the second, so the greatest lead is the truest.
	slack := 2*time.Second + (slices.Max(times)-slices.Min(times))/100
	return slices.Max(leads), slices.Max(leads)-slices.Min(leads) <= slack
}

func (t *table) chooseTime(all *candidates) error {
	date := surest(all[dateRole])
	if date != nil && date.doubt >= likely && (date.doubt >= aside || !looksLikeDate(t.firstValue(date))) {
		date = nil
	}
	list := slices.DeleteFunc(slices.Clone(all[timeRole]), func(c *column) bool {
		value := t.firstValue(c)
		return c.doubt >= likely && !isNumber(value) && !strings.Contains(value, ":")
	})
	if date != nil && (!t.layout.named || !t.layout.settles(timeRole)) {
		value := t.firstValue(date)
		hasClock := strings.Contains(value, ":") && !strings.HasSuffix(value, "00:00:00") || isNumber(value) && len(value) != len("20060102")
		if len(list) == 0 && (hasClock || date.doubt < likely) || len(list) > 0 && hasClock && list[0].doubt >= likely && date.doubt < likely {
			list = []*column{{role: timeRole, index: date.index, doubt: date.doubt, name: date.name, unit: date.unit, scale: 1}}
		}
	}
	if len(list) == 0 {
		return nil
	}
	if list[0].doubt >= likely && t.listsEachNodeOnce(all[idRole]) {
		t.warn("each node has one row and stands still, so the column %.40q is not used: if it is the time, write %v", list[0].name, t.advise("time", list[0]))
		return nil
	}
	var trials []timeTrial
	for _, c := range rivals(list) {
		trials = append(trials, t.tryTime(c, date))
	}
	// The finest clock comes first, and of equally fine ones a date.
	slices.SortStableFunc(trials, func(a, b timeTrial) int {
		return cmp.Or(cmp.Compare(b.distinct, a.distinct), cmp.Compare(b.rank(), a.rank()))
	})
	best := &trials[0]
	if best.err != nil {
		return best.err
	}
	t.times = best.timeReader
	t.sets[0][timeRole], t.sets[0][dateRole] = best.column, best.date
	if err := t.reconcile(best, trials[1:]); err != nil {
		return err
	}
	t.warnOfLostDate(date, best)
	return nil
}

func looksLikeDate(cell string) bool {
	_, isDate := new(dateParser).parse(cell)
	return isDate || slashDate.MatchString(cell) || packedDate.MatchString(cell)
}

func (t *table) listsEachNodeOnce(ids []*column) bool {
	switch {
	case len(ids) == 0 || ids[0].doubt >= journeyID:
		return false
	case ids[0].doubt == bareID:
		return !slices.ContainsFunc(ids, t.repeats)
	default:
		return !t.repeats(ids[0])
	}
}

// rank puts a date in UTC above any other date, and a date above a count.
func (a *timeTrial) rank() int {
	switch {
	case !a.dated:
		return 0
	case strings.Contains(letters(a.column.name), "utc"):
		return 2
	default:
		return 1
	}
}

// reconcile refuses clocks that disagree. A count takes its start from a date that keeps step with it, so that several files share a clock.
func (t *table) reconcile(best *timeTrial, others []timeTrial) error {
	rank := best.rank()
	for i := range others {
		other := &others[i]
		lead, agree := best.lead(other)
		switch {
		case !agree && other.distinct > 1 && other.dated && !best.dated:
			return t.disagreement(other.column, best.column)
		case !agree && other.distinct > 1:
			return t.disagreement(best.column, other.column)
		case agree && other.rank() > rank:
			rank = other.rank()
			t.times.anchor, t.times.lead = other.column, lead
		}
	}
	return nil
}

func (t *table) warnOfLostDate(date *column, chosen *timeTrial) {
	if date == nil || chosen.date != nil || chosen.dated || date.index == chosen.column.index {
		return
	}
	const lost = "the column %.40q is not used, because %.40q holds plain numbers: "
	isCount := func(row []string) bool { return !packedClockForm.MatchString(chosen.column.cell(row)) }
	switch {
	case chosen.column.unit == "" && !slices.ContainsFunc(t.firstRows, isCount):
		t.warn(lost+"if those are times of day, such as 093045, write %v", date.name, chosen.column.name, t.advise("time("+packedClock+")", chosen.column))
	case t.varies(date):
		t.warn(lost+"if they start again each day, write them as 09:30:45", date.name, chosen.column.name)
	}
}

func (t *table) chooseID(list []*column) error {
	set := &t.sets[0]
	timed := set[timeRole] != nil
	if timed && len(list) > 1 && list[0].doubt == bareID && !t.repeats(list[0]) && t.varies(set[timeRole]) {
		i := slices.IndexFunc(list, func(c *column) bool { return c.doubt >= likely && c.doubt < aside && t.repeats(c) })
		if i >= 0 {
			t.warn("the column %.40q differs in every row, so %.40q tells the nodes apart: for a node to each row, write %v", list[0].name, list[i].name, t.advise("id", list[0]))
			set[idRole] = list[i]
			return nil
		}
	}
	list = slices.DeleteFunc(slices.Clone(list), func(c *column) bool {
		if c.doubt < likely {
			return false
		}
		return !timed || c.doubt == journeyID || c.doubt >= aside || t.hasBlanks(c) || !t.varies(c)
	})
	if len(list) == 0 {
		return nil
	}
	list = rivals(list)
	for _, other := range list[1:] {
		if !t.partAlike(list[0], other) {
			return t.disagreement(list[0], other)
		}
	}
	set[idRole] = list[0]
	return nil
}

func (t *table) hasBlanks(c *column) bool {
	return slices.ContainsFunc(t.firstRows, func(row []string) bool { return c.cell(row) == "" })
}

// partAlike reports whether two columns part the rows into the same nodes.
func (t *table) partAlike(a, b *column) bool {
	forth, back := map[string]string{}, map[string]string{}
	for _, row := range t.rows() {
		one, other := a.cell(row), b.cell(row)
		known, seen := forth[one]
		_, seenOther := back[other]
		if seen != seenOther || seen && known != other {
			return false
		}
		if !seen && len(forth) <= MaxNodes {
			forth[one], back[other] = other, one
		}
	}
	return true
}
