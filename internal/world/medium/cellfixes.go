package medium

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

func (c *CellChannel) locate() {
	if c.network != nil && c.medium.CellWorks() {
		c.network.Locate(c.Fixes())
	}
}

// Fixes measures where each terminal in the cell is. They are valid until the next call.
// An error depends only on the seed, the terminal and the second, so all sessions and engines get the same fixes.
func (c *CellChannel) Fixes() []cell.Fix {
	c.fixes = c.fixes[:0]
	second := strconv.Itoa(int(c.session.clock.Now() / cell.LocateInterval))
	var source rand.PCG
	random := rand.New(&source)
	for i := range c.medium.topology.Terminals {
		t := &c.medium.topology.Terminals[i]
		if !c.Covers(t.Node) {
			continue
		}
		position := c.medium.Position(t.Node)
		if c.positionError > 0 {
			source = rng.Source(c.medium.topology.Seed, "position error", t.Name, second)
			sin, cos := math.Sincos(2 * math.Pi * random.Float64())
			size := c.positionError * math.Sqrt(random.Float64())
			position.X, position.Y = position.X+float64(size*cos), position.Y+float64(size*sin)
		}
		c.fixes = append(c.fixes, cell.Fix{Node: t.Node, Name: t.Name, Position: position, Height: c.medium.Height(t.Node)})
	}
	return c.fixes
}
