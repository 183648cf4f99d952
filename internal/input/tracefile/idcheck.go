package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/internal/world/mobility"
)

// This file asks whether a table's rows were parted into the right nodes.

// keptRow is one of a bounded sample of rows, from all over the file.
type keptRow struct {
	node *Node
	mobility.Waypoint
	cells []string
}

// rowsToKeep picks lines by a hash, since every nth row of interleaved nodes could be the same node's.
func rowsToKeep(lines, width int) func(line int) bool {
	const mostCells, fewestRows = 40_000, 500
	share := uint64(max(mostCells/width, fewestRows)) << 32 / uint64(lines+1)
	return func(line int) bool {
		mixed := uint64(line) * 0x9e3779b97f4a7c15
		mixed = (mixed ^ mixed>>31) * 0xbf58476d1ce4e5b9
		return mixed>>32 < share
	}
}

// checkIDs warns of, or refuses, a node for each row and several nodes read as one. If an unused column untangles those, it reads the rows again.
func (t *table) checkIDs(lines int) error {
	set := &t.sets[0]
	if t.all.count == 0 || len(t.sets) > 1 {
		return nil
	}
	t.doubtRoundedIDs()
	if err := t.checkRowsAreNodes(); err != nil || set[timeRole] == nil {
		return err
	}
	order := map[*Node]int{}
	for i, node := range t.all.nodes {
		order[node] = i
	}
	slices.SortStableFunc(t.kept, func(a, b keptRow) int {
		return cmp.Or(cmp.Compare(order[a.node], order[b.node]), cmp.Compare(a.At, b.At))
	})
	across, _ := set.place()
	distance := distanceIn(across.role == longitudeRole)
	clashes, tangled := tangle(t.kept, distance)
	open := set[idRole] == nil && !t.layout.settles(idRole)
	if !open && (!tangled || set[idRole] != nil && set[idRole].isStated()) {
		return t.checkClashes(clashes)
	}
	suspect, explains := t.findSuspect(distance, open)
	switch {
	case suspect == nil:
	case explains && tangled && open && t.alternates(suspect):
		t.warn("no column is named id, so %.40q tells the nodes apart, since the rows of each of its values make a track: confirm it with %v", suspect.name, t.advise("id", suspect))
		set[idRole] = suspect
		return t.readRows(lines)
	case set[idRole] == nil && clashes:
		return fmt.Errorf("rows have the same time and different places, but no column is named id: if %.40q tells the nodes apart, write %v", suspect.name, t.advise("id", suspect))
	default:
		t.warn("the column %.40q is not used, but its values repeat like ids: if it tells the nodes apart, write %v", suspect.name, t.advise("id", suspect))
	}
	return t.checkClashes(clashes)
}

var roundedNumber = regexp.MustCompile(`^\d[.,]\d+E\+\d\d$`)

// doubtRoundedIDs warns of long numbers, such as IMEIs, that a spreadsheet has cut short.
func (t *table) doubtRoundedIDs() {
	for _, node := range t.all.nodes {
		if roundedNumber.MatchString(node.ID) {
			t.warn("the id %s has been rounded, as spreadsheets do, so several nodes may share it: export the table again with that column as text", node.ID)
			return
		}
	}
}

// alternates reports whether a column's value changes often, as an id does among rows in order of time, and a state does not.
func (t *table) alternates(c *column) bool {
	changes := 0
	for i := 1; i < len(t.kept); i++ {
		if c.cell(t.kept[i].cells) != c.cell(t.kept[i-1].cells) {
			changes++
		}
	}
	return changes*10 >= len(t.kept)
}

func (t *table) checkClashes(clashes bool) error {
	if clashes && t.sets[0][idRole] == nil {
		return errors.New("rows have the same time and different places, but no column is named id: add one that tells the nodes apart")
	}
	return nil
}

// checkRowsAreNodes doubts a table whose every row is a node, unless it is a plain list of places.
func (t *table) checkRowsAreNodes() error {
	const fewest, mostToRun = 3, 1000
	set, nodes := &t.sets[0], len(t.all.nodes)
	id, when := set[idRole], set[timeRole]
	placeColumns := 2
	if set[heightRole] != nil {
		placeColumns++
	}
	switch {
	case nodes < fewest || nodes*10 < t.all.count*9 || id != nil && id.isStated():
	case when == nil && id == nil && t.layout.named && !t.layout.settles(timeRole) && len(t.header) > placeColumns:
		t.warn("each of the %d rows is a node that stands still, since no column is named time or id: %s", nodes, t.rowsAreNotNodes())
	case when == nil || !t.varies(when):
	case nodes > mostToRun:
		return fmt.Errorf("%d rows give %d nodes: %s, and otherwise %v", t.all.count, nodes, t.rowsAreNotNodes(), t.advise("id", id))
	default:
		t.warn("%d rows give %d nodes: %s", t.all.count, nodes, t.rowsAreNotNodes())
	}
	return nil
}

