//go:build hoplab_medium

package role

import (
	"github.com/hoplab/hoplab/internal/engine/cluster/mediumpod"
	"github.com/hoplab/hoplab/internal/registry"
)

// Play is the medium of a cluster.
func Play(protocols registry.Protocols) int {
	mediumpod.Main(protocols)
	return 0
}
