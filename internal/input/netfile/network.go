package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/globe"
	"github.com/hoplab/hoplab/internal/input/names"
	"github.com/hoplab/hoplab/protocol/geo"
)

// What a manifest allows.
const (
	mostEntries              = 10_000 // in links, and in wires
	longestDelay             = 10 * time.Second
	slowestWire, fastestWire = 0.002, 1e6 // Mbit/s
	farthest                 = 1e7        // metres
)

// unstated is the delay of a connection for which the file gives none.
const unstated time.Duration = -1

// Network is what a file describes, in hoplab's terms.
type Network struct {
	// Format is the name of the file's format.
	Format string

	terminals   []terminal
	connections []connection
	byEnds      map[connectionKey]int
	origin      *globe.Place
	notes       notes
	// whyUnplaced says why no terminal has a position, if the file does give some.
	whyUnplaced string

	// With onlyListedLinks, no two radios hear each other but by a connection. Otherwise range decides, on the Ideal radio.
	onlyListedLinks      bool
	radioRange, rateMbps float64
	// wlans are the groups of radios that can hear each other, and apart the pairs that are in none together.
	wlans [][]int
	apart []pair
	// scripts are the movement files that a CORE scenario names, and movement is the ConfigMap data of the one that was given.
	scripts  sample
	movement string
}

// pair holds two indexes of terminals.
type pair [2]int

type terminal struct {
	id, label, name string
	role            v1alpha1.Role
	// place is on the globe. position is known if placed, and otherwise is made up.
	place    *globe.Place
	position geo.Point
	placed   bool

	hasRadio, isHost bool
	radioRange       float64
	// scriptID is the terminal's id in a movement file, and moves says that the file has it.
	scriptID string
	moves    bool
}

// connection is a wire or a radio link. Its loss and cost are from the first end to the second, and back.
type connection struct {
	ends     pair
	kind     Kind
	loss     [2]float64
	cost     [2]int
	delay    time.Duration
	rateMbps float64
	// A directed connection has no way back. With statesBack, the file gives the loss of the way back itself.
	directed, statesBack bool
	// periods are set for a radio link whose losses have times. loss is then that at the start.
	periods []period
}

type connectionKey struct {
	ends pair
	kind Kind
}

// connect adds a connection. A pair has one of each kind, so a second gives the way back, or else competes with the first.
func (n *Network) connect(c connection) {
	if c.ends[0] == c.ends[1] {
		n.notes.count("Left out: edges from a node to itself")
		return
	}
	if c.rateMbps > 0 {
		c.rateMbps = min(max(c.rateMbps, slowestWire), fastestWire)
	}
	key := connectionKey{pair{min(c.ends[0], c.ends[1]), max(c.ends[0], c.ends[1])}, c.kind}
	i, known := n.byEnds[key]
	if !known {
		if n.byEnds == nil {
			n.byEnds = map[connectionKey]int{}
		}
		n.byEnds[key], n.connections = len(n.connections), append(n.connections, c)
		return
	}
	old := &n.connections[i]
	if old.ends != c.ends && (old.directed || !old.statesBack) {
		old.loss[1], old.cost[1], old.directed, old.statesBack = c.loss[0], c.cost[0], false, true
		if old.delay != c.delay || old.rateMbps != c.rateMbps {
			n.notes.count("Left out: delays and rates of the way back that differ from those of the way there")
		}
		return
	}
	n.notes.count("Left out: parallel edges, of which the one with the least loss, and then the highest rate, is kept")
	if !c.directed || old.directed {
		if cmp.Or(cmp.Compare(c.loss[0]+c.loss[1], old.loss[0]+old.loss[1]), cmp.Compare(old.rateMbps, c.rateMbps)) < 0 {
			*old = c
		}
	}
}

func (n *Network) ofKind(kind Kind) []connection {
	return slices.DeleteFunc(slices.Clone(n.connections), func(c connection) bool { return c.kind != kind })
}

// finish gives each terminal its name, role and position.
func (n *Network) finish() error {
	if len(n.terminals) == 0 {
		return errors.New("the file has no nodes")
	}
	wires, entries := n.ofKind(Wires), len(n.apart)
	for _, link := range n.ofKind(Radio) {
		entries += len(link.entries())
		n.terminals[link.ends[0]].hasRadio, n.terminals[link.ends[1]].hasRadio = true, true
		if link.rateMbps > 0 {
			n.notes.count("Left out: rates of radio links, since all share the radio's")
		}
		if link.directed {
			n.notes.count("Assumed: no way back, for directed radio links whose reverse is not in the file")
		}
	}
	switch {
	case len(wires) > mostEntries:
		return fmt.Errorf("%d wires are past the limit of %d in one topology", len(wires), mostEntries)
	case entries > mostEntries:
		return fmt.Errorf("the radio links need %d entries, past the limit of %d in one topology", entries, mostEntries)
	}
	for _, wire := range wires {
		if wire.directed {
			n.notes.count("Assumed: both ways, for directed edges that became wires")
		}
	}
	n.giveNames()
	n.giveRoles(wires)
	n.noteOutliers()
	n.givePositions()
	return nil
}

func (n *Network) giveNames() {
	wanted := make([]string, len(n.terminals))
	for i, t := range n.terminals {
		if wanted[i] = t.label; names.Plain(t.label) == "" {
			wanted[i] = t.id
		}
		if name := names.Plain(wanted[i]); name == "" || name[0] <= '9' {
			wanted[i] = "node-" + wanted[i]
		}
	}
	for i, name := range names.Distinct("", wanted) {
		n.terminals[i].name = name
	}
}

func (n *Network) giveRoles(wires []connection) {
	wiredTo := make([][]int, len(n.terminals))
	for _, wire := range wires {
		a, b := wire.ends[0], wire.ends[1]
		wiredTo[a], wiredTo[b] = append(wiredTo[a], b), append(wiredTo[b], a)
	}
	anyRadio := slices.ContainsFunc(n.terminals, func(t terminal) bool { return t.hasRadio })
	for i := range n.terminals {
		switch t, wired := &n.terminals[i], wiredTo[i]; {
		case t.hasRadio && len(wired) > 0:
			t.role = v1alpha1.RoleGateway
		case t.hasRadio, len(wired) == 0 && n.onlyListedLinks && (anyRadio || len(wires) == 0):
			t.role = v1alpha1.RoleMeshNode
		case t.isHost && len(wired) == 1 && !n.terminals[wired[0]].isHost:
			t.role = v1alpha1.RoleHost
		default:
			t.role = v1alpha1.RoleRouter
		}
	}
}

// Summary counts the terminals by role, the wires and the radio links.
func (n *Network) Summary() string {
	counts := map[string]int{"wire": len(n.ofKind(Wires)), "radio link": len(n.ofKind(Radio)), "terminal": len(n.terminals)}
	for _, t := range n.terminals {
		counts[string(t.role)]++
	}
	list := func(things ...string) (parts []string) {
		for _, thing := range things {
			if count := counts[thing]; count == 1 {
				parts = append(parts, "1 "+thing)
			} else if count > 1 {
				parts = append(parts, fmt.Sprintf("%d %ss", count, thing))
			}
		}
		return parts
	}
	parts := list("terminal", "wire", "radio link")
	parts[0] += " (" + strings.Join(list("MeshNode", "Gateway", "Router", "Host"), ", ") + ")"
	return strings.Join(parts, ", ")
}
