package virtual

import (
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocols/cellassist/basestation"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// newNetwork plays the part that the MulticastSession reconciler has on a cluster.
func newNetwork(topology *scenario.Topology, s *medium.Session) cell.Network {
	return basestation.New(s.Clock(), s.Cell(), scenario.BaseStationConfig(topology, s.Spec()))
}
