package resolve

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/wording"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/protocol"
)

func acceptsParameter(d protocol.Definition, name string) bool {
	return len(wording.CheckType(parametersField, map[string]any{name: nil}, d.ParameterType())) == 0
}

// OwnersOf lists the added protocols that declare a parameter. One that takes any name at all, as a map does, declares none.
func OwnersOf(parameter string, protocols registry.Protocols) (names []string) {
	for _, d := range protocols.Added() {
		if acceptsParameter(d, parameter) && !acceptsParameter(d, "") {
			names = append(names, d.Name)
		}
	}
	return names
}

// splitParameters takes out those that the protocol lacks and another has, so that several can share spec.parameters in a sweep.
// What is malformed or misspelt stays, to be refused.
func splitParameters(d protocol.Definition, parameters []byte, protocols registry.Protocols) (own []byte, others []string) {
	var written map[string]json.RawMessage
	if json.Unmarshal(parameters, &written) != nil {
		return parameters, nil
	}
	for _, name := range slices.Sorted(maps.Keys(written)) {
		if !acceptsParameter(d, name) && len(OwnersOf(name, protocols)) > 0 {
			others = append(others, name)
			delete(written, name)
		}
	}
	if len(others) == 0 {
		return parameters, nil
	}
	own, _ = json.Marshal(written) // It came from JSON.
	return own, others
}

// UnreadParameters warns of what the session's protocol does not read of spec.parameters. A built-in one reads none, but
// nothing is said if they suit one of the program's other protocols, as they do in a sweep over both.
func UnreadParameters(session *v1alpha1.MulticastSession, protocols registry.Protocols) (warnings problem.List) {
	spec := &session.Spec
	definition, err := protocols.Lookup(spec.Protocol)
	if spec.Parameters == nil || err != nil {
		return nil
	}
	object := Ref(v1alpha1.KindMulticastSession, session)
	if _, block := spec.Block(spec.Protocol); block != "" {
		suits := func(d protocol.Definition) bool {
			own, _ := splitParameters(d, spec.Parameters.Raw, protocols)
			return len(checkParameters(d, own)) == 0
		}
		if !slices.ContainsFunc(protocols.Added(), suits) {
			warnings.Invalid(object, parametersField, "has no effect, because %s takes its parameters from spec.%s", spec.Protocol, block)
		}
		return warnings
	}
	_, others := splitParameters(definition, spec.Parameters.Raw, protocols)
	for _, name := range others {
		warnings.Invalid(object, parametersField+"."+name, "has no effect, because it is a parameter of %s, and not of %s", strings.Join(OwnersOf(name, protocols), " and "), spec.Protocol)
	}
	return warnings
}
