package explain

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// trail is all that has happened to one packet. Once it is judged, only id, sent, stirred, misses and lastLoss are kept.
type trail struct {
	id            packet.DataID
	sent, stirred time.Duration
	paths         *graph // when it was sent
	late          bool   // the emulator held something back at about that time
	warmUp        bool   // it was sent before measureFrom, so it shows the ways that packets take, and is not counted
	wants         []want // in order of Node
	visits        []visit
	// Entry 0 of each stands for none.
	hops   []hop
	losses []loss
	// onWires are the copies that are crossing wires, in order of sending.
	onWires []hop
	misses  []miss
	// lastLoss is the latest loss of any copy since the packet was judged.
	lastLoss cause
}

// want is one expected delivery.
type want struct {
	node                   packet.Node
	stay                   uint16
	broke, delivered, left bool
	spoiled                cause         // why it was no delivery, though the packet came
	arrival                int32         // the hop that led to the delivery
	until                  time.Duration // when it was delivered, or the member left
}

// miss is a delivery that did not take place.
type miss struct {
	node  packet.Node
	cause cause
	// unsent is set if the packet was judged while it could still come, which is until patience at least.
	// It is the cause if nothing more befalls the packet. Such a miss is not in the books yet.
	unsent   cause
	patience time.Duration
}

// settled is the cause of a miss at a later time. moving is that of a packet that is still under way.
func (t *trail) settled(m miss, now, unseen time.Duration, moving cause) cause {
	if now-t.stirred <= unseen || now <= m.patience && t.lastLoss == none {
		return moving
	}
	return cmp.Or(t.lastLoss, m.unsent)
}

// visit is the packet at one terminal.
type visit struct {
	lastHop, lastLoss int32
	want              uint16 // 1 + its index in wants, or 0
	broadcast         bool   // the terminal passed it on to all its neighbours, or tried to
}

// hop is an arrival. In tunnels a packet can come to a terminal several times.
type hop struct {
	from, to packet.Node
	// before brought the packet to from, and earlier is the arrival at to that this one follows.
	before, earlier int32
}

// origin is the hop by which the packet came to be at its source.
const origin = 1

// loss is a frame that its sender dropped, or one receiver's copy that was lost.
type loss struct {
	// to is Broadcast also if the packet was dropped before it had an addressee.
	from, to, destination packet.Node
	cause                 cause
	earlier               int32 // at the same terminal
}

// slot is a terminal's index in slices. No terminal has the number 0, so the base station takes that.
func slot(n packet.Node) int {
	if n == packet.BaseStation {
		return 0
	}
	return int(n)
}

// newTrail takes over the room of a trail that has been judged, which may be the zero value.
func newTrail(id packet.DataID, now time.Duration, paths *graph, judged *trail) *trail {
	t := &trail{
		id: id, sent: now, stirred: now, paths: paths, wants: judged.wants[:0],
		visits: append(judged.visits[:0], make([]visit, paths.size())...),
		hops:   append(make([]hop, origin, max(len(judged.hops)*9/8, 16)), hop{to: id.Source}), // Routes keep the old ones.
		losses: append(judged.losses[:0], loss{}),
	}
	*judged = trail{hops: judged.hops}
	t.visit(id.Source).lastHop = origin
	return t
}

// visit forgets what happens at a terminal that was added after the packet was sent.
func (t *trail) visit(n packet.Node) *visit {
	if i := slot(n); i < len(t.visits) {
		return &t.visits[i]
	}
	return new(visit)
}

func (t *trail) holds(n packet.Node) bool {
	return slot(n) < len(t.visits) && t.visits[slot(n)].lastHop != 0
}

func (t *trail) want(n packet.Node) *want {
	i := int(t.visit(n).want) - 1
	if slot(n) >= len(t.visits) { // It was not in the topology when the packet was sent.
		i = slices.IndexFunc(t.wants, func(w want) bool { return w.node == n })
	}
	if i < 0 {
		return nil
	}
	return &t.wants[i]
}

// full bounds the trail of a packet that goes round and round.
func (t *trail) full() bool { return len(t.hops)+len(t.losses) > 256*len(t.visits) }

func (t *trail) arrive(from, to packet.Node) {
	before := t.visit(from).lastHop
	// Other copies may have come to the sender while this one was on the wire.
	if i := slices.IndexFunc(t.onWires, func(h hop) bool { return h.from == from && h.to == to }); i >= 0 {
		before = t.onWires[i].before
		t.onWires = slices.Delete(t.onWires, i, i+1)
	}
	if v := t.visit(to); !t.full() {
		t.hops = append(t.hops, hop{})
		h := &t.hops[len(t.hops)-1]
		h.from, h.to, h.before, h.earlier = from, to, before, v.lastHop
		v.lastHop = int32(len(t.hops) - 1)
	}
}

// undoArrival is for a frame that the radio brought, but that the terminal could not be given.
func (t *trail) undoArrival(from, to packet.Node) {
	if last := t.hops[len(t.hops)-1]; last.from == from && last.to == to {
		t.visit(to).lastHop, t.hops = last.earlier, t.hops[:len(t.hops)-1]
	}
}

func (t *trail) lose(at packet.Node, l loss) {
	if v := t.visit(at); !t.full() {
		t.losses = append(t.losses, loss{})
		kept := &t.losses[len(t.losses)-1] // filled in place, since copying what was just written stalls the processor
		kept.from, kept.to, kept.destination, kept.cause, kept.earlier = l.from, l.to, l.destination, l.cause, v.lastLoss
		v.lastLoss = int32(len(t.losses) - 1)
	}
}

// retried strikes out the failed attempts of a unicast frame that has now got through.
func (t *trail) retried(from, to, destination packet.Node) {
	for l := range t.lossesAt(to) {
		if l.from == from && l.to == to && l.destination == destination {
			l.cause = none
		}
	}
}

// lossesAt gives the latest first.
func (t *trail) lossesAt(n packet.Node) iter.Seq[*loss] {
	return func(yield func(*loss) bool) {
		for i := t.visit(n).lastLoss; i != 0; i = t.losses[i].earlier {
			if t.losses[i].cause != none && !yield(&t.losses[i]) {
				return
			}
		}
	}
}

// made reports whether the packet got as far as a hop of another's trail did.
func (t *trail) made(h hop) bool {
	if h.earlier == 0 {
		return t.holds(h.to)
	}
	for i := t.visit(h.to).lastHop; i != 0; i = t.hops[i].earlier {
		if t.hops[i].from == h.from {
			return true
		}
	}
	return false
}
