package basestation

import (
	"math"

	"github.com/hoplab/hoplab/protocol/geo"
)

const (
	// One good ad hoc hop is expected to lose half the load to hidden terminals, within these bounds.
	minHopLoss, maxHopLoss = 0.02, 0.12
	// repairSeconds is about how long a broken link goes unrepaired.
	repairSeconds = 0.5
	// relaysAcross thins a dense crowd to one relay in each square of the radio's range over this,
	// which bounds the links of each terminal.
	relaysAcross = 5
)

// terrain is the network's guess at who hears whom. Terminals go by their index in Network.terminals.
type terrain struct {
	// stale says that a terminal has come, gone or moved since the links were worked out.
	stale bool
	// neighbours is roughly how many a terminal has.
	neighbours float64
	links      [][]link
	queue      []int32
}

type link struct {
	to   int32
	loss float32
}

type square struct{ x, y int32 }

func squareOf(p geo.Point, side float64) square {
	return square{int32(math.Floor(p.X / side)), int32(math.Floor(p.Y / side))}
}

func (n *Network) hopLoss() float64 { return min(max(n.cfg.Load/2, minHopLoss), maxHopLoss) }

// mapTerrain links the terminals that are probably in range, now and after the anticipation.
func (n *Network) mapTerrain() {
	t := &n.terrain
	if !t.stale {
		return
	}
	t.stale = false
	for len(t.links) < len(n.terminals) {
		t.links = append(t.links, nil)
	}
	t.links = t.links[:len(n.terminals)]

	doubt := n.cfg.RadioRange / 1000
	for _, term := range n.terminals {
		doubt += 1.5 * term.doubt() / float64(len(n.terminals))
	}
	farthest := n.cfg.RadioRange + doubt
	later := make([]geo.Point, len(n.terminals))
	isRelay := make([]bool, len(n.terminals))
	taken, relays := make(map[square]bool, len(n.terminals)), map[square][]int32{}
	census, pairs := map[square]int{}, 0
	for i, term := range n.terminals {
		home := squareOf(term.position, farthest)
		pairs += census[home]
		census[home]++
		t.links[i], later[i] = t.links[i][:0], term.after(n.cfg.Params.Anticipation.Duration/2)
		if fine := squareOf(term.position, n.cfg.RadioRange/relaysAcross); !taken[fine] {
			taken[fine], isRelay[i] = true, true
			relays[home] = append(relays[home], int32(i))
		}
	}
	// A radio's disk holds π squares.
	t.neighbours = math.Pi * 2 * float64(pairs) / float64(max(len(n.terminals), 1))
	hopLoss := n.hopLoss()
	for i, term := range n.terminals {
		home := squareOf(term.position, farthest)
		for near := range int32(9) {
			for _, j := range relays[square{home.x + near%3 - 1, home.y + near/3 - 1}] {
				if isRelay[i] && int(j) >= i {
					break
				}
				squared := max(term.position.DistanceSquared(n.terminals[j].position), later[i].DistanceSquared(later[j]))
				if squared < farthest*farthest {
					// The chance that the link does not exist rises from 0 to 1 across the doubt about its length.
					absent := max(0, 1-(farthest-math.Sqrt(squared))/(2*doubt))
					breaking := term.velocity.Distance(n.terminals[j].velocity) * repairSeconds / n.cfg.RadioRange
					loss := float32(hopLoss + absent + breaking)
					t.links[i], t.links[j] = append(t.links[i], link{j, loss}), append(t.links[j], link{int32(i), loss})
				}
			}
		}
	}
}

// path is the best known way from a gateway to a terminal.
type path struct {
	// loss is the expected share of packets lost; 1 where there is no way.
	loss         float32
	hops         int32
	root, parent int32
}

func (p path) exists() bool { return p.loss < 1 }

// forest is the trees that a set of gateways would grow.
type forest struct {
	terrain *terrain
	maxHops int32
	paths   []path
}

func (n *Network) newForest() *forest {
	n.mapTerrain()
	f := &forest{terrain: &n.terrain, maxHops: n.cfg.Params.MQueryTTL, paths: make([]path, len(n.terminals))}
	for i := range f.paths {
		f.paths[i].loss = 1
	}
	return f
}

// plant adds gateways. It visits only the terminals whose paths they improve.
func (f *forest) plant(gateways ...*member) {
	queue := f.terrain.queue[:0]
	for _, g := range gateways {
		f.paths[g.index] = path{root: g.index, parent: g.index}
		queue = append(queue, g.index)
	}
	for next := 0; next < len(queue); next++ {
		at := queue[next]
		from := f.paths[at]
		if from.hops >= f.maxHops {
			continue
		}
		for _, l := range f.terrain.links[at] {
			if loss := from.loss + l.loss; loss < f.paths[l.to].loss {
				f.paths[l.to] = path{loss: loss, hops: from.hops + 1, root: from.root, parent: at}
				queue = append(queue, l.to)
			}
		}
	}
	f.terrain.queue = queue
}

func (f *forest) to(m *member) path { return f.paths[m.index] }
