package mosrem

import (
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/roaming"
)

func (n *node) isRouter() bool { return n.stance == roaming.Router }

func (n *node) routes(other packet.Node) bool {
	return roaming.StanceOf(n.env.Wired(), other) == roaming.Router
}

// followEdits gives up whatever the terminal can no longer do, and carries its membership over to its new part.
func (n *node) followEdits() {
	was := n.stance
	n.stance = roaming.StanceOf(n.env.Wired(), n.self)
	for _, r := range slices.Clone(n.mdt) {
		if onAir := r.via == packet.Air; !n.isRouter() || onAir && !roaming.IsGateway(n.env) {
			n.dismiss(r.node, onAir)
		}
	}
	if n.stance == was {
		return
	}
	n.trees = slices.DeleteFunc(n.trees, func(t *tree) bool { return t.root != n.self })
	n.detector.Forget()
	n.host = host{reporter: n.reporter, detector: n.detector}
	n.reporter.SetMember(n.member && !n.isRouter())
	n.switchQueries()
	if n.member && n.isRouter() {
		n.admit(n.self, packet.Wire, false)
	}
}
