package basestation

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// tenure is how many anticipations ahead a new gateway must still be inside the MZONE.
	tenure = 3
	// troubleMemory is how long a member that the cell has taken over is still thought beyond the trees.
	troubleMemory = 2 * time.Minute
)

// duty is what the network wants of a member.
type duty uint8

const (
	untold     duty = iota
	useCell         // take what the cell sends, and look for no tree
	goWithout       // the service is unavailable
	useTree         // be on a tree
	actGateway      // root a tree
)

// member is an entry of the member list. With its distances, it is also one of the mGTWs list.
type member struct {
	*terminal
	// index is its place in the terrain.
	index int32
	duty  duty
	// remind asks for its duty to be sent again.
	remind     bool
	unanswered int
	reportedAt time.Duration

	// distance is from the base station. An MZONE of radius reach keeps it covered for the time being,
	// and one of gatewayReach makes it a potential gateway.
	distance, reach, gatewayReach float64
	// peaks holds the greatest distance since each time within MGTW_HYSTERESIS, greatest first.
	peaks []peak
	// insideAt is when it was last seen within the MZONE.
	insideAt time.Duration

	// hops is the length of its best path with the MZONE in force, and 0 with none.
	hops      int32
	shortfall shortfall

	trouble
	// helper is a gateway chosen for this member when the predicted ones failed it.
	helper     packet.Node
	longPath   int
	longPathAt time.Duration
}

type peak struct {
	at       time.Duration
	distance float64
}

// trouble is the record of a member that is marked as not connected.
type trouble struct {
	noRoute    bool
	noRouteAt  time.Duration
	noRouteFix geo.Point
	// rescues counts the refreshes made for it, the last at rescuedAt.
	rescues   int
	rescuedAt time.Duration
	// stranded says that a refresh did not help, whatever the positions suggest.
	stranded bool
	// hopeless says that positions show no path to it, and hopeAt is when they last began to.
	hopeless bool
	hopeAt   time.Duration
}

func (n *Network) setMember(node packet.Node, joined bool) {
	m := n.members[node]
	switch {
	case !joined && m == nil:
		return
	case !joined:
		delete(n.members, node)
	case m == nil:
		n.members[node] = &member{reportedAt: n.clock.Now(), insideAt: n.clock.Now()}
	default:
		// It may have restarted, or missed its instruction.
		m.remind, m.unanswered, m.reportedAt = true, 0, n.clock.Now()
	}
	n.reviewSoon()
}

// lostRoute takes an Inf_No-Route. A member that should need no route has missed an instruction.
func (m *member) lostRoute(now time.Duration) {
	if m.duty != useTree {
		m.remind = true
		return
	}
	m.markNoRoute(now)
}

func (m *member) markNoRoute(now time.Duration) {
	m.noRoute, m.noRouteAt, m.noRouteFix, m.longPath = true, now, m.position, 0
}

// survey lists the located members in order, with their distances brought up to date.
func (n *Network) survey() (members []*member) {
	for i, t := range n.terminals {
		if m := n.members[t.node]; m != nil {
			m.terminal, m.index = t, int32(i)
			n.measure(m)
			n.ageTrouble(m)
			members = append(members, m)
		}
	}
	return members
}

func (n *Network) measure(m *member) {
	p, site := &n.cfg.Params, n.cfg.Site
	m.distance = m.distanceAfter(0, site.Position)
	if m.distance <= n.plan.MZoneRadius {
		m.insideAt = n.clock.Now()
	}
	m.peaks = slices.DeleteFunc(m.peaks, func(old peak) bool {
		return old.distance <= m.distance || m.locatedAt-old.at > p.GatewayHysteresis.Duration
	})
	m.peaks = append(m.peaks, peak{m.locatedAt, m.distance})

	ahead := func(d time.Duration) float64 { return m.distanceAfter(d, site.Position) }
	m.reach = min(max(m.distance, ahead(p.Anticipation.Duration))+m.doubt(), site.Radius)
	m.gatewayReach = min(max(m.peaks[0].distance, ahead(tenure*p.Anticipation.Duration))+m.doubt(), site.Radius)
}

func (n *Network) ageTrouble(m *member) {
	if !m.noRoute {
		return
	}
	moved := m.position.Distance(m.noRouteFix) > n.cfg.RadioRange/2
	switch {
	case m.duty != useTree && (!m.stranded || moved || n.since(m.noRouteAt) > troubleMemory):
		m.trouble = trouble{}
	case moved: // Somewhere new, it deserves a new try.
		m.trouble = trouble{noRoute: true, noRouteAt: m.noRouteAt, noRouteFix: m.position}
	case m.rescues > 0 && n.since(m.rescuedAt) > n.cfg.Params.MQueryTimeout.Duration:
		m.stranded = true
	}
}
