package igmp

import (
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/membership"
)

// Host is the group member's side (section 5).
type Host struct {
	env            protocol.Env
	timing         Timing
	send           Send
	member         bool
	repeatsLeft    int
	repeat, answer *clock.Timer
	buf            packet.IP
}

// NewHost returns a host that is not a member.
func NewHost(env protocol.Env, timing Timing, send Send) *Host {
	h := &Host{env: env, timing: timing, send: send}
	h.repeat = env.NewTimer(h.sendChange)
	h.answer = env.NewTimer(func() { h.report(true) })
	return h
}

// Member reports whether the host is in the group.
func (h *Host) Member() bool { return h.member }

// SetMember joins or leaves, and reports it if that is a change.
func (h *Host) SetMember(member bool) {
	if member != h.member {
		h.member = member
		h.answer.Stop()
		h.Announce()
	}
}

// Announce reports the host's state as a change (5.1), as it must on a new link.
func (h *Host) Announce() {
	h.repeatsLeft = h.timing.Robustness
	h.sendChange()
}

func (h *Host) sendChange() {
	h.report(false)
	if h.repeatsLeft--; h.repeatsLeft > 0 {
		h.repeat.Reset(1 + rng.Jitter(h.env.Rand(), h.timing.UnsolicitedInterval))
	}
}

func (h *Host) report(current bool) {
	h.buf = membership.BuildReport(h.buf, h.env.Self(), membership.Change{Group: h.env.Session().Group, Join: h.member, Current: current}, Channels(h.env)...)
	h.send(h.buf)
}

// Receive reports whether the packet is a query that covers the group. A member answers it after a random wait (5.2).
func (h *Host) Receive(p packet.IP) (isQuery bool) {
	q, ok := membership.ParseQuery(p)
	if !ok || !q.Group.IsUnspecified() && q.Group != h.env.Session().Group {
		return false
	}
	if h.member {
		if at := h.env.Now() + rng.Jitter(h.env.Rand(), q.MaxResponse); !h.answer.Running() || at < h.answer.Due() {
			h.answer.ResetAt(at)
		}
	}
	return true
}
