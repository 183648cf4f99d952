package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/internal/input/textfile"
	"github.com/hoplab/hoplab/internal/input/tracefile"
)

// The headings of a link's two ends. Those of wayHeadings say that a row gives one direction.
var (
	wayHeadings = [][2]string{
		{"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"source", "destination"}, {"source", "dest"},
		{"tx", "rx"}, {"sender", "receiver"}, {"transmitter", "receiver"},
	}
	endHeadings = append([][2]string{{"source", "target"}, {"node1", "node2"}, {"nodea", "nodeb"}, {"a", "b"}, {"u", "v"}}, wayHeadings...)
)

// findEndColumns gives the indexes of a link's ends, whose headings may also say node or id, as from_node does.
func findEndColumns(header []string) (ends pair, oneWay, ok bool) {
	find := func(name string) int {
		return slices.IndexFunc(header, func(heading string) bool {
			return slices.Contains([]string{name, name + "id", name + "node", "node" + name, name + "nodeid"}, plainKey(heading))
		})
	}
	for _, names := range endHeadings {
		ends = pair{find(names[0]), find(names[1])}
		if min(ends[0], ends[1]) >= 0 {
			return ends, slices.Contains(wayHeadings, names), true
		}
	}
	return ends, false, false
}

func findLinks(text string) *tracefile.Sheet {
	return tracefile.FindSheet(text, func(header []string) bool {
		_, _, ok := findEndColumns(header)
		return ok
	})
}

func findPlaces(text string) *tracefile.Sheet {
	return tracefile.FindSheet(text, func(header []string) bool {
		words := map[string]bool{}
		for _, heading := range header {
			word, _ := tracefile.Meaning(heading)
			words[word] = true
		}
		return words["x"] && words["y"] || words["lat"] && words["lon"]
	})
}

// Table is a file of links or of places.
type Table struct {
	// Name is for messages.
	Name string
	From io.Reader
}

// ReadTables reads a table of links and a table of places, in either order. Its error names the file.
func ReadTables(tables [2]Table, opts Options) (*Network, error) {
	var texts [2]string
	for i, table := range tables {
		stream, err := textfile.NewStream(table.From)
		if err == nil {
			texts[i], err = stream.All(MaxBytes)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", table.Name, err)
		}
		texts[i] = textfile.AsUTF8(texts[i])
	}
	if findLinks(texts[0]) == nil {
		slices.Reverse(tables[:])
		slices.Reverse(texts[:])
	}
	links, places := findLinks(texts[0]), findPlaces(texts[1])
	if links == nil {
		return nil, fmt.Errorf("neither %s nor %s is a table of links, with a header such as `from,to,delivery`", tables[1].Name, tables[0].Name)
	}
	if places == nil {
		return nil, fmt.Errorf("%s is not a table of places, with a header such as `id,x,y` or `id,lat,lon`", tables[1].Name)
	}
	g := newTableGraph("tables of links and places")
	if err := g.readPlaceRows(places); err != nil {
		return nil, fmt.Errorf("%s: %w", tables[1].Name, err)
	}
	if err := g.readLinkRows(links); err != nil {
		return nil, fmt.Errorf("%s: %w", tables[0].Name, err)
	}
	g.noteUnlinked()
	n, err := g.network(opts)
	if err == nil {
		err = n.finish()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", tables[0].Name, err)
	}
	return n, nil
}

// noteUnlinked shows up a mistyped id, or a row such as a total.
func (g *graph) noteUnlinked() {
	linked := map[string]bool{}
	for _, edge := range g.edges {
		linked[edge.values[sourceField]] = true
		linked[edge.values[targetField]] = true
	}
	var unlinked sample
	for _, node := range g.nodes {
		if id := node.values[idField]; !linked[id] {
			unlinked.add(id)
		}
	}
	g.notes.addSample("Kept: places that no link names", unlinked)
}

func newTableGraph(format string) *graph {
	g := newGraph(format, Radio)
	g.impliesNodes = true
	return g
}

// parseTable reads a table of links that comes with no places.
func parseTable(text string) (*graph, error) {
	if links := findLinks(text); links != nil {
		g := newTableGraph("a table of links")
		return g, g.readLinkRows(links)
	}
	if findPlaces(text) != nil {
		return nil, errors.New("this table has places and no links: give a table of links with it, or give it to `hoplab run` as --trace; " + knownFormats)
	}
	return nil, errors.New("this is not a known format: " + knownFormats)
}

// tableColumn is a column that is read. One with a scale holds numbers.
type tableColumn struct {
	index int
	field field
	scale float64
}

// readRows makes an element of each row.
func readRows(sheet *tracefile.Sheet, columns []tableColumn, add func(line int) (*element, error)) error {
	var numeric []int
	for _, c := range columns {
		if c.scale != 0 {
			numeric = append(numeric, c.index)
		}
	}
	header, number := sheet.Header(), sheet.Numbers(numeric)
	for line, row := range sheet.Rows() {
		if strings.Join(row[min(len(row), len(header)):], "") != "" {
			return lineError(line, "%d values under %d headings: a comma within a value needs quotes around it", len(row), len(header))
		}
		if len(row) == 1 {
			return lineError(line, "%.40q is not a row of the table: remove it", row[0])
		}
		e, err := add(line)
		if err != nil {
			return err
		}
		for _, c := range columns {
			if c.index >= len(row) {
				continue
			}
			if c.scale == 0 {
				e.values[c.field] = strings.Clone(strings.TrimSuffix(row[c.index], ".0")) // 7.0 and 7 are one id.
				continue
			}
			text, isPercent := strings.CutSuffix(row[c.index], "%")
			value, ok, err := number(header[c.index], strings.TrimSpace(text))
			if err != nil {
				return lineError(line, "%w", err)
			}
			if math.IsInf(value, 0) && c.field != etxField {
				return lineError(line, "%s is not finite", header[c.index])
			}
			scale := c.scale
			if isPercent {
				scale = percent
			}
			if ok {
				e.values[c.field] = strconv.FormatFloat(value*scale, 'g', 12, 64)
			}
		}
	}
	return nil
}

const percent = 0.01

type tableColumns []tableColumn

// add notes a column with no field as left out.
func (columns *tableColumns) add(c tableColumn, heading string, of *vocabulary) error {
	switch {
	case c.field == "":
		of.unread.add(heading)
	case columns.has(c.field):
		return fmt.Errorf("the column %.40q is a second one for the %s: rename one", heading, c.field)
	default:
		*columns = append(*columns, c)
	}
	return nil
}

func (columns *tableColumns) has(wanted ...field) bool {
	return slices.ContainsFunc(*columns, func(c tableColumn) bool { return slices.Contains(wanted, c.field) })
}

func (g *graph) readPlaceRows(sheet *tracefile.Sheet) error {
	coordinates := map[string]field{"x": xField, "y": yField, "lat": latitudeField, "lon": longitudeField}
	var columns tableColumns
	for i, heading := range sheet.Header() {
		word, scale := tracefile.Meaning(heading)
		c := tableColumn{index: i, field: coordinates[word], scale: scale}
		switch known := nodeFields[plainKey(heading)]; {
		case c.field != "" && scale == 0:
			return fmt.Errorf("the column %.40q is in a unit that is not known: use m, km or ft, or degrees", heading)
		case known == nameField || known == labelField:
			c = tableColumn{index: i, field: known}
		case word == "id":
			c = tableColumn{index: i, field: idField}
		}
		if err := columns.add(c, heading, &g.ofNodes); err != nil {
			return err
		}
	}
	if !columns.has(idField, nameField, labelField) {
		return errors.New("no column is named id, so the links cannot name these places")
	}
	if err := readRows(sheet, columns, g.addNode); err != nil {
		return err
	}
	for _, node := range g.nodes {
		node.values[idField] = cmp.Or(node.values[idField], node.label())
		if node.values[idField] == "" {
			return lineError(node.line, "the node has no id")
		}
	}
	return nil
}

// linkColumn gives a column with no field for a heading that means nothing here.
func linkColumn(index int, heading string) tableColumn {
	c, key := tableColumn{index: index, scale: 1}, plainKey(heading)
	for _, unit := range [...]string{"percent", "pct"} {
		if rest, ok := strings.CutSuffix(key, unit); ok {
			key, c.scale = rest, percent
		}
	}
	if strings.Contains(heading, "%") {
		c.scale = percent
	}
	c.field = edgeFields[key]
	if c.field == typeField || c.field == delayField {
		c.scale = 0
	}
	return c
}

func (g *graph) readLinkRows(sheet *tracefile.Sheet) error {
	header := sheet.Header()
	ends, oneWay, _ := findEndColumns(header)
	columns := tableColumns{{index: ends[0], field: sourceField}, {index: ends[1], field: targetField}}
	for i, heading := range header {
		if i == ends[0] || i == ends[1] {
			continue
		}
		if err := columns.add(linkColumn(i, heading), heading, &g.ofEdges); err != nil {
			return err
		}
	}
	if err := readRows(sheet, columns, g.addEdge); err != nil {
		return err
	}
	if !columns.has(qualityField, lossField, etxField, tqField, sourceTQField, targetTQField, lqField, nlqField) {
		g.notes.add("Assumed: no loss, since no column is named delivery, loss or etx")
	}
	for _, edge := range g.edges {
		given := edge.values[qualityField]
		if share, _ := strconv.ParseFloat(given, 64); share > 1 { // Blank is 0.
			return lineError(edge.line, "a delivery of %s is above 1: if these are percentages, name the column `delivery (%%)`", given)
		}
		if given == "" && columns.has(qualityField) {
			return lineError(edge.line, "the link has no delivery: write 0 for one that carried nothing, or remove the row")
		}
	}
	g.findWays(oneWay)
	return nil
}

// findWays has each row give one direction if the headings say so and some pair is listed both ways.
func (g *graph) findWays(oneWay bool) {
	listed := map[[2]string]bool{}
	bothWays := false
	for _, edge := range g.edges {
		from, to := edge.values[sourceField], edge.values[targetField]
		bothWays = bothWays || from != to && listed[[2]string{to, from}]
		listed[[2]string{from, to}] = true
	}
	if !oneWay || !bothWays {
		g.notes.add("Assumed: a link that is listed one way is the same the other way")
		return
	}
	for _, edge := range g.edges {
		edge.values[directedField] = "true"
	}
}
