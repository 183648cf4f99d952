package explain

import "github.com/hoplab/hoplab/protocol/packet"

// route is the way by which a packet once reached a member: a hop of its trail, and those before it.
type route struct {
	hops []hop
	last int32
	// unused is a hop that a later packet came to and was not sent over, or 0.
	unused int32
}

// blame finds the loss that stopped a packet on the route. It gives none if the packet would not have
// got through even so, since the route is broken further on.
func (r *route) blame(t *trail) cause {
	for i := r.last; i > origin; i = r.hops[i].before {
		h := r.hops[i]
		if i == r.last && t.made(h) {
			return r.blameCopy(t, i)
		}
		if !t.paths.linked(h.from, h.to) {
			return none
		}
		if t.made(r.hops[h.before]) {
			lost := r.lossOn(t, h)
			if lost == none {
				lost = r.blameCopy(t, h.before)
			}
			if r.unused = 0; lost == none {
				r.unused = i
			}
			return lost
		}
		if i == r.unused {
			return none
		}
	}
	return none
}

// blameCopy is for hops that the packet did make. Tunnels carry a copy each over the same link,
// so the one for this route may have been lost all the same.
func (r *route) blameCopy(t *trail, last int32) cause {
	for i := last; i > origin; i = r.hops[i].before {
		h := r.hops[i]
		for _, at := range [...]packet.Node{h.to, h.from} {
			for l := range t.lossesAt(at) {
				if l.from == h.from && l.to == h.to && r.passes(l.destination) {
					return l.cause
				}
			}
		}
	}
	return none
}

// lossOn finds what kept the packet from making a hop.
func (r *route) lossOn(t *trail, h hop) cause {
	for _, at := range [...]packet.Node{h.to, h.from} {
		for l := range t.lossesAt(at) {
			if l.from == h.from && (l.to == h.to || l.to == packet.Broadcast) && (l.destination == packet.NoNode || r.passes(l.destination)) {
				return l.cause
			}
		}
	}
	return none
}

func (r *route) passes(n packet.Node) bool {
	for i := r.last; i > origin; i = r.hops[i].before {
		if r.hops[i].to == n {
			return true
		}
	}
	return false
}
