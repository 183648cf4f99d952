package prefixmesh

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// uplink chooses an upstream neighbour and passes its GW_INFO on (the draft's 4 and 5). Its branch is the
// node's part in the default tree, by which traffic from the wires comes; the upstream neighbour is its parent.
type uplink struct {
	branch
	mig *mig
	// info is what the node advertises, and announced what it last did.
	info, announced gwInfo
	offers          []offer
	// bounds holds the best that the node has advertised of each gateway.
	bounds                       []offer
	silence, announce, bootstrap *clock.Timer
}

// offer is an entry of the draft's NEIGHBORS table.
type offer struct {
	gwInfo
	from  packet.Node
	until time.Duration
}

func newUplink(m *mesh, gateway packet.Node) *uplink {
	u := new(uplink)
	u.mig = newMIG(u, m)
	u.init(m, reply{flags: flagGateway, towards: gateway}, func() bool { return m.isRoot() && m.chosen == u })
	u.reporter = u.mig
	u.silence = m.env.NewTimer(func() {
		u.noteBroken()
		u.reselect()
	})
	u.announce = m.env.NewTimer(func() {
		if u.announced != u.info {
			u.announced = u.info
			m.advertise(u.info)
		}
	})
	u.bootstrap = m.env.NewTimer(func() { u.take(u.best(nil)) })
	return u
}

func (u *uplink) attached() bool { return u.parent != packet.NoNode }

// keepsPrefix is true of F_DISTANCE_STABILITY and F_DELAY.
func (u *uplink) keepsPrefix() bool { return u.mesh.params.UpstreamSelection != params.SelectDistance }

func (u *uplink) waitsToBootstrap() bool {
	return u.keepsPrefix() && u.mesh.params.Continuity && u.mesh.params.BootstrapWait.Duration > 0
}

// feasible keeps the node from choosing its own descendant, whose GW_INFO is neither newer nor nearer than its own.
func (u *uplink) feasible(o offer) bool {
	now := u.mesh.env.Now()
	return o.until > now && o.distance < withdrawn-1 && !slices.ContainsFunc(u.bounds, func(own offer) bool {
		return own.until > now && own.gateway() == o.gateway() &&
			!packet.SeqAfter(o.seq, own.seq) && (o.seq != own.seq || o.distance >= own.distance)
	})
}

func (u *uplink) hear(from packet.Node, info gwInfo) {
	now := u.mesh.env.Now()
	o := offer{gwInfo: info, from: from, until: now + u.mesh.params.NeighbourLifetime.Duration}
	u.offers = append(slices.DeleteFunc(u.offers, func(old offer) bool { return old.from == from || old.until <= now }), o)
	samePrefix := o.address == u.info.address
	switch {
	case from == u.parent && samePrefix && o.distance < u.info.distance && u.feasible(o):
		u.adopt(o)
	case from == u.parent:
		u.reselect()
	case !u.attached():
		if u.feasible(o) && !u.bootstrap.Running() {
			u.startBootstrap()
		}
	case u.keepsPrefix() && !samePrefix:
	case u.isBetter(o) && u.feasible(o):
		u.adopt(o)
	}
}

func (u *uplink) isBetter(o offer) bool {
	if u.mesh.params.UpstreamSelection == params.SelectDelay {
		return packet.SeqAfter(o.seq, u.info.seq)
	}
	return o.distance < u.info.distance-1
}

func (u *uplink) startBootstrap() {
	if u.waitsToBootstrap() {
		u.take(nil)
		u.bootstrap.Reset(u.mesh.params.BootstrapWait.Duration)
	} else {
		u.take(u.best(nil))
	}
}

// reselect replaces an upstream neighbour that has gone, or changed for the worse.
func (u *uplink) reselect() {
	if o := u.best(func(o offer) bool { return o.address == u.info.address }); o != nil && u.keepsPrefix() {
		u.adopt(*o)
	} else {
		u.startBootstrap()
	}
}

// avoid leaves an upstream neighbour that did not acknowledge a frame, if another has the same prefix.
// Otherwise only silence can end it, since the cause may have been congestion.
func (u *uplink) avoid(neighbour packet.Node) {
	if neighbour != u.parent {
		return
	}
	if o := u.best(func(o offer) bool { return o.from != neighbour && o.address == u.info.address }); o != nil {
		u.offers = slices.DeleteFunc(u.offers, func(o offer) bool { return o.from == neighbour })
		u.noteBroken()
		u.adopt(*o)
	}
}

// best is the nearest feasible offer that suits, or nil. As in B_SLOWSTART, a tie between prefixes goes to
// the one that more neighbours have, and then to the one whose neighbours are nearer.
func (u *uplink) best(suits func(offer) bool) (best *offer) {
	key := func(o *offer) []int {
		isNewcomer, neighbours, distances := 1, 0, 0
		if o.from == u.parent {
			isNewcomer = 0
		}
		for _, other := range u.offers {
			if other.address == o.address && other.distance != withdrawn {
				neighbours, distances = neighbours+1, distances+int(other.distance)
			}
		}
		return []int{int(o.distance), isNewcomer, -neighbours, distances}
	}
	for i := range u.offers {
		o := &u.offers[i]
		if (suits == nil || suits(*o)) && u.feasible(*o) && (best == nil || slices.Compare(key(o), key(best)) <= 0) {
			best = o
		}
	}
	return best
}

// take adopts an offer or, given nil, withdraws the node's own.
func (u *uplink) take(o *offer) {
	switch {
	case o != nil:
		u.adopt(*o)
	case u.attached():
		u.info.distance = withdrawn
		u.silence.Stop()
		u.setParent(packet.NoNode)
		u.changed()
	}
}

// abandon is for a node that has become a gateway, and so announces its own prefix.
func (u *uplink) abandon() {
	u.take(nil)
	u.offers = nil
	u.announce.Stop()
	u.bootstrap.Stop()
}

func (u *uplink) adopt(o offer) {
	m, newRound := u.mesh, o.address != u.info.address || o.seq != u.info.seq
	u.info, u.towards = gwInfo{address: o.address, distance: o.distance + 1, seq: o.seq}, o.gateway()
	// A bound outlasts every offer that could stem from it.
	bound := offer{gwInfo: u.info, until: m.env.Now() + 2*m.params.NeighbourLifetime.Duration}
	u.bounds = append(slices.DeleteFunc(u.bounds, func(old offer) bool { return old.gateway() == u.towards }), bound)
	u.silence.ResetAt(o.until)
	if newRound {
		u.startRound()
	}
	u.setParent(o.from)
	u.changed()
}

func (u *uplink) changed() {
	if u.info != u.announced && !u.announce.Running() {
		u.announce.Reset(u.mesh.jitter())
	}
	u.mesh.chooseHome()
}
