package basestation

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// gatewayHops is how many hops' worth of loss a gateway must save some member to be added.
	gatewayHops = 1.5
	// urgentGain is a saving, as a share of a member's packets, that does not wait for refreshGap.
	urgentGain = 0.3
	// refreshGap paces the refreshes that can wait. For a member that stays cut off it doubles, up to maxRescueGap.
	refreshGap, maxRescueGap = 5 * time.Second, 20 * time.Second
	// severalMembers is how many long paths bring a refresh (5.5.1).
	severalMembers = 2
)

// casting is one choice of gateways for an MZONE.
type casting struct {
	*Network
	radius float64
	// outside need a tree. potential is the mGTWs list, and active the gateways.
	outside, potential, active []*member
	trees                      *forest
	// causes says why the trees must be refreshed; with none, they need not be.
	causes []string
}

// chooseGateways keeps the gateways that still serve, and adds those that the members outside need.
// With rebuild, the trees are being refreshed in any case.
func (n *Network) chooseGateways(members []*member, radius float64, rebuild bool) *casting {
	c := &casting{Network: n, radius: radius, trees: n.newForest()}
	c.sort(members)
	c.keepIncumbents()
	c.trees.plant(c.active...)
	c.addGateways(rebuild)
	if !n.resuming {
		c.answerNoRoutes()
		c.answerLongPaths()
		c.reachNewcomers()
	}
	c.presumeNoRoutes()
	if rebuild || len(c.causes) > 0 {
		c.dropUnused()
	}
	slices.SortFunc(c.active, func(a, b *member) int { return cmp.Compare(a.node, b.node) })
	return c
}

func (c *casting) because(format string, args ...any) {
	c.causes = append(c.causes, fmt.Sprintf(format, args...))
}

func (c *casting) sort(members []*member) {
	for _, m := range members {
		if m.rootReach() <= c.radius {
			c.potential = append(c.potential, m)
		}
	}
	// A stated MZONE may have members only at its very edge. They are better than no gateway.
	for _, slack := range [...]float64{0, c.cfg.Params.PositionError} {
		if len(c.potential) > 0 {
			break
		}
		for _, m := range members {
			if m.peaks[0].distance-slack <= c.radius {
				c.potential = append(c.potential, m)
			}
		}
	}
	for _, m := range members {
		// One that is on a tree stays there until it is well inside.
		onTree := m.duty == useTree && m.gatewayReach > c.radius
		if m.reach > c.radius || onTree {
			c.outside = append(c.outside, m)
		}
	}
}

// keepIncumbents is sections 5.4.1 and 5.5.1.
func (c *casting) keepIncumbents() {
	p := &c.cfg.Params
	for _, node := range c.plan.Gateways {
		m := c.members[node]
		if c.known[node] == nil {
			c.because("gateway %s failed or left the cell", c.name(node))
			continue
		}
		if m == nil {
			c.because("gateway %s left the group", c.name(node))
			continue
		}
		early := c.radius != c.plan.MZoneRadius || p.Anticipation.Duration > 0 && len(c.potential) > 0
		switch {
		case slices.Contains(c.potential, m), !early && c.since(m.insideAt) <= p.GatewayHysteresis.Duration:
			c.active = append(c.active, m)
		case m.distance > c.radius:
			c.because("gateway %s left the MZONE", m.name)
		default:
			c.because("gateway %s is about to leave the MZONE", m.name)
		}
	}
}

func (c *casting) activate(m *member) {
	if !slices.Contains(c.active, m) {
		c.active = append(c.active, m)
		c.trees.plant(m)
	}
}

// addGateways gives each member outside, the farthest first, its best potential gateway,
// unless an active one is nearly as good.
func (c *casting) addGateways(rebuild bool) {
	if len(c.outside) == 0 || len(c.potential) == 0 {
		return
	}
	ideal, gatewayGain := c.newForest(), float32(gatewayHops*c.hopLoss())
	ideal.plant(c.potential...)
	gain := func(m *member) float32 {
		if ideal.to(m).hops == 0 { // It has no path, or could itself be a gateway.
			return 0
		}
		return c.trees.to(m).loss - ideal.to(m).loss
	}
	neediest := slices.MaxFunc(c.outside, func(a, b *member) int { return cmp.Compare(gain(a), gain(b)) })
	if !rebuild && len(c.causes) == 0 && len(c.active) > 0 {
		// Alone, a gain must be twice as large, or small movements would keep the trees in flux.
		if c.resuming || gain(neediest) < urgentGain && (gain(neediest) < 2*gatewayGain || c.since(c.refreshedAt) < refreshGap) {
			return
		}
		c.because("%s needs a nearer gateway", neediest.name)
	}
	for _, m := range slices.SortedStableFunc(slices.Values(c.outside), func(a, b *member) int { return cmp.Compare(b.distance, a.distance) }) {
		if gain(m) > gatewayGain {
			c.activate(c.members[c.terminals[ideal.to(m).root].node])
		}
	}
	// Positions are not the whole truth about radio, so even with no path in sight one gateway tries.
	for i := 0; i < len(c.outside) && len(c.active) == 0; i++ {
		c.assignHelper(c.outside[i])
	}
	if len(c.causes) == 0 && len(c.plan.Gateways) == 0 && len(c.active) > 0 {
		c.because("%s can now be served by a gateway", neediest.name)
	}
}

