package sweep

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// Additions are the parameters by which a built-in protocol, as it ran, departs from its paper.
type Additions struct {
	Protocol   string   `json:"protocol"`
	Parameters []string `json:"parameters"`
}

// additionsOf has an entry for each session, in the order of a Result's. It is nil for one with no additions.
func additionsOf(prepared *experiment.Experiment) (all []*Additions) {
	for _, lab := range prepared.Labs {
		for i := range lab.Scenario.Sessions {
			all = append(all, additionsIn(&lab.Scenario.Sessions[i], lab.Protocols()))
		}
	}
	return all
}

func additionsIn(session *scenario.Session, protocols registry.Protocols) *Additions {
	published := *session
	published.Params = session.Params.AsPublished()
	used := parametersOf(session, protocols)
	original := parametersOf(&published, protocols)
	// A parameter that is empty may be missing from either.
	names := slices.AppendSeq(slices.Collect(maps.Keys(used)), maps.Keys(original))
	names = slices.DeleteFunc(names, func(name string) bool { return bytes.Equal(used[name], original[name]) })
	if len(names) == 0 {
		return nil
	}
	slices.Sort(names)
	return &Additions{Protocol: session.Protocol, Parameters: slices.Compact(names)}
}

// parametersOf includes the defaults. Nothing here can fail, for a session that was validated.
func parametersOf(session *scenario.Session, protocols registry.Protocols) (parameters map[string]json.RawMessage) {
	definition, _ := protocols.Tuned(session.Protocol, session.Tuning())
	text, _ := definition.Parameters()
	_ = json.Unmarshal(text, &parameters)
	return parameters
}
