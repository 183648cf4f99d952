package basestation

import (
	"slices"
	"time"
)

// Budget is the power that each session spends in one cell (3.1). The zero value is ready. It is not safe for concurrent use.
type Budget struct{ claims []claim }

// claim lasts only while its network renews it, so a session that ends needs to tell nobody.
type claim struct {
	network *Network
	power   float64
	at      time.Duration
}

// others keeps the claims that are another network's and still hold. A later time means that the clock has gone back to 0.
func (b *Budget) others(n *Network) []claim {
	b.claims = slices.DeleteFunc(b.claims, func(c claim) bool { return n.since(c.at) < 0 || n.since(c.at) > outageGap })
	return slices.DeleteFunc(slices.Clone(b.claims), func(c claim) bool { return c.network == n })
}

// available is what the other sessions leave of this one's powerBudget.
func (n *Network) available() float64 {
	left := n.cfg.Params.PowerBudget
	for _, c := range n.cfg.Budget.others(n) {
		left -= c.power
	}
	return left
}

// claimPower records what the plan in force spends.
func (n *Network) claimPower() {
	power := n.power(n.plan.MZoneRadius)
	for _, node := range n.plan.Unicast {
		power += n.power(n.members[node].distance)
	}
	n.cfg.Budget.claims = append(n.cfg.Budget.others(n), claim{n, power, n.clock.Now()})
}
