package odmrp_test

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocols/odmrp"
)

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata", odmrp.Definition)
}

func TestProperties(t *testing.T) { testbed.Suite{Protocol: odmrp.Definition}.Run(t) }

func TestPropertiesWhenSourcesCrash(t *testing.T) {
	testbed.Suite{Protocol: odmrp.Definition, Prepare: testbed.CrashSourcesAndMembers}.Run(t)
}

func TestSustainedStream(t *testing.T) { testbed.CheckSustainedStream(t, odmrp.Definition) }

func FuzzMessages(f *testing.F) {
	testbed.FuzzMessages(f, odmrp.Definition, odmrp.Port)
}

func TestPropertiesWithBareQueries(t *testing.T) {
	block := params.DefaultODMRP()
	block.Piggyback = false
	testbed.Suite{Protocol: odmrp.Definition, Prepare: func(w *testbed.World) { w.Session.Params.ODMRP = &block }}.Run(t)
}
