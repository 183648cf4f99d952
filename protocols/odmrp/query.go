package odmrp

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

const (
	// cachedQueries is how many of a source's latest sequence numbers count as duplicates (3.6.3).
	// Any other is new, so a source that has restarted is heard at once.
	cachedQueries = 1024
	// queryOverhead is the most that IP, UDP and the Join Query header add to a data packet.
	queryOverhead = 40 + 8 + 56
)

// queryIfDue originates a Join Query (5.1.1), and reports whether it carried the packet.
func (r *router) queryIfDue(p packet.IP, id packet.DataID) (carried bool) {
	self := r.env.Self()
	last := r.route(self)
	if last != nil && r.env.Now()-last.heard < r.params.RefreshInterval.Duration {
		return false
	}
	// Packet numbers outlast a restart and never lag query numbers, so they make a fresh start.
	query := message{kind: joinQuery, group: r.env.Session().Group, source: self, seq: uint32(id.Seq), ttl: uint8(r.params.TTL)}
	if last != nil {
		query.seq = last.seq + 1
	}
	if (last == nil || r.params.Piggyback) && len(p)+queryOverhead <= packet.MaxPayload {
		query.data = p
	}
	own := r.learn(self, self)
	own.seq, own.acked = query.seq, true
	r.sendQuery(&query, 0)
	return query.data != nil
}

// onQuery follows 5.1.2.
func (r *router) onQuery(query *message) {
	if query.source == r.env.Self() || r.isDuplicate(query) {
		r.acceptCarried(query) // it may have been overtaken by a later query
		return
	}
	rt := r.learn(query.source, query.previousHop)
	rt.cache = cache{query.seq, r.env.Now() + max(r.params.ForwardingTimeout.Duration, protocol.CopyLifetime(r.params.Jitter.Duration))}
	r.acceptCarried(query)
	if r.member {
		r.scheduleReply(rt)
	}
	if query.ttl <= 1 {
		r.env.Drop(drop.HopLimit, query.label())
		return
	}
	query.ttl--
	query.hops++
	r.sendQuery(query, rng.Jitter(r.env.Rand(), r.params.Jitter.Duration))
}

func (r *router) isDuplicate(query *message) bool {
	i, found := r.routes.search(query.source)
	return found && r.env.Now() < r.routes[i].until && r.routes[i].seq-query.seq < cachedQueries
}

func (r *router) acceptCarried(query *message) {
	if query.data != nil {
		r.accept(query.data, query.label().Data)
	}
}

func (r *router) sendQuery(query *message, delay time.Duration) {
	query.previousHop = r.env.Self()
	query.encode(r.sender.Start())
	r.env.Send(protocol.Out{Packet: r.sender.Packet(packet.Broadcast, 1), To: packet.Broadcast, Label: query.label(), Delay: delay})
}

// label counts a query that carries a packet as a transmission of that packet.
func (m *message) label() packet.Label {
	if m.data == nil {
		return packet.Label{Kind: packet.Control}
	}
	id, _ := m.data.DataID()
	return packet.Label{Kind: packet.Data, Data: id}
}
