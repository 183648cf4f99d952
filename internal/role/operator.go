//go:build hoplab_operator

package role

import (
	"github.com/hoplab/hoplab/internal/engine/cluster/operator"
	"github.com/hoplab/hoplab/internal/registry"
)

// Play is the operator of a cluster.
func Play(protocols registry.Protocols) int {
	operator.Main(protocols)
	return 0
}
