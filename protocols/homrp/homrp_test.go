package homrp_test

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/protocoltest"
	"github.com/hoplab/hoplab/protocols/homrp"
)

func TestScripts(t *testing.T) {
	protocoltest.Scripts(t, "testdata/scripts", homrp.Definition, params.DefaultHOMRP())
}

func TestProperties(t *testing.T) { protocoltest.Suite{Protocol: "HOMRP"}.Run(t) }
