package odmrp_test

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/protocoltest"
	"github.com/hoplab/hoplab/protocols/odmrp"
)

func TestScripts(t *testing.T) {
	protocoltest.Scripts(t, "testdata", odmrp.Definition, params.DefaultODMRP())
}

func TestProperties(t *testing.T) { protocoltest.Suite{Protocol: odmrp.Definition.Name}.Run(t) }

func TestPropertiesWhenSourcesCrash(t *testing.T) {
	protocoltest.Suite{Protocol: odmrp.Definition.Name, Prepare: protocoltest.CrashSourcesAndMembers}.Run(t)
}

func TestSustainedStream(t *testing.T) { protocoltest.CheckSustainedStream(t, odmrp.Definition.Name) }

func FuzzMessages(f *testing.F) {
	protocoltest.FuzzMessages(f, odmrp.Definition.Name, packet.PortODMRP)
}

func TestPropertiesWithBareQueries(t *testing.T) {
	block := params.DefaultODMRP()
	block.Piggyback = false
	protocoltest.Suite{Protocol: odmrp.Definition.Name, Prepare: func(w *protocoltest.World) { w.Session.Params.ODMRP = &block }}.Run(t)
}
