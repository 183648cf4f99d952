package cellassist

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// A member that keeps losing packets asks its branch for unicasts, which the link layer retries. The request
// is the Refresh flag of a validate or an MAck, and each forwarder passes it up to the gateway.

const (
	// retriesLast is how long a member goes on asking. Retries hide the losses, so only stopping shows whether they are over.
	retriesLast = 2 * time.Minute
	// mostUnicasts bounds a forwarder's unicasts of one packet. Any further downlinks overhear them.
	mostUnicasts = 3
)

func (a *agent) asksForRetries() bool { return a.env.Now() < a.reception.retriesUntil }

// retriesFlag is for a message to the uplink.
func (a *agent) retriesFlag() Flags {
	needed := a.asksForRetries() || slices.ContainsFunc(a.down.links, func(link downlink) bool { return link.retried })
	return flagIf(needed, Refresh)
}

// passOnRetries tells the uplink if the need for retries has begun or ended since the last validate.
func (a *agent) passOnRetries() {
	if a.attached() && !a.up.broken && a.retriesFlag() != a.up.asked {
		a.validate(a.up.via, 1)
	}
}

// sendDown gives a packet to every downlink.
func (a *agent) sendDown(out protocol.Out) {
	unicasts := 0
	for _, link := range a.down.links {
		if link.retried && unicasts < mostUnicasts {
			unicasts++
			out.To = link.node
			a.env.Send(out)
		}
	}
	if unicasts < len(a.down.links) {
		out.To = packet.Broadcast
		a.env.Send(out)
	}
}
