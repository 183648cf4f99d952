//go:build hoplab_operator

package hoplab

import (
	"github.com/hoplab/hoplab/internal/engine/cluster/operator"
	"github.com/hoplab/hoplab/internal/registry"
)

func play(protocols registry.Protocols) int {
	operator.Main(protocols)
	return 0
}
