package smf_test

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/protocoltest"
	"github.com/hoplab/hoplab/protocols/smf"
)

func TestScripts(t *testing.T) {
	protocoltest.Scripts(t, "testdata", smf.Definition, params.DefaultSMF())
}

func TestProperties(t *testing.T) { protocoltest.Suite{Protocol: smf.Definition.Name}.Run(t) }

func TestPropertiesWhenSourcesCrash(t *testing.T) {
	protocoltest.Suite{Protocol: smf.Definition.Name, Prepare: protocoltest.CrashSourcesAndMembers}.Run(t)
}

func TestSustainedStream(t *testing.T) { protocoltest.CheckSustainedStream(t, smf.Definition.Name) }

func FuzzMessages(f *testing.F) { protocoltest.FuzzMessages(f, smf.Definition.Name, 269) }
