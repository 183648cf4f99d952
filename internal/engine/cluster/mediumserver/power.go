//go:build linux

package mediumserver

import (
	"slices"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/protocol/packet"
)

// switched is the medium's Switched.
func (l *loop) switched(n packet.Node, on bool) {
	for _, r := range l.runs {
		if r.life != nil && !on {
			r.life.PoweredOff(n)
			l.unsettled = true
		}
	}
	if p := l.peers[n]; p != nil {
		p.tellPower()
	}
}

// tellPower says nothing if the sidecar knows it already, or has no switch.
func (p *peer) tellPower() {
	l := p.loop
	if i := l.topology.Index(p.node); i < 0 || !l.topology.Terminals[i].PowerSwitch {
		return
	}
	power := sidecarapi.Power{
		Off: l.medium.IsOff(p.node), OffAtStart: l.topology.IsOffAtStart(p.node), Running: slices.ContainsFunc(l.runs, (*run).underWay),
	}
	if p.power == nil || *p.power != power {
		p.power = &power
		p.down.SetPower(power)
		p.enqueue()
	}
}
