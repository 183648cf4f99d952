package amroute_test

import (
	"testing"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocols/amroute"
)

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata/scripts", amroute.Definition)
}

func TestProperties(t *testing.T) {
	testbed.Suite{Protocol: amroute.Definition, Tunnels: true, Beyond: func(s testbed.Shape) bool { return s.Members > 50 && s.Area.X <= 500 }}.Run(t)
}
