package sweep

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/registry"
)

func protocolsOf(prepared *experiment.Experiment) (names []string) {
	for _, lab := range prepared.Labs {
		for _, session := range lab.Scenario.Sessions {
			names = append(names, session.Protocol)
		}
	}
	return names
}

// Unread warns of each setting for a protocol that none of a run's sessions uses.
func Unread(settings []Setting, prepared *experiment.Experiment, protocols registry.Protocols) problem.List {
	return unread(settings, protocolsOf(prepared), protocols)
}

func unread(settings []Setting, used []string, protocols registry.Protocols) (warnings problem.List) {
	for _, setting := range settings {
		field, _, _ := strings.Cut(setting.Path(), ".")
		reads := func(name string) bool { return parametersField(name) == field }
		if (field == "parameters" || slices.ContainsFunc(protocols.Names(), reads)) && !slices.ContainsFunc(used, reads) {
			warnings = append(warnings, problem.Problem{Field: setting.Field, Cause: "has no effect, because no run uses the protocol that reads it"})
		}
	}
	return warnings
}

// reviewUnread gives the variants' warnings as they stand for whole experiments, in which it is enough that some protocol reads a parameter.
// Both arguments have an entry for each variant.
func (p *Plan) reviewUnread(warnings []problem.List, protocols [][]string) (kept problem.List) {
	used := make([][]string, len(p.experiments))
	for i, c := range p.cells {
		used[c.experiment] = distinct(append(used[c.experiment], protocols[i]...))
	}
	for i, c := range p.cells {
		readByAnother := func(warning problem.Problem) bool {
			name, isParameter := strings.CutPrefix(warning.Field, "spec.parameters.")
			return isParameter && slices.ContainsFunc(resolve.OwnersOf(name, p.Protocols), func(owner string) bool { return slices.Contains(used[c.experiment], owner) })
		}
		kept = append(kept, slices.DeleteFunc(warnings[i], readByAnother)...)
		kept = append(kept, unread(p.Variants[i].Settings, used[c.experiment], p.Protocols)...)
	}
	return kept
}

// parametersField is where in a session's spec a protocol's parameters are.
func parametersField(protocolName string) string {
	_, field := new(params.Blocks).Block(protocolName)
	return cmp.Or(field, "parameters")
}
