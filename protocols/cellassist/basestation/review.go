package basestation

import (
	"cmp"
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// decision is the outcome of one review.
type decision struct {
	service
	gateways, outside []*member
	unicast           []packet.Node
	// refresh says that the trees are built anew. causes are the reasons, apart from a new service.
	refresh bool
	causes  []string
}

// review decides how to serve the group now, and carries out whatever that changes.
func (n *Network) review() {
	if n.locatedAt == never || n.clock.Now() < n.resumeAt {
		return
	}
	members := n.survey()
	if n.resuming {
		n.recall(members)
	}
	n.spendable = n.available()
	d := n.decide(members)
	old := n.plan
	n.publish(d, len(members))
	n.claimPower()
	n.instructAll(members, d, old)
	n.resuming = false
}

// recall gives members the standing that the snapshot implies.
func (n *Network) recall(members []*member) {
	for _, m := range members {
		m.remind = true
		switch {
		case slices.Contains(n.plan.Gateways, m.node):
			m.duty = actGateway
		case n.plan.Mode == cell.Assisted && m.reach > n.plan.MZoneRadius:
			m.duty = useTree
			if slices.Contains(n.plan.Unicast, m.node) {
				m.lostRoute(n.clock.Now())
				m.rescues, m.rescuedAt = 1, n.clock.Now()
			}
		default:
			m.duty = useCell
		}
	}
}

func (n *Network) decide(members []*member) (d decision) {
	if len(members) == 0 {
		return d
	}
	d.service = n.validateResources(members)
	switch d.mode {
	case cell.Unicast:
		d.unicast = nodesOf(members)
	case cell.Assisted:
		resized := d.radius != n.plan.MZoneRadius
		c := n.chooseGateways(members, d.radius, resized)
		d.gateways, d.outside, d.causes = c.active, c.outside, c.causes
		d.refresh = len(c.active) > 0 && (resized || len(c.causes) > 0)
		d.unicast = n.fallBack(d)
	}
	return d
}

// fallBack picks the members with no route that get channels of their own, the cheapest first.
func (n *Network) fallBack(d decision) (nodes []packet.Node) {
	if !n.cfg.Params.UnicastFallback {
		return nil
	}
	spent := n.power(d.radius)
	for _, m := range slices.SortedStableFunc(slices.Values(d.outside), func(a, b *member) int { return cmp.Compare(a.distance, b.distance) }) {
		if own := n.power(m.distance); (m.noRoute || len(d.gateways) == 0) && spent+own <= n.spendable {
			spent += own
			nodes = append(nodes, m.node)
		}
	}
	slices.Sort(nodes)
	return nodes
}

// publish applies the plan if it is new, or to say why the trees are refreshed.
func (n *Network) publish(d decision, members int) {
	old := n.plan
	plan := cell.Plan{Mode: d.mode, MZoneRadius: d.radius, Gateways: nodesOf(d.gateways), Unicast: d.unicast}
	same := plan.Mode == old.Mode && plan.MZoneRadius == old.MZoneRadius &&
		slices.Equal(plan.Gateways, old.Gateways) && slices.Equal(plan.Unicast, old.Unicast)
	// After a restore the channel may hold a later plan than the snapshot's.
	if same && !d.refresh && !n.resuming {
		return
	}
	plan.Reason = n.explain(d, plan, members)
	if plan.MZoneRadius != old.MZoneRadius {
		n.resizedAt = n.clock.Now()
	}
	n.plan = plan
	n.gatewayNames = map[packet.Node]string{}
	for _, g := range d.gateways {
		n.gatewayNames[g.node] = g.name
	}
	plan.Gateways, plan.Unicast = slices.Clone(plan.Gateways), slices.Clone(plan.Unicast)
	n.base.Apply(plan)
}

// instructAll tells each member what has changed for it (5.1.1, 5.2.1, 5.6.1).
func (n *Network) instructAll(members []*member, d decision, old cell.Plan) {
	var flags cellassist.Flags
	if limit := n.cfg.Params.CrowdedNeighbours; limit > 0 && n.terrain.neighbours > float64(limit) {
		flags = cellassist.Crowded
	}
	if d.refresh {
		n.round++
		n.refreshedAt = n.clock.Now()
		if len(old.Gateways) > 0 {
			flags |= cellassist.Refresh
		}
	}
	for _, node := range old.Gateways {
		if !slices.Contains(n.plan.Gateways, node) && n.known[node] != nil {
			n.instruct(node, cellassist.InstrMQuery, cellassist.Leave, 0)
		}
	}
	usual := useCell
	if d.mode == cell.Unavailable {
		usual = goWithout
	}
	duties := make([]duty, len(n.terminals))
	for _, m := range d.outside {
		duties[m.index] = useTree
	}
	for _, m := range d.gateways {
		duties[m.index] = actGateway
	}
	for _, m := range members {
		was, now := m.duty, cmp.Or(duties[m.index], usual)
		tell := now != was || m.remind
		m.duty, m.remind = now, false
		switch {
		case now == actGateway && (tell || d.refresh):
			n.instruct(m.node, cellassist.InstrMQuery, flags, n.cfg.Params.MQueryTTL)
		case now == useTree && was == untold && d.refresh && !m.noRoute: // It is waiting for the MQuery.
		case now == useTree && tell && m.noRoute:
			n.instruct(m.node, cellassist.InstrMConn, cellassist.Refresh, n.cfg.Params.MConnTTL)
		case now == useTree && tell:
			n.instruct(m.node, cellassist.InstrMConn, 0, n.cfg.Params.MConnTTL)
		case now == goWithout && tell:
			n.instruct(m.node, cellassist.InstrMConn, cellassist.Leave, 0)
		case tell:
			n.instruct(m.node, cellassist.InstrMConn, 0, 0)
		}
		if now != useTree {
			m.helper = packet.NoNode
		}
	}
}

func nodesOf(members []*member) (nodes []packet.Node) {
	for _, m := range members {
		nodes = append(nodes, m.node)
	}
	return nodes
}
