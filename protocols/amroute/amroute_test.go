package amroute_test

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/protocoltest"
	"github.com/hoplab/hoplab/protocols/amroute"
)

func TestScripts(t *testing.T) {
	protocoltest.Scripts(t, "testdata/scripts", amroute.Definition, params.DefaultAMRoute())
}

func TestProperties(t *testing.T) { protocoltest.Suite{Protocol: "AMRoute"}.Run(t) }