// assignHelper activates the potential gateway nearest to the member, and on each later rescue the next nearest.
func (c *casting) assignHelper(m *member) {
	others := slices.DeleteFunc(slices.Clone(c.potential), func(g *member) bool { return g == m })
	if len(others) == 0 {
		return
	}
	slices.SortStableFunc(others, func(a, b *member) int {
		return cmp.Compare(a.position.DistanceSquared(m.position), b.position.DistanceSquared(m.position))
	})
	helper := others[m.rescues%len(others)]
	m.helper = helper.node
	c.activate(helper)
}

// answerNoRoutes refreshes the trees for members that are not connected, where positions give hope of a path.
func (c *casting) answerNoRoutes() {
	var rescued []packet.Node
	for _, m := range c.outside {
		if !m.noRoute {
			continue
		}
		hopeless := !c.trees.to(m).exists()
		if m.hopeless && !hopeless { // An MConn is cheaper than a refresh, so it is tried first (5.5.1).
			m.remind, m.hopeAt = true, c.clock.Now()
		}
		if m.hopeless = hopeless; hopeless || !c.rescueIsDue(m) {
			continue
		}
		c.assignHelper(m)
		m.rescues, m.rescuedAt = m.rescues+1, c.clock.Now()
		rescued = append(rescued, m.node)
	}
	if len(rescued) > 0 {
		c.because("%s %s no route", c.list(rescued), plural(len(rescued), "has", "have"))
	}
}

func (c *casting) rescueIsDue(m *member) bool {
	return c.since(c.refreshedAt) >= refreshGap/2 && c.since(m.hopeAt) >= c.cfg.Params.MConnTimeout.Duration &&
		(m.rescues == 0 || c.since(m.rescuedAt) >= min(refreshGap<<min(m.rescues-1, 8), maxRescueGap))
}

// presumeNoRoutes spares a member with no path in sight the wait for its own Inf_No-Route before the fallback.
// It says so if it connects after all.
func (c *casting) presumeNoRoutes() {
	for _, m := range c.outside {
		if c.cfg.Params.UnicastFallback && m.duty != useTree && !c.trees.to(m).exists() {
			m.markNoRoute(c.clock.Now())
		}
	}
}

// answerLongPaths refreshes the trees when several members, or all there are, could have shorter paths.
func (c *casting) answerLongPaths() {
	if c.since(c.refreshedAt) < max(c.cfg.Params.GatewayHysteresis.Duration, refreshGap) {
		return
	}
	var long []packet.Node
	for _, m := range c.outside {
		current := c.since(m.longPathAt) < 2*c.cfg.Params.NOHReportInterval.Duration
		if p := c.trees.to(m); current && p.exists() && int(p.hops) < m.longPath {
			long = append(long, m.node)
		}
	}
	if len(long) > 0 && len(long) >= min(severalMembers, len(c.outside)) {
		c.because("the path to %s is long", c.list(long))
	}
}

// reachNewcomers refreshes the trees for a member that needs one but is too far from them for MConn (5.2.1).
func (c *casting) reachNewcomers() {
	onTree := make([]bool, len(c.terminals))
	for _, m := range c.outside {
		if m.duty == useTree && !m.noRoute && c.trees.to(m).exists() {
			for at := m.index; !onTree[at]; at = c.trees.paths[at].parent {
				onTree[at] = true
			}
		}
	}
	for _, m := range c.outside {
		if m.duty == useTree || !c.trees.to(m).exists() || len(c.causes) > 0 {
			continue
		}
		var hops int32
		for at := m.index; !onTree[at] && c.trees.paths[at].hops > 0; at = c.trees.paths[at].parent {
			hops++
		}
		if hops > c.cfg.Params.MConnTTL {
			c.because("%s is far from every tree", m.name)
		}
	}
}

// dropUnused dismisses the gateways that no member is expected to use.
func (c *casting) dropUnused() {
	used := map[packet.Node]bool{}
	for _, m := range c.outside {
		used[m.helper] = true
		if p := c.trees.to(m); p.exists() {
			used[c.terminals[p.root].node] = true
		}
	}
	kept := slices.DeleteFunc(slices.Clone(c.active), func(g *member) bool { return !used[g.node] })
	if len(kept) > 0 || len(c.outside) == 0 {
		c.active = kept
	}
}
