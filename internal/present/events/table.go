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
	row := appendFraction(t.text, e.at, time.Second)
	row = appendCell(row, actionNames[e.action])
	row = appendCell(row, e.session.nameOf(e.terminal))
	row = appendCell(row, e.session.name)
	switch {
	case e.action >= joined:
		row = append(row, ",-,-,"...)
	case e.label.Kind == frames.Data:
		row = appendCell(row, kindNames[frames.Data])
		row = appendCell(row, e.session.nameOf(e.label.Data.Source))
		row = strconv.AppendInt(append(row, ','), e.session.number(e), 10)
	default:
		row = appendCell(row, kindNames[e.label.Kind])
		row = append(row, ",-,"...)
	}
	row = appendCell(row, e.detail())
	row = append(row, ',')
	if e.action == sent || e.action == delivered || e.action == transmitted {
		row = strconv.AppendInt(row, int64(e.bytes), 10)
	}
	row = append(row, ',')
	if e.action == delivered {
		row = appendFraction(row, e.delay, time.Millisecond)
	}
	switch e.action {
	case sent:
		row = strconv.AppendInt(append(row, ','), int64(e.copies), 10)
		t.text = append(row, ",0"...)
	case dropped:
		t.text = strconv.AppendInt(append(row, ",0,"...), int64(e.copies), 10)
	default:
		t.text = append(row, ",0,0"...)
	}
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

// appendFraction writes a duration in a unit, to the nanosecond.
func appendFraction(row []byte, d, unit time.Duration) []byte {
	row = strconv.AppendInt(row, int64(d/unit), 10)
	// Adding the unit gives the leading zeros, behind a 1 that becomes the point.
	point := len(row)
	row = strconv.AppendInt(row, int64(d%unit+unit), 10)
	row[point] = '.'
	return row
}
