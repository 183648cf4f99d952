package cli_test

import (
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

const chainGraph = `graph [ node [ id 1 Height 3 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]`

func TestWhatIsImportedRuns(t *testing.T) {
	for edges, protocol := range map[string]string{"wires": "PIM", "radio": "Flooding"} {
		imported := expect(t, cli.ExitPassed, "", "import", save(t, "My Chain.gml", chainGraph), "--edges", edges)
		contains(t, imported.out, "{name: my-chain}", "protocol: "+protocol)
		contains(t, imported.err, "attributes of nodes: Height", "Imported 3 terminals")
		contains(t, expect(t, cli.ExitPassed, imported.out, "run", "-").out, "deliveryRatio 1 ")
	}
}

func TestImportRefusesBadInput(t *testing.T) {
	moves := save(t, "moves", "0 1 1\n")
	for want, args := range map[string][]string{
		"give one FILE":              {},
		"write wires or radio":       {"-", "--edges", "air"},
		"only with a CORE scenario":  {"-", "--movement", moves},
		"moves: this is not a known": {moves},
	} {
		contains(t, expect(t, cli.ExitBadInput, chainGraph, append([]string{"import"}, args...)...).err, want)
	}
}
