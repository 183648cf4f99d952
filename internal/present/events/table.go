package events

import (
	"strconv"
	"time"

	"github.com/hoplab/hoplab/internal/present/outfile"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

// header is the table's first line. No cell needs quotes, since names are those of Kubernetes objects.
const header = "time,event,terminal,session,kind,source,packet,detail,bytes,delayMs,expected,lost\n"

// Kind is a table of events.
var Kind = outfile.Matching("a table of events", "^time,event,terminal,session,")

// none fills a cell of text. pandas reads a long file in pieces, and would take a piece of empty cells for numbers.
const none = "-"

var (
	actionNames = [...]string{
		sent: "sent", delivered: "delivered", duplicate: "duplicate", transmitted: "transmitted", dropped: "dropped",
		joined: "joined", left: "left", handedOff: "handedOff",
	}
	kindNames = [...]string{frames.Control: "control", frames.Data: "data", frames.Routing: "routing", frames.Other: "other"}
	viaNames  = [...]string{packet.Air: "air", packet.Cell: "cell", packet.Wire: "wire"}
)

// table turns events into rows.
type table struct {
	text []byte
	// channels is indexed by packet.Channel, and is nil if there is no such column.
	channels []string
	// cells are the kind, source and packet of the last row about data. Most rows in a run of them share those.
	cells []byte
	about numbered
}

// numbered is a packet of a session.
type numbered struct {
	session *sessionLog
	source  packet.Node
	number  int64
}

// format gives text that lasts until the next call.
func (t *table) format(batch []event) []byte {
	t.text = t.text[:0]
	for i := range batch {
		t.addRow(&batch[i])
		if t.channels != nil {
			t.text = appendCell(t.text, t.channels[batch[i].channel])
		}
		t.text = append(t.text, '\n')
	}
	return t.text
}

func (t *table) addRow(e *event) {
	row := appendTime(t.text, e.at)
	row = appendCell(row, actionNames[e.action])
	row = append(row, e.session.cellsOf(e.terminal)...)
	switch {
	case e.action >= joined:
		row = append(row, ",-,-,"...)
	case e.label.Kind == frames.Data:
		row = append(row, t.dataCells(numbered{e.session, e.label.Data.Source, e.session.number(e)})...)
	default:
		row = appendCell(row, kindNames[e.label.Kind])
		row = append(row, ",-,"...)
	}
	row = appendCell(row, e.detail())
	row = append(row, ',')
	if e.action == sent || e.action == delivered || e.action == transmitted {
		row = appendCount(row, uint32(e.bytes))
	}
	row = append(row, ',')
	if e.action == delivered {
		row = appendFraction(row, e.delay, time.Millisecond)
	}
	switch e.action {
	case sent:
		row = appendCount(append(row, ','), e.copies)
		t.text = append(row, ",0"...)
	case dropped:
		t.text = appendCount(append(row, ",0,"...), e.copies)
	default:
		t.text = append(row, ",0,0"...)
	}
}

func (t *table) dataCells(about numbered) []byte {
	if about != t.about {
		t.about = about
		t.cells = appendCell(t.cells[:0], kindNames[frames.Data])
		t.cells = appendCell(t.cells, about.session.nameOf(about.source))
		t.cells = strconv.AppendInt(append(t.cells, ','), about.number, 10)
	}
	return t.cells
}

func (e *event) detail() string {
	switch e.action {
	case transmitted:
		return viaNames[e.via]
	case dropped:
		return e.reason.String()
	default:
		return none
	}
}

func appendCell(row []byte, text string) []byte { return append(append(row, ','), text...) }

func digit(n uint32) byte { return byte('0' + n%10) }

// appendCount writes out the short numbers that fill most rows, for which strconv is several times slower.
func appendCount(row []byte, n uint32) []byte {
	switch {
	case n < 10:
		return append(row, digit(n))
	case n < 100:
		return append(row, digit(n/10), digit(n))
	case n < 1000:
		return append(row, digit(n/100), digit(n/10), digit(n))
	default:
		return strconv.AppendUint(row, uint64(n), 10)
	}
}

// appendTime is appendFraction for seconds, which every row has.
func appendTime(row []byte, d time.Duration) []byte {
	row = append(appendCount(row, uint32(d/time.Second)), '.')
	nanos := uint32(d % time.Second)
	a, b, c := &triples[nanos/1e6], &triples[nanos/1e3%1e3], &triples[nanos%1e3]
	return append(row, a[0], a[1], a[2], b[0], b[1], b[2], c[0], c[1], c[2])
}

// triples has the three digits of each number below 1000.
var triples = func() (all [1000][3]byte) {
	for n := range uint32(len(all)) {
		all[n] = [3]byte{digit(n / 100), digit(n / 10), digit(n)}
	}
	return all
}()

// appendFraction writes a duration in a unit, to the nanosecond.
func appendFraction(row []byte, d, unit time.Duration) []byte {
	row = strconv.AppendInt(row, int64(d/unit), 10)
	// Adding the unit gives the leading zeros, behind a 1 that becomes the point.
	point := len(row)
	row = strconv.AppendInt(row, int64(d%unit+unit), 10)
	row[point] = '.'
	return row
}
