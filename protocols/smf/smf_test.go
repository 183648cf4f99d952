package smf_test

import (
	"testing"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocols/smf"
)

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata", smf.Definition)
}

func TestProperties(t *testing.T) {
	testbed.Suite{Protocol: smf.Definition, Beyond: func(s testbed.Shape) bool { return s.Terminals > 150 && s.Area.X <= 500 }}.Run(t)
}

func TestPropertiesWhenSourcesCrash(t *testing.T) {
	testbed.Suite{Protocol: smf.Definition, Prepare: testbed.CrashSourcesAndMembers}.Run(t)
}

func TestSustainedStream(t *testing.T) { testbed.CheckSustainedStream(t, smf.Definition) }

func FuzzMessages(f *testing.F) { testbed.FuzzMessages(f, smf.Definition, 269) }
