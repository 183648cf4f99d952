package flooding_test

import (
	"testing"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocols/flooding"
)

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata", flooding.Definition)
}

func TestProperties(t *testing.T) { testbed.Suite{Protocol: flooding.Definition}.Run(t) }
