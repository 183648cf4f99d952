package record

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// maxTraced is how many of a session's sources have their paths drawn at one time.
	maxTraced = 8
	// restAfter is how long a packet must go unheard for its path to be taken as finished.
	restAfter = 500 * time.Millisecond
	// silentAfter is how long a source may send nothing and keep its path.
	silentAfter = 3 * time.Second
)

// tracer finds the forwarding tree by following packets, so it is the same for every protocol,
// and shows what happened rather than what terminals believe.
type tracer struct{ traces []*trace }

// trace follows one packet of a source at a time.
type trace struct {
	packet              packet.DataID
	following           bool
	lastHeard, lastSent time.Duration
	visits              map[packet.Node]visit
	hops, finished      []packet.Node
}

type arrival struct {
	from packet.Node
	via  packet.Via
}

// visit is what the packet did at one terminal. The copy that it passes on is taken to be the one that it
// delivered, or else the first. That is fixed once it transmits, so following causes back cannot loop.
type visit struct {
	cause, latest                 arrival
	transmitted, delivered, drawn bool
}

func (t *tracer) sent(id packet.DataID, now time.Duration) {
	i := slices.IndexFunc(t.traces, func(tr *trace) bool { return tr.packet.Source == id.Source })
	if i < 0 {
		if i = len(t.traces); i == maxTraced {
			return
		}
		t.traces = append(t.traces, &trace{visits: map[packet.Node]visit{}})
	}
	tr := t.traces[i]
	if tr.lastSent = now; !tr.following {
		clear(tr.visits)
		tr.packet, tr.following, tr.lastHeard, tr.hops = id, true, now, []packet.Node{}
		tr.visits[id.Source] = visit{transmitted: true, drawn: true}
	}
}

func (t *tracer) following(id packet.DataID) *trace {
	for _, tr := range t.traces {
		if tr.following && tr.packet == id {
			return tr
		}
	}
	return nil
}

func (t *tracer) received(at packet.Node, f *frames.Frame, now time.Duration) {
	if tr := t.following(f.Label.Data); tr != nil {
		tr.lastHeard = now
		v, seen := tr.visits[at]
		if v.latest = (arrival{f.From, f.Via}); !seen {
			v.cause = v.latest
		}
		tr.visits[at] = v
	}
}

func (t *tracer) transmitted(f *frames.Frame) {
	if tr := t.following(f.Label.Data); tr != nil {
		v := tr.visits[f.From]
		if f.Via == packet.Cell && f.To == packet.BaseStation { // The base station receives no frame.
			tr.visits[packet.BaseStation] = visit{cause: arrival{f.From, packet.Cell}, transmitted: true}
		}
		v.transmitted = true
		tr.visits[f.From] = v
	}
}

func (t *tracer) delivered(at packet.Node, id packet.DataID) {
	tr := t.following(id)
	if tr == nil || tr.visits[at].delivered {
		return
	}
	v := tr.visits[at]
	if v.delivered = true; !v.transmitted {
		v.cause = v.latest
	}
	tr.visits[at] = v
	if v.latest != v.cause { // It relayed the packet in another's tunnel before its own copy came.
		tr.hops = append(tr.hops, v.latest.from, at, packet.Node(v.latest.via))
		at = v.latest.from
	}
	for v = tr.visits[at]; !v.drawn && v.cause.from != packet.NoNode; v = tr.visits[at] {
		v.drawn = true
		tr.visits[at] = v
		tr.hops = append(tr.hops, v.cause.from, at, packet.Node(v.cause.via))
		at = v.cause.from
	}
}

// paths gives the last finished path of each source that is still sending.
func (t *tracer) paths(now time.Duration) (paths []Path) {
	t.traces = slices.DeleteFunc(t.traces, func(tr *trace) bool { return !tr.following && now-tr.lastSent > silentAfter })
	for _, tr := range t.traces {
		if tr.following && now-tr.lastHeard >= restAfter {
			tr.following, tr.finished = false, tr.hops
		}
		if tr.finished != nil {
			paths = append(paths, Path{Source: tr.packet.Source, Hops: tr.finished})
		}
	}
	return paths
}
