package amroute_test

import (
	"testing"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocols/amroute"
)

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata/scripts", amroute.Definition)
}

func TestProperties(t *testing.T) { testbed.Suite{Protocol: amroute.Definition}.Run(t) }
