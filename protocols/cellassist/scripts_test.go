package cellassist_test

import (
	"testing"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocols/cellassist"
)

// Scripts run without jitter, errors of position or periodic membership queries, so that the paper's timers show.
func TestScripts(t *testing.T) {
	const exact = "{mzoneRadius: 100, positionError: 0, jitter: 0s, gatewayJitter: 0s, membershipInterval: 1h}"
	testbed.Scripts(t, "testdata", testbed.Tuned(t, cellassist.Definition, exact))
}
