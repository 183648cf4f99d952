package basestation

import (
	"time"

	"github.com/hoplab/hoplab/protocols/cellassist"
)

// shortfall is what a member's last Inf_Loss said. It outlasts the member's time on a tree, or the MZONE
// would shrink again as soon as it had covered the member.
type shortfall struct {
	// share of the packets was lost, over a path that positions put at so many hops.
	share float64
	hops  int32
	at    time.Duration
}

func (n *Network) noteLoss(m *member, scaled uint8) {
	m.shortfall = shortfall{share: float64(scaled) / cellassist.LossScale, hops: max(m.hops, 1), at: n.clock.Now()}
}

// expectedLoss is the share that a member would lose on a path: what positions suggest, unless it has reported worse hops.
func (n *Network) expectedLoss(m *member, p path) float64 {
	if m.stranded {
		return 1
	}
	if !n.reportsLoss(m) {
		return float64(p.loss)
	}
	perHop := m.shortfall.share / float64(m.shortfall.hops)
	return max(float64(p.loss), min(perHop*float64(p.hops), 1))
}

func (n *Network) reportsLoss(m *member) bool {
	return m.shortfall.share > 0 && n.since(m.shortfall.at) <= troubleMemory
}
