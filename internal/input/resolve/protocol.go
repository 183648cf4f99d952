package resolve

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	kubejson "sigs.k8s.io/json"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/wording"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/protocol"
)

const parametersField = "spec.parameters"

// checkProtocol makes sure that the program has the session's protocol, and the counters that it expects.
// It gives the JSON of the parameters, if the protocol reads them.
func (s *scope) checkProtocol(spec *v1alpha1.MulticastSessionSpec, protocols registry.Protocols) []byte {
	definition, err := protocols.Lookup(spec.Protocol)
	if err != nil {
		s.problems.Invalid(s.object, "spec.protocol", "%v%s", err, problem.DidYouMean(spec.Protocol, protocols.Names()))
		return nil
	}
	if definition.UsesCell {
		s.needCell("spec.protocol")
	}
	s.checkCounters(spec.Expect, protocols)
	s.checkDistributions(spec.Expect, protocols)
	if _, block := spec.Block(spec.Protocol); block != "" || spec.Parameters == nil {
		return nil
	}
	own, _ := splitParameters(definition, spec.Parameters.Raw, protocols)
	for _, found := range checkParameters(definition, own) {
		s.problems.Invalid(s.object, found.Field, "%s", found.Cause)
	}
	return own
}

// checkCounters accepts a counter of any of the program's protocols, so that one manifest can serve a sweep over several.
func (s *scope) checkCounters(expect []v1alpha1.Expectation, protocols registry.Protocols) {
	var known []string
	for _, d := range protocols.All() {
		known = append(known, d.Counters...)
	}
	slices.Sort(known)
	known = slices.Compact(known)
	for i, e := range expect {
		if name, isCounter := e.Metric.Counter(); isCounter && !slices.Contains(known, name) {
			hint := problem.DidYouMean(name, known)
			if hint == "" && len(known) > 0 {
				hint = "; the counters are " + strings.Join(known, ", ")
			}
			s.problems.Invalid(s.object, fmt.Sprintf("spec.expect[%d].metric", i), "no protocol has the counter %q%s", name, hint)
		}
	}
}

// checkDistributions is as checkCounters.
func (s *scope) checkDistributions(expect []v1alpha1.Expectation, protocols registry.Protocols) {
	var known []string
	for _, d := range protocols.All() {
		known = append(known, d.Distributions...)
	}
	for i, e := range expect {
		name, _, isDistribution := e.Metric.Distribution()
		if isDistribution && !slices.Contains(known, name) {
			s.problems.Invalid(s.object, fmt.Sprintf("spec.expect[%d].metric", i), "no protocol has the distribution %q%s", name, problem.DidYouMean(name, known))
		}
	}
}

func checkParameters(definition protocol.Definition, parameters []byte) problem.List {
	var written map[string]any
	if err := kubejson.UnmarshalCaseSensitivePreserveInts(parameters, &written); err != nil {
		return problem.List{{Field: parametersField, Cause: err.Error()}}
	}
	if problems := wording.CheckType(parametersField, written, definition.ParameterType()); len(problems) > 0 {
		return problems
	}
	_, err := definition.Tuned(parameters)
	if refused, ok := errors.AsType[protocol.ParameterError](err); ok {
		return problem.List{{Field: parametersField + "." + refused.Field, Cause: refused.Cause}}
	} else if err != nil {
		return problem.List{{Field: parametersField, Cause: err.Error()}}
	}
	return nil
}
