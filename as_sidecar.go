//go:build hoplab_sidecar

package hoplab

import (
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecar"
	"github.com/hoplab/hoplab/internal/registry"
)

func play(protocols registry.Protocols) int {
	sidecar.Main(protocols)
	return 0
}
