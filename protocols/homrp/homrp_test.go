package homrp_test

import (
	"testing"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocols/homrp"
)

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata/scripts", homrp.Definition)
}

func TestProperties(t *testing.T) { testbed.Suite{Protocol: homrp.Definition, Tunnels: true}.Run(t) }
