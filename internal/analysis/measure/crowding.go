package measure

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Crowding counts, for each terminal, the running sessions whose last sampled tree held it.
type Crowding struct {
	// Radios counts the terminals that are on the air.
	Radios func() int
	trees  []int // indexed by Node
	sorted []int // scratch space
}

func (c *Crowding) add(nodes []packet.Node, change int) {
	for _, n := range nodes {
		for int(n) >= len(c.trees) {
			c.trees = append(c.trees, 0)
		}
		c.trees[n] += change
	}
}

func (c *Crowding) results() results.Crowding {
	c.sorted = append(c.sorted[:0], c.trees...)
	slices.Sort(c.sorted)
	counts, radios := c.sorted, c.Radios()
	// Terminals with no radio, or no entry, are in no tree, so ranks can count from the top.
	percentile := func(percent int) int64 {
		if above := radios - (radios*percent+99)/100; above < len(counts) {
			return int64(counts[len(counts)-1-above])
		}
		return 0
	}
	return results.Crowding{MedianTrees: percentile(50), P90Trees: percentile(90), MaxTrees: percentile(100)}
}
