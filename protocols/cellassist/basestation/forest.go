package basestation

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
		for _, l := range f.terrain.links[at] {
			loss := from.loss + l.loss
			if loss < paths[l.to].loss {
				paths[l.to] = path{loss: loss, hops: from.hops + 1, root: from.root, parent: at}
				queue = append(queue, l.to)
			}
		}
	}
	f.terrain.queue = queue
}

func (f *forest) to(m *member) path { return f.paths[m.index] }
