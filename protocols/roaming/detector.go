package roaming

import (
	"cmp"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Host is what a Detector tells of a mobile host's movement.
type Host interface {
	// Moved says that the Detector has a new Router. old is the last one, if any, and inRange that it is still heard.
	Moved(old packet.Node, inRange bool)
	// Released says that the host no longer keeps an earlier router.
	Released(old packet.Node)
	// IsMember reports whether the host's moves are worth noting.
	IsMember() bool
}

// Detector chooses a mobile host's access router.
type Detector struct {
	// Router is NoNode while there is none. Kept is the one before, while overlap keeps the host subscribed there.
	Router, Kept packet.Node
	// AttachedAt is when the host took Router.
	AttachedAt time.Duration

	env    protocol.Env
	params params.Roaming
	host   Host
	// last outlasts Router.
	last    packet.Node
	audible kit.Table[packet.Node, advertisement]
	// These run out if Router, and Kept, are not heard.
	silence, keptSilence *clock.Timer
}

type advertisement struct {
	at    time.Duration
	reach uint16
}

// NewDetector returns one with no router.
func NewDetector(env protocol.Env, p params.Roaming, host Host) *Detector {
	d := &Detector{env: env, params: p, host: host}
	d.silence, d.keptSilence = env.NewTimer(d.loseRouter), env.NewTimer(d.release)
	return d
}

// Forget drops all that it knows, for a terminal that has stopped or begun to be a mobile host.
func (d *Detector) Forget() {
	d.silence.Stop()
	d.keptSilence.Stop()
	*d = Detector{env: d.env, params: d.params, host: d.host, silence: d.silence, keptSilence: d.keptSilence}
}

// Uses reports whether the host is subscribed at the router.
func (d *Detector) Uses(router packet.Node) bool { return router == d.Router || router == d.Kept }

// Send gives a packet to each router that the host uses. It is not broadcast, or every router in range would act on it.
func (d *Detector) Send(p packet.IP) {
	for _, router := range [...]packet.Node{d.Router, d.Kept} {
		if router != packet.NoNode {
			d.env.Send(protocol.Out{Packet: p, To: router})
		}
	}
}

func (d *Detector) lifetime() time.Duration { return d.params.Lifetime(d.params.AdvertisementInterval) }

// Hear takes every packet that comes by air, and reports whether it was an advertisement.
func (d *Detector) Hear(in protocol.In) bool {
	switch in.From {
	case d.Router:
		d.silence.Reset(d.lifetime())
	case d.Kept:
		d.keptSilence.Reset(d.lifetime())
	}
	reach, ok := parseAdvertisement(in.Packet)
	if !ok {
		return false
	}
	now := d.env.Now()
	known := d.audible.Has(in.From, now)
	d.audible.Set(in.From, advertisement{now, reach}, now, d.lifetime())
	// Just after attaching, a router heard for the first time may have been in range all along.
	approaching := !known && now-d.AttachedAt > d.params.AdvertisementInterval.Duration && d.params.Detection == params.Eager
	present, advertises := d.audible.Get(d.Router, now)
	switch best, offer := d.best(); {
	case d.Router == packet.NoNode || advertises && offer.reach > present.reach:
		d.attach(best)
	case approaching && !d.Uses(in.From) && reach >= present.reach:
		d.attach(in.From)
	}
	return true
}

// best is the audible router with the most reach, and of those the one heard last.
func (d *Detector) best() (best packet.Node, offer advertisement) {
	for router, a := range d.audible.All(d.env.Now()) {
		if best == packet.NoNode || cmp.Or(cmp.Compare(a.reach, offer.reach), cmp.Compare(a.at, offer.at)) > 0 {
			best, offer = router, a
		}
	}
	return best, offer
}

// SendFailed takes a unicast frame that failed as news that the router has gone.
func (d *Detector) SendFailed(to packet.Node) {
	switch to {
	case d.Router:
		d.loseRouter()
	case d.Kept:
		d.release()
	}
}

func (d *Detector) loseRouter() {
	if d.host.IsMember() {
		d.env.Note(protocol.Broke, d.Router)
	}
	d.audible.Delete(d.Router)
	d.Router = packet.NoNode
	d.silence.Stop()
	if best, _ := d.best(); best != packet.NoNode {
		d.attach(best)
	}
}

func (d *Detector) release() {
	d.keptSilence.Stop()
	if old := d.Kept; old != packet.NoNode {
		d.Kept = packet.NoNode
		d.host.Released(old)
	}
}

func (d *Detector) attach(router packet.Node) {
	old, inRange := d.last, d.Router != packet.NoNode
	d.Router, d.last, d.AttachedAt = router, router, d.env.Now()
	if d.Kept == router {
		d.Kept = packet.NoNode
	}
	displaced := d.Kept
	d.Kept = packet.NoNode
	if d.keptSilence.Stop(); inRange && params.On(d.params.Overlap) {
		d.Kept = old
		d.keptSilence.ResetAt(d.silence.Due())
	}
	d.silence.Reset(d.lifetime())
	d.host.Moved(old, inRange)
	if displaced != packet.NoNode {
		d.host.Released(displaced)
	}
	switch {
	case !d.host.IsMember() || old == packet.NoNode:
	case old == router:
		d.env.Note(protocol.Repaired, router)
	default:
		d.env.Note(protocol.HandedOff, router)
	}
}
