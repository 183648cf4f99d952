//go:build hoplab_sidecar

package role

import (
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecar"
	"github.com/hoplab/hoplab/internal/registry"
)

// Play is the sidecar of a cluster.
func Play(protocols registry.Protocols) int {
	sidecar.Main(protocols)
	return 0
}
