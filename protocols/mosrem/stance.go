package mosrem

import (
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// stance is the part that a terminal's role and wires give it. Both can be edited during a session.
type stance uint8

const (
	mobileHost stance = iota
	wiredHost
	anyRouter
)

func (n *node) presentStance() stance {
	switch {
	case n.isRouter():
		return anyRouter
	case n.env.Wired().HasWire(n.self):
		return wiredHost
	default:
		return mobileHost
	}
}

// followEdits gives up whatever the terminal can no longer do, and carries its membership over to its new part.
func (n *node) followEdits() {
	was := n.stance
	n.stance = n.presentStance()
	for _, r := range slices.Clone(n.mdt) {
		if onAir := r.via == packet.Air; n.stance != anyRouter || onAir && n.role() != wired.Gateway {
			n.dismiss(r.node, onAir)
		}
	}
	if n.stance == was {
		return
	}
	n.trees = slices.DeleteFunc(n.trees, func(t *tree) bool { return t.root != n.self })
	n.silence.Stop()
	n.host = host{reporter: n.reporter, silence: n.silence}
	n.reporter.SetMember(n.member && n.stance != anyRouter)
	n.switchAccess()
	if n.member && n.stance == anyRouter {
		n.admit(n.self, packet.Wire, false)
	}
}
