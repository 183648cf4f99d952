package sweep

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/problem"
)

func protocolsOf(prepared *experiment.Experiment) (names []string) {
	for _, lab := range prepared.Labs {
		for _, session := range lab.Scenario.Sessions {
			names = append(names, session.Protocol)
		}
	}
	return names
}

// unreadSettings warns of a setting for a protocol that no variant of its experiment uses, since the rows would be equal.
// protocols lists those of each variant.
func (p *Plan) unreadSettings(protocols [][]string) (warnings problem.List) {
	used := make([][]string, len(p.experiments))
	for i, c := range p.cells {
		used[c.experiment] = append(used[c.experiment], protocols[i]...)
	}
	for i, c := range p.cells {
		for _, setting := range p.Variants[i].Settings {
			path := setting.Field[strings.Index(setting.Field, ":")+1:]
			field, _, _ := strings.Cut(strings.TrimPrefix(path, "spec."), ".")
			reads := func(name string) bool { return parametersField(name) == field }
			if (field == "parameters" || slices.ContainsFunc(p.Protocols.Names(), reads)) && !slices.ContainsFunc(used[c.experiment], reads) {
				warnings = append(warnings, problem.Problem{Field: setting.Field, Cause: "has no effect, because no run uses the protocol that reads it"})
			}
		}
	}
	return warnings
}

// parametersField is where in a session's spec a protocol's parameters are.
func parametersField(protocolName string) string {
	_, field := new(params.Blocks).Block(protocolName)
	return cmp.Or(field, "parameters")
}
