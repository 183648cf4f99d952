package basestation

import (
	"net/netip"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Config is what the network is told of a session and its topology.
type Config struct {
	Group  netip.Addr
	Site   cell.Site
	Params params.CellularAssisted
	// Budget is shared by the networks of one cell's sessions. With nil, the session has the cell to itself.
	Budget *Budget
	// RadioRange is the nominal reach of the ad hoc radio, from which the network guesses who hears whom.
	RadioRange float64
	// Load is the share of the air's time that one terminal needs to forward the declared sources at their peak.
	Load float64
}
