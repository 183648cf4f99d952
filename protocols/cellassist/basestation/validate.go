package basestation

import (
	"cmp"
	"math"
	"slices"

	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

const (
	// radiusSteps is how many sizes of MZONE there are in one radio range. Coarse sizes keep the choice steady.
	radiusSteps = 10
	// worthwhile is the share of the cost that another service must save to replace the one in force.
	worthwhile = 0.2
)

// service is one way to serve the group, and what it is expected to cost.
type service struct {
	mode   cell.Mode
	radius float64
	power  float64
	// loss is the expected share of deliveries lost.
	loss float64
	// harm adds the square of each member's loss, because one cut off is worse than many missing a little.
	harm float64
}

func (n *Network) cost(s service) float64 { return s.power + n.cfg.Params.LossWeight*s.harm }

func (n *Network) power(reach float64) float64 {
	return n.cfg.Site.Power(reach, n.cfg.Params.PowerExponent)
}

// validateResources is the paper's resource validation algorithm. It picks the cheapest service within the
// budget, but keeps the one in force unless the saving is worth a change.
func (n *Network) validateResources(members []*member) service {
	forced := cell.Mode(n.cfg.Params.Mode)
	switch radius := min(n.cfg.Params.MZoneRadius, n.cfg.Site.Radius); {
	case forced == cell.Unicast:
		return n.unicastService(members)
	case radius > 0:
		return service{mode: cmp.Or(forced, cell.Assisted), radius: radius, power: n.power(radius)}
	case forced == cell.Multicast:
		radius = n.sizeFor(slices.MaxFunc(members, func(a, b *member) int { return cmp.Compare(a.reach, b.reach) }).reach)
		return service{mode: cell.Multicast, radius: radius, power: n.power(radius)}
	}
	options := append(n.multicastServices(members), n.unicastService(members))
	options = slices.DeleteFunc(options, func(s service) bool { return s.power > n.spendable || s.loss >= 1 })
	if forced == cell.Assisted {
		options = assistedOnly(options)
	}
	if len(options) == 0 {
		return service{mode: cell.Unavailable, loss: 1}
	}
	best := slices.MinFunc(options, func(a, b service) int { return cmp.Compare(n.cost(a), n.cost(b)) })
	i := slices.IndexFunc(options, func(s service) bool { return s.radius == n.plan.MZoneRadius })
	if i < 0 || n.plan.Mode == "" || n.plan.Mode == cell.Unavailable {
		return best
	}
	current := options[i]
	// Saving power can wait; saving packets cannot.
	tooSoon := best.harm >= current.harm && n.since(n.resizedAt) < n.cfg.Params.GatewayHysteresis.Duration
	if tooSoon || n.cost(best) > (1-worthwhile)*n.cost(current) {
		return current
	}
	return best
}

// assistedOnly keeps the services that have trees. If none has, an MZONE that covers everyone needs none.
func assistedOnly(options []service) []service {
	withTrees := slices.ContainsFunc(options, func(s service) bool { return s.mode == cell.Assisted })
	options = slices.DeleteFunc(options, func(s service) bool { return s.mode == cell.Unicast || withTrees && s.mode != cell.Assisted })
	for i := range options {
		options[i].mode = cell.Assisted
	}
	return options
}

// sizeFor is the smallest size of MZONE that reaches so far.
func (n *Network) sizeFor(reach float64) float64 {
	step := min(n.cfg.RadioRange, n.cfg.Site.Radius) / radiusSteps
	return min(max(math.Ceil(reach/step), 1)*step, n.cfg.Site.Radius)
}

func (n *Network) unicastService(members []*member) service {
	s := service{mode: cell.Unicast}
	for _, m := range members {
		s.power += n.power(m.distance)
	}
	return s
}

// multicastServices rates each size of MZONE at which something changes, as if all its potential gateways
// were active. A larger one only adds gateways, so one forest grows through all the sizes.
func (n *Network) multicastServices(members []*member) (options []service) {
	radii := make([]float64, 0, 2*len(members)+1)
	for _, m := range members {
		for _, reach := range [...]float64{m.reach, m.gatewayReach} {
			radii = append(radii, n.sizeFor(reach))
		}
	}
	if n.plan.MZoneRadius > 0 {
		radii = append(radii, n.plan.MZoneRadius)
	}
	slices.Sort(radii)

	waiting := slices.SortedStableFunc(slices.Values(members), func(a, b *member) int {
		return cmp.Compare(a.rootReach(), b.rootReach())
	})
	trees, cheapest := n.newForest(), math.Inf(1)
	for _, radius := range slices.Compact(radii) {
		if radius > n.plan.MZoneRadius && n.power(radius) > cheapest {
			break // Power alone rules out this size and the rest.
		}
		inside := 0
		for inside < len(waiting) && waiting[inside].rootReach() <= radius {
			inside++
		}
		trees.plant(waiting[:inside]...)
		waiting = waiting[inside:]
		s := n.rate(radius, waiting, trees, len(members))
		if options = append(options, s); s.loss < 1 {
			cheapest = min(cheapest, n.cost(s))
		}
	}
	return options
}

// rootReach is the smallest MZONE in which the member can be a gateway. Less is asked of one that already is.
func (m *member) rootReach() float64 {
	if m.duty == actGateway {
		return m.reach
	}
	return m.gatewayReach
}

func (n *Network) rate(radius float64, members []*member, trees *forest, all int) service {
	s := service{mode: cell.Multicast, radius: radius, power: n.power(radius)}
	for _, m := range members {
		if m.reach <= radius {
			continue
		}
		s.mode = cell.Assisted
		if radius == n.plan.MZoneRadius {
			m.hops = trees.to(m).hops
		}
		loss := n.expectedLoss(m, trees.to(m))
		if loss == 1 && n.cfg.Params.UnicastFallback && s.power+n.power(m.distance) <= n.spendable {
			s.power += n.power(m.distance)
		} else {
			s.loss += loss
			s.harm += loss + loss*loss
		}
	}
	s.loss, s.harm = s.loss/float64(all), s.harm/float64(all)
	return s
}