func (t *table) rowsAreNotNodes() string {
	set := &t.sets[0]
	if set[idRole] != nil {
		all, _ := t.layout.apply(t.header) // It has been applied before.
		others := slices.DeleteFunc(all[idRole], func(c *column) bool { return c.index == set[idRole].index || !t.repeats(c) })
		return fmt.Sprintf("if %.40q is not the id of a node, write %v", set[idRole].name, t.advise("id", surest(others)))
	}
	for i := range t.header {
		if c := (&column{index: i}); !t.uses(i) && t.rises(c) {
			return fmt.Sprintf("if they are a track, state its time and unit, as in %v", t.advise("time(s)", c))
		}
	}
	return "if they are a track, add a column named time"
}

// rises reports whether a column's first rows are numbers in order.
func (t *table) rises(c *column) bool {
	previous := math.Inf(-1)
	for _, row := range t.firstRows {
		value, err := t.cells.number("", c.cell(row))
		if err != nil || value <= previous {
			return false
		}
		previous = value
	}
	return true
}

// tangle looks at each node's rows in order of time. With clashes, many have one time and places well apart, and not as
// on one steady track under a coarse clock. They are tangled if so, or if the way through them keeps doubling back, as it does between two nodes.
func tangle(rows []keptRow, distance metric) (clashes, tangled bool) {
	const wellApart = 15 // metres
	var steps, clashed int
	var direct, roundabout, whole, withinTicks float64
	for i := 1; i < len(rows); i++ {
		if rows[i].node != rows[i-1].node {
			continue
		}
		steps++
		step := distance(rows[i-1].Position, rows[i].Position)
		if rows[i].At == rows[i-1].At && step > wellApart {
			clashed++
			withinTicks += step
		}
		whole += step
		if i > 1 && rows[i].node == rows[i-2].node {
			direct += distance(rows[i-2].Position, rows[i].Position)
			roundabout += distance(rows[i-2].Position, rows[i-1].Position) + step
		}
	}
	doublesBack := direct < 0.75*roundabout
	if clashed*4 <= steps {
		return false, doublesBack
	}
	unevenness := withinTicks / float64(clashed) / (whole / float64(steps))
	clashes = doublesBack || clashed == steps || math.Abs(unevenness-1) > 0.25
	return clashes, clashes
}

var (
	idWords    = strings.Fields("id ref no nr num number name serial sn code tag key")
	stateWords = strings.Fields("state status mode type message flag fix source provider event note comment occupancy occupied")
)

// findSuspect gives the unused column that is most like an id, and whether it explains the jumps between rows.
// With byLooks, it may also be one that merely repeats as an id would.
func (t *table) findSuspect(distance metric, byLooks bool) (suspect *column, explains bool) {
	const fewColumns = 12
	calmest := math.Inf(1)
	for i := range t.width() {
		c := &column{role: idRole, index: i, name: fmt.Sprintf("column %d", i+1), scale: 1}
		if t.header != nil {
			c.name = t.header[i]
		}
		if known := readHeading(c.name); t.uses(i) || known != nil && known.role != idRole || !t.repeatsLikeID(c) {
			continue
		}
		within, between := speedsByValue(t.kept, c, distance)
		words := splitWords(c.name)
		isText := !isNumber(c.cell(t.kept[0].cells))
		looksLike := containsAny(words, idWords) || isText && t.width() <= fewColumns && !containsAny(words, stateWords)
		switch {
		case between > 3*within && within < calmest:
			suspect, explains = c, true
			calmest = within
		case suspect == nil && byLooks && looksLike:
			suspect = c
		}
	}
	return suspect, explains
}

// repeatsLikeID holds for a column with several values, none blank or a fraction, of which most recur.
func (t *table) repeatsLikeID(c *column) bool {
	counts := map[string]int{}
	for _, row := range t.kept {
		value := c.cell(row.cells)
		isFraction := strings.Count(value, ".") == 1 && !strings.HasSuffix(value, ".0") && isNumber(value)
		if value == "" || isFraction || strings.EqualFold(value, "true") {
			return false
		}
		counts[value]++
	}
	recurring := 0
	for _, count := range counts {
		if count > 1 {
			recurring++
		}
	}
	return len(counts) > 1 && recurring*2 >= len(counts)
}

// speedsByValue gives a high speed among the rows that share a column's value, and the usual speed where the value changes.
func speedsByValue(rows []keptRow, c *column, distance metric) (within, between float64) {
	const jitter = 10 // metres that a receiver at rest may wander
	speed := func(a, b *keptRow, least float64) float64 {
		metres := distance(a.Position, b.Position)
		if metres <= least {
			return 0
		}
		return metres / (b.At - a.At).Seconds()
	}
	var same, changed []float64
	last := map[string]*keptRow{}
	for i := range rows {
		row, value := &rows[i], c.cell(rows[i].cells)
		if before := last[value]; before != nil && before.node == row.node {
			same = append(same, speed(before, row, 0))
		}
		last[value] = row
		if i == 0 || rows[i-1].node != row.node || c.cell(rows[i-1].cells) == value {
			continue
		}
		least := float64(jitter)
		if rows[i-1].At == row.At {
			least = 0
		}
		changed = append(changed, speed(&rows[i-1], row, least))
	}
	if same == nil || changed == nil {
		return math.Inf(1), 0
	}
	return quantile(same, 0.9), quantile(changed, 0.5)
}

// quantile sorts the values.
func quantile[T cmp.Ordered](values []T, share float64) T {
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}
