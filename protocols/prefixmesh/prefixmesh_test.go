package prefixmesh_test

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocols/prefixmesh"
)

var name = prefixmesh.Definition.Name

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata", prefixmesh.Definition)
}

func TestPropertiesWithNoGateway(t *testing.T) { testbed.Suite{Protocol: prefixmesh.Definition}.Run(t) }

func TestProperties(t *testing.T) { suite(func(*params.PrefixMesh, int64) {}).Run(t) }

// Seeds choose among the options, which the family of the group, chosen by the lowest bit, must not follow.
func TestPropertiesWithOptions(t *testing.T) {
	suite(func(block *params.PrefixMesh, seed int64) {
		block.Continuity, block.Prune, block.PIM.SPTSwitchover = seed/2%2 == 0, seed/4%2 == 0, seed/8%2 == 0
		block.UpstreamSelection = []string{params.SelectDistance, params.SelectStability, params.SelectDelay}[seed%3]
		if seed%5 == 0 {
			block.Tree = params.TreeShortestPath
		}
		if seed%7 == 0 {
			block.BootstrapWait = block.RefreshInterval
		}
	}).Run(t)
}

func TestSustainedStream(t *testing.T) { testbed.CheckSustainedStream(t, prefixmesh.Definition) }

func FuzzMessages(f *testing.F) { testbed.FuzzMessages(f, prefixmesh.Definition, prefixmesh.Port) }
