package cellassist

import (
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// temporary holds the routing entries that last for REV_ROUTE_LIFE, by their original source.
type temporary struct {
	requests kit.Table[packet.Node, *request]
	// offers are the ways to the on-tree terminals whose MReplies passed through.
	offers kit.Table[packet.Node, route]
}

// request is the way back to a terminal that sent MConn or MRepair.
type request struct {
	via  packet.Node
	seq  uint16
	hops uint8
	// copies counts the further copies heard, and offered is the least NOH in an overheard answer, or 0.
	copies  int
	offered uint8
}

// requestOf finds the entry made by an earlier copy of the message.
func (a *agent) requestOf(m Message) (r *request, seen bool) {
	r, seen = a.temporary.requests.Get(m.Origin, a.env.Now())
	return r, seen && r.seq == m.Seq
}

func (a *agent) rememberRequest(via packet.Node, m Message) *request {
	r := &request{via: via, seq: m.Seq, hops: m.Hops}
	a.temporary.requests.Set(m.Origin, r, a.env.Now(), a.timing.ReverseRouteLife.Duration)
	return r
}

func (a *agent) hasTemporaryRoutes() bool {
	return a.inRound() || a.temporary.requests.Len(a.env.Now())+a.temporary.offers.Len(a.env.Now()) > 0
}
