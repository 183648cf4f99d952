package testbed

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
)

// Tuned is the definition with some parameters changed. They are YAML, as in a manifest.
func Tuned(tb testing.TB, d protocol.Definition, parameters string) protocol.Definition {
	tb.Helper()
	if d.ParameterType() == nil {
		tb.Fatal("the test has no protocol: make one with protocol.Define")
	}
	text, err := yaml.YAMLToJSONStrict([]byte(parameters))
	if err == nil {
		d, err = d.Tuned(text)
	}
	if err != nil {
		tb.Fatalf("the parameters of %s: %v", d.Name, err)
	}
	return d
}

func isBuiltIn(d protocol.Definition) bool {
	return slices.ContainsFunc(registry.BuiltIn(), func(b protocol.Definition) bool {
		return b.Name == d.Name && b.ParameterType() == d.ParameterType()
	})
}

// useProtocol makes the session run the protocol with the parameters that the definition has now.
func useProtocol(tb testing.TB, session *scenario.Session, d protocol.Definition) {
	tb.Helper()
	parameters, err := d.Parameters()
	session.Protocol = d.Name
	if _, block := session.Params.Block(d.Name); err == nil && block != "" {
		err = json.Unmarshal(fmt.Appendf(nil, "{%q: %s}", block, parameters), &session.Params)
	} else {
		session.Parameters = parameters
	}
	if err != nil {
		tb.Fatalf("the parameters of %s: %v", d.Name, err)
	}
}
