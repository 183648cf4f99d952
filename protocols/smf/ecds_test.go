package smf

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// graph lists the neighbours of the terminals, which count from 1.
type graph [][]packet.Node

func (g graph) relays(byDegree bool) []bool {
	priority := func(n packet.Node) uint8 {
		if byDegree {
			return uint8(len(g[n]))
		}
		return defaultPriority
	}
	relays := make([]bool, len(g))
	for n := range packet.Node(len(g)) {
		nh := neighbourhood{self: n, own: priorityOf(priority(n), n)}
		for _, from := range g[n] {
			h := hello{validity: timeCode(time.Second), priority: priority(from)}
			for _, far := range g[from] {
				h.links = append(h.links, report{far, symmetric, priority(far)})
			}
			nh.hear(from, &h, 0, time.Second)
		}
		relays[n] = (&election{oneHop: true}).isRelay(&nh)
	}
	return relays
}

func TestOnlyElectionsThatCannotChangeTheResultAreSkipped(t *testing.T) {
	r := rng.Stream(1, "hellos")
	skipped := 0
	for trial := range 200 {
		const self = 5
		nh := neighbourhood{self: self, own: priorityOf(1, self)}
		e := election{oneHop: trial%2 == 0}
		relay := false
		for step := range 300 {
			now := time.Duration(step) * 100 * time.Millisecond
			h := hello{validity: timeCode(2 * time.Second), priority: uint8(r.IntN(3))}
			for far := packet.Node(1); far < 10; far++ {
				if far == self {
					h.links = append(h.links, report{far, symmetric, 1})
				} else if r.IntN(4) == 0 {
					h.links = append(h.links, report{far, linkStatus(r.IntN(3)), uint8(r.IntN(3))})
				}
			}
			nh.hear(packet.Node(1+r.IntN(4)), &h, now, time.Second)
			nh.expire(now)
			afresh := neighbourhood{own: nh.own, neighbours: slices.Clone(nh.neighbours)}
			if nh.changed.overturns(relay) {
				relay = e.isRelay(&nh)
				nh.changed = 0
				continue
			}
			skipped++
			if e.isRelay(&afresh) != relay {
				t.Fatalf("trial %d, step %d: no election was held, and relay stayed %v", trial, step, relay)
			}
		}
	}
	if skipped < 10_000 {
		t.Errorf("only %d of 60,000 elections were skipped", skipped)
	}
}

// reach counts the terminals that a packet gets to if only relays pass it on; with nil, all do.
func (g graph) reach(source packet.Node, relays []bool) int {
	reached := map[packet.Node]bool{source: true}
	for queue := []packet.Node{source}; len(queue) > 0; queue = queue[1:] {
		for _, next := range g[queue[0]] {
			if !reached[next] && (relays == nil || relays[next]) {
				queue = append(queue, next)
			}
			reached[next] = true
		}
	}
	return len(reached)
}

func TestA4RelaysReachAllThatFloodingDoes(t *testing.T) {
	r := rng.Stream(1, "graphs")
	relaying, terminals := 0, 0
	for trial := range 10_000 {
		g, density := make(graph, 4+r.IntN(7)), 0.2+0.6*r.Float64()
		for a := packet.Node(1); int(a) < len(g); a++ {
			for b := a + 1; int(b) < len(g); b++ {
				if r.Float64() < density {
					g[a], g[b] = append(g[a], b), append(g[b], a)
				}
			}
		}
		relays := g.relays(trial%2 == 0)
		for n := packet.Node(1); int(n) < len(g); n++ {
			if g.reach(n, relays) != g.reach(n, nil) {
				t.Fatalf("in %v, the relays %v do not carry %v's packets to all", g, relays, n)
			}
			if terminals++; relays[n] {
				relaying++
			}
		}
	}
	if 2*relaying > terminals {
		t.Errorf("%d of %d terminals relay", relaying, terminals)
	}
}
