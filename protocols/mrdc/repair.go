package mrdc

import (
	"cmp"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The defaults of missedPackets. Collisions hide many echoes, and with no probe each false alarm starts a repair.
const (
	missedBeforeProbe  = 3
	missedBeforeRepair = 10
)

// missedLimit is how many packets a neighbour may fail to repeat. In a crowd only some leaves do.
func (r *router) missedLimit() int32 {
	var usual int32 = missedBeforeRepair
	if params.On(r.params.Probes) {
		usual = missedBeforeProbe
	}
	return cmp.Or(r.params.MissedPackets, usual) * int32(r.crowding())
}

// expectEchoes is reactive path monitoring (II): each tree neighbour should repeat what this terminal forwards.
func (r *router) expectEchoes(except packet.Node) {
	for l := range r.links {
		if l.old || l.node == except {
			continue
		}
		l.missed++
		if l.missed >= r.missedLimit() && l.probeAt == 0 {
			l.probeAt = r.env.Now() + 2*r.params.Jitter.Duration + r.params.OverhearTimeout.Duration
			if !r.watchTimer.Running() {
				r.watchTimer.ResetAt(l.probeAt)
			}
		}
	}
}

func (r *router) heardFrom(n packet.Node) {
	for l := range r.links {
		if l.node == n {
			l.missed, l.probeAt = 0, 0
		}
	}
}

// probeSilentLinks unicasts what a repair would broadcast. Echoes are often lost in collisions,
// so only the radio's failure to deliver this makes the link count as broken.
func (r *router) probeSilentLinks() {
	var broken []packet.Node
	for l := range r.links {
		switch {
		case l.probeAt == 0:
		case l.probeAt > r.env.Now():
			if !r.watchTimer.Running() || l.probeAt < r.watchTimer.Due() {
				r.watchTimer.ResetAt(l.probeAt)
			}
		case !params.On(r.params.Probes):
			l.missed, l.probeAt = 0, 0
			broken = append(broken, l.node)
		case l == &r.parent:
			l.missed, l.probeAt = 0, 0
			r.probeParent()
		default:
			l.missed, l.probeAt = 0, 0
			r.send(r.start(invitation, l.node, 1), l.node)
		}
	}
	for _, lost := range broken {
		r.loseLink(lost)
	}
}

func (r *router) probeParent() {
	probe := r.start(request, r.parent.node, 1)
	probe.bound = r.rank
	r.send(probe, r.parent.node)
}

// isStrayProbe reports whether a neighbour is probing a link that this terminal knows nothing of, as after a restart.
// The radio has acknowledged the probe, so only a Leave can tell the neighbour.
func (r *router) isStrayProbe(m message, in protocol.In) bool {
	isProbe := (m.kind == request || m.kind == invitation) && in.To != packet.Broadcast && m.target == r.env.Self() && m.origin == in.From
	return isProbe && !r.active && (m.kind == request || m.round != r.round)
}

func (r *router) SendFailed(in protocol.In) {
	r.env.Purge(in.To)
	r.loseLink(in.To)
}

// loseLink repairs a broken branch (III.B): upstream by a local broadcast request, downstream by an invitation.
func (r *router) loseLink(lost packet.Node) {
	if lost == r.reverse {
		r.reverse = packet.NoNode
	}
	if lost == r.parent.node && r.attached {
		r.env.Note(protocol.Broke, lost)
		r.parent, r.attached, r.broken, r.attempts = link{}, false, true, 0
		if r.wantsTree() {
			r.request(lost, packet.Broadcast)
		} else {
			r.deactivate()
		}
	} else if was, found := r.removeChild(lost); found && !was.old {
		r.env.Note(protocol.Broke, lost)
		r.send(r.start(invitation, lost, r.params.RepairHops), packet.Broadcast)
	}
}

// onInvitation makes the invited terminal run the RAR/RAA phase along the invitation's reverse path.
func (r *router) onInvitation(m message, in protocol.In) {
	probe := in.To != packet.Broadcast
	switch {
	case !r.followTrail(m, in.From):
	case m.target != r.env.Self():
		if r.volunteers() {
			r.pass(m, packet.Broadcast)
		}
	case r.attached && r.parent.node != m.origin || !r.wantsTree():
		if probe {
			r.sendLeave(m.origin)
		}
	case probe && r.attached:
	default:
		if r.attached {
			r.env.Note(protocol.Broke, m.origin)
			r.parent, r.attached, r.broken = link{}, false, true
		}
		r.attempts = 0
		r.request(m.origin, in.From)
	}
}
