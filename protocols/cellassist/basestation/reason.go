package basestation

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// mostNamed keeps a reason to the length of an Event, however large the crowd.
const mostNamed = 4

// explain says why the plan in force gives way to the next: the causes, and then what is done.
func (n *Network) explain(d decision, next cell.Plan, members int) string {
	old := n.plan
	var clauses []string
	if next.Mode != old.Mode || next.MZoneRadius != old.MZoneRadius {
		clauses = append(clauses, n.explainService(d, members))
	}
	if next.MZoneRadius > old.MZoneRadius || next.Mode == cell.Unicast && old.Mode == cell.Assisted {
		clauses = append(clauses, n.explainLosses()...)
	}
	if len(d.causes) > 0 && (old.Mode == cell.Assisted || len(clauses) == 0) {
		clauses = append(clauses, enumerate(d.causes))
	}
	added := without(next.Gateways, old.Gateways)
	switch {
	case len(added) > 0:
		clauses = append(clauses, n.list(added)+plural(len(added), " becomes a gateway", " become gateways"))
	case d.refresh:
		clauses = append(clauses, "the trees are refreshed from "+n.list(next.Gateways))
	case len(d.outside) > 0 && len(next.Gateways) == 0:
		clauses = append(clauses, "no member inside the MZONE can be a gateway")
	}
	if given := without(next.Unicast, old.Unicast); len(given) > 0 && (next.Mode == cell.Assisted || old.Mode == cell.Unicast) {
		clauses = append(clauses, n.list(given)+plural(len(given), " gets a unicast channel", " get unicast channels"))
	}
	if taken := without(old.Unicast, next.Unicast); len(taken) > 0 && next.Mode == old.Mode {
		clauses = append(clauses, "unicast to "+n.list(taken)+" ends")
	}
	if len(clauses) == 0 {
		return "the network resumed from its recorded plan"
	}
	return strings.Join(clauses, "; ")
}

func (n *Network) explainService(d decision, members int) string {
	group := fmt.Sprint(members, plural(members, " member", " members"))
	switch {
	case members == 0:
		return "no member is left in the cell"
	case d.mode == cell.Unavailable && n.spendable < n.cfg.Params.PowerBudget:
		return fmt.Sprintf("no way to serve %s fits the power of %.2g that other sessions leave", group, max(n.spendable, 0))
	case d.mode != cell.Assisted && d.mode == cell.Mode(n.cfg.Params.Mode):
		return fmt.Sprintf("the mode is fixed, and serves %s at power %.2g", group, d.power)
	case d.mode == cell.Unavailable:
		return fmt.Sprintf("no way to serve %s fits the power budget of %g", group, n.cfg.Params.PowerBudget)
	case d.mode == cell.Unicast:
		return fmt.Sprintf("unicast serves %s best, at power %.2g", group, d.power)
	case d.mode == cell.Multicast:
		return fmt.Sprintf("one channel of %.0f m serves %s best, at power %.2g", d.radius, group, d.power)
	case n.cfg.Params.MZoneRadius > 0:
		return fmt.Sprintf("the MZONE is fixed at %.0f m", d.radius)
	default:
		return fmt.Sprintf("an MZONE of %.0f m with trees for %d of %s costs least, at power %.2g", d.radius, len(d.outside), group, d.power)
	}
}

// explainLosses has a clause if any member on a tree has reported losses.
func (n *Network) explainLosses() []string {
	var losing []packet.Node
	for _, t := range n.terminals {
		m := n.members[t.node]
		if m != nil && m.duty == useTree && n.reportsLoss(m) {
			losing = append(losing, t.node)
		}
	}
	if len(losing) == 0 {
		return nil
	}
	return []string{n.list(losing) + plural(len(losing), " reports", " report") + " lost packets"}
}

func (n *Network) list(nodes []packet.Node) string {
	names := make([]string, len(nodes))
	for i, node := range nodes {
		names[i] = n.name(node)
	}
	return enumerate(names)
}

func enumerate(items []string) string {
	last := len(items) - 1
	switch {
	case last == 0:
		return items[0]
	case last >= mostNamed:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:mostNamed-1], ", "), len(items)-mostNamed+1)
	default:
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
}

func plural(count int, one, many string) string {
	if count == 1 {
		return one
	}
	return many
}

// without is the nodes that are not among the others, which are in order.
func without(nodes, others []packet.Node) []packet.Node {
	return slices.DeleteFunc(slices.Clone(nodes), func(n packet.Node) bool {
		_, found := slices.BinarySearch(others, n)
		return found
	})
}
