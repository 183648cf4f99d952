package events

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// action is the column event.
type action uint8

const (
	sent action = iota
	delivered
	duplicate
	transmitted
	dropped
	joined
	left
	handedOff
)

// event is a row, in a form that costs the run little.
type event struct {
	session   *sessionLog
	at, delay time.Duration
	label     frames.Label
	terminal  packet.Node
	action    action
	via       packet.Via
	channel   packet.Channel
	reason    drop.Reason
	bytes     int32
	// copies is how many members expect a packet that was sent, or how many copies of a frame were lost.
	copies uint32
}

// sessionLog implements measure.Log. Its names never change, so the writer's goroutine may read them.
type sessionLog struct {
	writer  *Writer
	running *medium.Session
	name    string
	// terminals is indexed by Node. So is cells, which has each one's name and the session's, as a row does.
	terminals, cells []string
	// newest belongs to the writer's goroutine. It has the number of each source's last packet by Node, and then
	// the base station's. That of one that has sent nothing is -1.
	newest []int64
}

func newSessionLog(w *Writer, m *medium.Medium, s *medium.Session) *sessionLog {
	l := &sessionLog{writer: w, running: s, name: s.Spec().Name}
	for _, t := range m.Topology().Terminals {
		for int(t.Node) >= len(l.terminals) {
			l.terminals = append(l.terminals, none)
		}
		l.terminals[t.Node] = t.Name
	}
	for _, name := range l.terminals {
		l.cells = append(l.cells, ","+name+","+l.name)
	}
	l.newest = slices.Repeat([]int64{-1}, len(l.terminals)+1)
	return l
}

// number counts a source's packets on past the 16 bits that they carry. It must be given the events in order.
func (l *sessionLog) number(e *event) int64 {
	seq := e.label.Data.Seq
	newest := &l.newest[min(int(e.label.Data.Source), len(l.terminals))]
	switch {
	case e.action == sent && *newest < 0:
		*newest = int64(seq)
	case e.action == sent:
		*newest += int64(seq - uint16(*newest))
	case *newest < 0:
		return int64(seq)
	}
	return *newest - int64(uint16(*newest)-seq)
}

func (l *sessionLog) nameOf(n packet.Node) string {
	switch {
	case int(n) < len(l.terminals):
		return l.terminals[n]
	case n == packet.BaseStation:
		return "cell"
	default:
		return none
	}
}

func (l *sessionLog) cellsOf(n packet.Node) string {
	if int(n) < len(l.cells) {
		return l.cells[n]
	}
	return "," + l.nameOf(n) + "," + l.name
}

// add gives the event to be completed in place, since the processor stalls on copying a struct whose bytes it has just written.
func (l *sessionLog) add(what action, terminal packet.Node, label frames.Label) *event {
	e := l.writer.add(l.running.Elapsed())
	e.session = l
	e.action = what
	e.terminal = terminal
	e.label = label
	return e
}

func dataLabel(id packet.DataID) frames.Label { return frames.Label{Kind: frames.Data, Data: id} }

func (l *sessionLog) Sent(id packet.DataID, payloadBytes, expected int) {
	e := l.add(sent, id.Source, dataLabel(id))
	e.bytes = int32(payloadBytes)
	e.copies = uint32(expected)
}

func (l *sessionLog) Delivered(at packet.Node, id packet.DataID, payloadBytes int, delay time.Duration) {
	e := l.add(delivered, at, dataLabel(id))
	e.bytes = int32(payloadBytes)
	e.delay = delay
}

func (l *sessionLog) TakenBack(at packet.Node, id packet.DataID) {
	l.writer.remove(func(e *event) bool {
		return e.action == delivered && e.terminal == at && e.label.Data == id && e.session == l
	})
}

func (l *sessionLog) Duplicated(at packet.Node, id packet.DataID) {
	l.add(duplicate, at, dataLabel(id))
}

func (l *sessionLog) Transmitted(f *frames.Frame) {
	e := l.add(transmitted, f.From, f.Label)
	e.bytes = int32(len(f.IP()))
	e.via = f.Via
	e.channel = f.Channel
}

// Dropped gives the copies of a broadcast that are lost together one row. In a crowd they would be nine rows in ten.
func (l *sessionLog) Dropped(channel packet.Channel, from packet.Node, label frames.Label, why drop.Reason, copies uint32) {
	w := l.writer
	if i := w.lastDrop[why]; i < len(w.batch) {
		last := &w.batch[i]
		sameFrame := last.terminal == from && last.label == label && last.session == l && last.channel == channel
		if sameFrame && last.action == dropped && last.reason == why && last.at == l.running.Elapsed() {
			last.copies += copies
			return
		}
	}
	e := l.add(dropped, from, label)
	e.channel = channel
	e.reason = why
	e.copies = copies
	w.lastDrop[why] = len(w.batch) - 1
}

func (l *sessionLog) MembershipChanged(n packet.Node, member bool) {
	if member {
		l.add(joined, n, frames.Label{})
	} else {
		l.add(left, n, frames.Label{})
	}
}

func (l *sessionLog) HandedOff(n packet.Node) { l.add(handedOff, n, frames.Label{}) }
