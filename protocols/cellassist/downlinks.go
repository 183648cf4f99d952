package cellassist

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// downlinks is the downlink interface list of section 5.1.2, in order of node.
type downlinks struct {
	links                     []downlink
	expiryTimer, refreshTimer *clock.Timer
}

type downlink struct {
	node    packet.Node
	heardAt time.Duration
	// unrenewed is the paper's refresh flag.
	unrenewed bool
	// retried says that it has asked for unicasts.
	retried bool
}

func (d *downlinks) find(n packet.Node) *downlink {
	for i := range d.links {
		if d.links[i].node == n {
			return &d.links[i]
		}
	}
	return nil
}

func (d *downlinks) nodes() (nodes []packet.Node) {
	for _, link := range d.links {
		nodes = append(nodes, link.node)
	}
	return nodes
}

func (d *downlinks) clear() {
	d.links = nil
	d.expiryTimer.Stop()
	d.refreshTimer.Stop()
}

// keepDownlink adds a downlink or renews it, on its validate or MAck.
func (a *agent) keepDownlink(n packet.Node, m Message) {
	d := &a.down
	renewed := downlink{node: n, heardAt: a.env.Now(), retried: m.Has(Refresh)}
	if link := d.find(n); link != nil {
		*link = renewed
		return
	}
	d.links = append(d.links, renewed)
	slices.SortFunc(d.links, func(x, y downlink) int { return int(x.node) - int(y.node) })
	if !d.expiryTimer.Running() {
		d.expiryTimer.Reset(a.timing.passiveAck)
	}
}

func (a *agent) dropDownlink(n packet.Node) {
	a.dropDownlinks(func(link downlink) bool { return link.node == n })
}

func (a *agent) dropDownlinks(gone func(downlink) bool) {
	if len(a.down.links) == 0 {
		return
	}
	if a.down.links = slices.DeleteFunc(a.down.links, gone); len(a.down.links) == 0 {
		a.down.clear()
		a.pruneIfUseless()
	}
}

// expireDownlinks is PASSIVE_ACK_EXPIRE, with one timer for the whole list.
func (a *agent) expireDownlinks() {
	a.dropDownlinks(func(link downlink) bool { return a.since(link.heardAt) >= a.timing.passiveAck })
	if len(a.down.links) > 0 {
		oldest := a.env.Now()
		for _, link := range a.down.links {
			oldest = min(oldest, link.heardAt)
		}
		a.down.expiryTimer.ResetAt(oldest + a.timing.passiveAck)
	}
}

// beginRefresh gives each downlink MQUERY_REFRESH to validate again (5.6.2).
func (a *agent) beginRefresh(ttl uint8) {
	for i := range a.down.links {
		a.down.links[i].unrenewed, a.down.links[i].heardAt = true, a.env.Now()
	}
	if len(a.down.links) > 0 {
		a.down.refreshTimer.Reset(a.timing.refreshWait(ttl))
	}
}

func (a *agent) endRefresh() { a.dropDownlinks(func(link downlink) bool { return link.unrenewed }) }
