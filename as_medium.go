//go:build hoplab_medium

package hoplab

import (
	"github.com/hoplab/hoplab/internal/engine/cluster/mediumpod"
	"github.com/hoplab/hoplab/internal/registry"
)

func play(protocols registry.Protocols) int {
	mediumpod.Main(protocols)
	return 0
}
