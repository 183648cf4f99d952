package prefixmesh

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// doubt is what a node holds against a neighbour that did not acknowledge its frames.
//
// The draft (5.3) wants the link to an upstream neighbour to work both ways. It lets any mechanism show that, and
// the radio's acknowledgements do. Its own exchange of Neighbor ID messages is kept for a link that has failed them.
type doubt struct {
	failures int
	// heard says that the neighbour has been heard since the last failure, so it has not simply moved away.
	heard   bool
	askedAt time.Duration
}

// One failure is more often a collision or a move than a one-way link.
const failuresToShun = 2

// A doubt outlasts this many advertisement intervals in which nothing fails.
const doubtIntervals = 5

func (m *mesh) keepDoubt(neighbour packet.Node, d doubt) {
	m.doubts.Set(neighbour, d, m.env.Now(), doubtIntervals*m.params.AdvertisementInterval.Duration)
}

// suspect notes a frame that got no acknowledgement, and gives up a neighbour that keeps failing.
func (m *mesh) suspect(neighbour packet.Node) {
	d, _ := m.doubts.Get(neighbour, m.env.Now())
	if d.heard || d.failures == 0 {
		d.failures++
	}
	d.heard = false
	m.keepDoubt(neighbour, d)
	if d.failures < failuresToShun {
		return
	}
	for _, u := range m.uplinks {
		u.offers = slices.DeleteFunc(u.offers, func(o offer) bool { return o.from == neighbour })
		if u.parent == neighbour {
			u.noteBroken()
			u.reselect()
		}
	}
}

// twoWay takes note that a neighbour has offered a route, and reports whether it may be taken. If not, it asks the neighbour to answer.
func (m *mesh) twoWay(neighbour packet.Node) bool {
	now := m.env.Now()
	d, doubted := m.doubts.Get(neighbour, now)
	if !doubted || d.heard && d.failures < failuresToShun {
		return true
	}
	d.heard = true
	if d.failures >= failuresToShun && now-d.askedAt >= m.params.AdvertisementInterval.Duration/2 {
		d.askedAt = now
		m.sendNeighbourID(neighbour, false)
	}
	m.keepDoubt(neighbour, d)
	return d.failures < failuresToShun
}

func (m *mesh) onNeighbourID(from packet.Node, ack bool) {
	if ack {
		m.doubts.Delete(from)
	} else {
		m.sendNeighbourID(from, true)
	}
}

func (m *mesh) sendNeighbourID(to packet.Node, ack bool) {
	m.built = packet.BuildUDP(m.built, packet.Header{Src: m.env.Self().LinkLocal(), Dst: to.LinkLocal(), TTL: 1}, Port, encodeNeighbourID(ack))
	m.env.Send(protocol.Out{Packet: m.built, To: to, Delay: m.jitter()})
}
