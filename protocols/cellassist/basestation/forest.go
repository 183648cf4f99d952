package basestation

import "slices"

// path is the best known way from a gateway to a terminal.
type path struct {
	// loss is the expected share of packets lost; 1 where there is no way.
	loss         float32
	hops         int32
	root, parent int32
	// spread says that the neighbours have been offered this way.
	spread bool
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
	paths := f.paths
	for next := 0; next < len(queue); next++ {
		at := queue[next]
		from := paths[at]
		if from.spread || from.hops >= f.maxHops {
			continue
		}
		paths[at].spread = true
		// Writing first lets the compiler count without a branch, which no processor could predict.
		links, end := f.terrain.links[at], len(queue)
		better := slices.Grow(queue, len(links))[:end+len(links)]
		for i, l := range links {
			better[end] = int32(i)
			end += oneIf(from.loss+l.loss < paths[l.to].loss)
		}
		for i := len(queue); i < end; i++ {
			l := links[better[i]]
			paths[l.to] = path{loss: from.loss + l.loss, hops: from.hops + 1, root: from.root, parent: at}
			better[i] = l.to
		}
		queue = better[:end]
	}
	f.terrain.queue = queue
}

func (f *forest) to(m *member) path { return f.paths[m.index] }

// oneIf compiles to no branch.
func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
