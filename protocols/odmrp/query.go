package odmrp

import (
	"time"

	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// queryOverhead is the most that IP, UDP and the Join Query header add to a data packet.
const queryOverhead = 40 + 8 + 56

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
	if (last == nil || r.params.Piggyback) && len(p)+queryOverhead <= packet.MaxLen {
		query.data = p
	}
	own := r.learn(self, self)
	own.seq, own.acked = query.seq, true
	r.sendQuery(&query, 0)
	return query.data != nil
}

// onQuery follows 5.1.2.
func (r *router) onQuery(query *message) {
	if query.source == r.env.Self() || !r.queries.AddIfNewer(query.source, uint16(query.seq), r.env.Now()) {
		r.acceptCarried(query) // it may have been overtaken by a later query
		return
	}
	rt := r.learn(query.source, query.previousHop)
	rt.seq = query.seq
	r.acceptCarried(query)
	if r.member {
		r.scheduleReply(rt)
	}
	if query.ttl <= 1 {
		r.env.Drop(drop.HopLimit, query.data)
		return
	}
	query.ttl--
	query.hops++
	r.sendQuery(query, rng.Jitter(r.env.Rand(), r.params.Jitter.Duration))
}

func (r *router) acceptCarried(query *message) {
	if query.data != nil {
		id, _ := query.data.DataID()
		r.accept(query.data, id)
	}
}

func (r *router) sendQuery(query *message, delay time.Duration) {
	query.previousHop = r.env.Self()
	query.encode(r.sender.Start())
	r.sender.Send(packet.Broadcast, 1, delay)
}
