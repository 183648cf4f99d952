package flooding_test

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/protocoltest"
	"github.com/hoplab/hoplab/protocols/flooding"
)

func TestScripts(t *testing.T) {
	protocoltest.Scripts(t, "testdata", flooding.Definition, params.DefaultFlooding())
}

func TestProperties(t *testing.T) { protocoltest.Suite{Protocol: flooding.Definition.Name}.Run(t) }
