package cellassist_test

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/protocoltest"
	"github.com/hoplab/hoplab/protocols/cellassist"
)

// Scripts run without jitter, errors of position or periodic membership queries, so that the paper's timers show.
func TestScripts(t *testing.T) {
	block := params.DefaultCellularAssisted()
	block.MZoneRadius, block.PositionError = 100, 0
	block.Jitter, block.GatewayJitter = params.Span(0), params.Span(0)
	block.MembershipInterval = params.Span(time.Hour)
	protocoltest.Scripts(t, "testdata", cellassist.Definition, block)
}
