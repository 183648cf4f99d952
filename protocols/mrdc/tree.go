package mrdc

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// tree is the terminal's place in the shared tree.
type tree struct {
	active   bool // it forwards: the entry's state in III.A
	attached bool // it has a parent in the current round, or is the core
	broken   bool // it has lost its parent
	rank     rank
	parent   link
	children []link // sorted
	attempts int    // requests sent for the current join or repair
}

// link is an edge of the tree.
type link struct {
	node packet.Node
	// old marks an edge of an earlier round, which carries data until the new tree has formed.
	old bool
	// missed counts the packets forwarded since the neighbour was last heard.
	missed int32
	// probeAt is when its silence puts the link in doubt; 0 while it does not.
	probeAt time.Duration
}

func (r *router) wantsTree() bool { return r.member || r.isSource() || r.hasChildren() }

// hasChildren ignores those of earlier rounds.
func (t *tree) hasChildren() bool {
	return slices.ContainsFunc(t.children, func(l link) bool { return !l.old })
}

func (t *tree) findChild(n packet.Node) (int, bool) {
	return slices.BinarySearchFunc(t.children, n, func(l link, n packet.Node) int { return cmp.Compare(l.node, n) })
}

func (t *tree) addChild(n packet.Node) {
	t.removeChild(n)
	i, _ := t.findChild(n)
	t.children = slices.Insert(t.children, i, link{node: n})
}

func (t *tree) removeChild(n packet.Node) (was link, found bool) {
	i, found := t.findChild(n)
	if found {
		was = t.children[i]
		t.children = slices.Delete(t.children, i, i+1)
	}
	return was, found
}

// links visits the parent, if there is one, and then the children.
func (t *tree) links(visit func(*link) bool) {
	if t.parent.node != packet.NoNode && !visit(&t.parent) {
		return
	}
	for i := range t.children {
		if !visit(&t.children[i]) {
			return
		}
	}
}

// beginRound starts the periodic refresh (III.B): each edge must be requested again, or be pruned silently.
func (r *router) beginRound() {
	for l := range r.links {
		*l = link{node: l.node, old: true}
	}
	r.attached = false
	r.requestTimer.Stop()
	r.pruneTimer.Reset(r.params.PruneDelay.Duration)
}

func (r *router) pruneOldTree() {
	r.children = slices.DeleteFunc(r.children, func(l link) bool { return l.old })
	if r.parent.old {
		r.parent = link{}
		if r.broken = r.wantsTree(); r.broken {
			r.env.Note(protocol.Broke, packet.NoNode)
		}
	}
	if !r.attached && !r.wantsTree() {
		r.deactivate()
	}
}

func (r *router) attach(parent packet.Node, own rank) {
	switch {
	case !r.active:
		r.env.Note(protocol.Attached, parent)
	case r.broken:
		r.env.Note(protocol.Repaired, parent)
	case parent != r.parent.node:
		r.env.Note(protocol.Switched, parent)
	}
	r.removeChild(parent)
	r.parent, r.rank, r.active, r.attached, r.broken = link{node: parent}, own, true, true, false
	r.requestTimer.Stop()
}

func (r *router) deactivate() {
	if r.active && !r.isCore() {
		r.env.Note(protocol.Detached, r.parent.node)
	}
	r.tree = tree{children: r.children[:0]}
	r.requestTimer.Stop()
}

// leaveIfUnneeded leaves implicitly if the next advertisement comes soon, and otherwise explicitly (III.B).
func (r *router) leaveIfUnneeded() {
	if r.wantsTree() || r.isCore() {
		return
	}
	untilRefresh := r.heard + r.params.RefreshInterval.Duration - r.env.Now()
	if r.attached && untilRefresh >= 0 && untilRefresh <= r.params.ImplicitLeaveWindow.Duration {
		return
	}
	r.sendLeave(r.parent.node)
	r.deactivate()
}

func (r *router) sendLeave(to packet.Node) {
	if to != packet.NoNode {
		r.send(r.start(leave, to, 1), to)
	}
}

func (r *router) onLeave(from packet.Node) {
	if from == r.parent.node && r.attached {
		r.loseLink(from)
	} else if was, found := r.removeChild(from); found && !was.old {
		r.leaveIfUnneeded()
	}
}
