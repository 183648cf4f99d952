package mobileip

import (
	"cmp"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// An unanswered registration is repeated after firstRetry, and then after twice as long each time (RFC 5944, 3.6.3).
	firstRetry = 250 * time.Millisecond
	// After mostAttempts the host gives its home up, and takes its present gateway instead (RFC 4433).
	mostAttempts = 4
)

// registration is a mobile host's dealings with its home agent. It has any only while it is a member or a source,
// so that Mobile IP's work for unicast is not counted against the group.
type registration struct {
	home         packet.Node
	id           uint16
	attempts     int
	sendingUntil time.Duration
	renewal      *clock.Timer
}

func (t *terminal) forgetHome() {
	t.renewal.Stop()
	t.home = packet.NoNode
}

func (t *terminal) needHome() {
	if t.tunnels && !t.renewal.Running() {
		t.registerAfresh()
	}
}

func (t *terminal) registerAfresh() {
	t.attempts = 0
	t.register()
}

func (t *terminal) register() {
	router := t.detector.Router
	if t.renewal.Stop(); router == packet.NoNode {
		return
	}
	if t.home == packet.NoNode || t.attempts == mostAttempts {
		t.home, t.id, t.attempts = cmp.Or(t.env.Named(t.params.Agent), router), kit.FirstNumber(t.env), 0
	}
	if !t.member && t.env.Now() >= t.sendingUntil {
		return
	}
	t.id++
	t.sendOnAir(router, &message{
		kind: registrationRequest, id: t.id, mobile: t.env.Self(), home: t.home, careOf: router, kept: t.detector.Kept,
		lifetime: uint16(t.params.BindingLifetime.Seconds()),
	})
	t.renewal.Reset(firstRetry << t.attempts)
	t.attempts++
}

func (t *terminal) receiveFromAgent(m *message) {
	switch {
	case m.mobile != t.env.Self() || m.home != t.home:
	case m.kind == forwardTunnel:
		t.take(m.inner)
	case m.kind == registrationReply && t.id-m.id < uint16(t.attempts):
		t.attempts = 0
		t.renewal.Reset(t.params.BindingLifetime.Duration / 2)
		if t.member && m.flags&flagMember == 0 { // The agent is new, or has restarted.
			t.reporter.Announce()
		}
	}
}
