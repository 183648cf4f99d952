package output

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/protocol"
)

// meaningless picks the metrics that say nothing about one of a run's sessions, going by what its protocol can do and
// what its manifest asks for. One that has an expectation, or that regressed, is never picked.
func meaningless(outcome Outcome, all []Outcome, protocols registry.Protocols) func(results.Metric) bool {
	spec, measured := &outcome.Session.Spec, outcome.Session.Status.Results
	definition, _ := protocols.Lookup(spec.Protocol)
	sharesAir := slices.ContainsFunc(all, func(other Outcome) bool {
		return other.Session != outcome.Session && other.Session.Namespace == outcome.Session.Namespace && other.Session.Spec.Topology == spec.Topology
	})
	return func(metric results.Metric) bool {
		if slices.ContainsFunc(outcome.Checks, func(c verdict.Check) bool { return c.Metric == metric }) ||
			slices.ContainsFunc(outcome.Comparisons, func(c baseline.Comparison) bool { return c.Metric == metric && c.Regressed() }) {
			return false
		}
		value, _ := measured.Value(metric)
		switch metric {
		case "transmitSeconds":
			return measured.AirtimeSeconds != nil && value == *measured.AirtimeSeconds
		case "medianTrees", "p90Trees", "maxTrees":
			return !sharesAir
		case "controlTransmissions", "controlPerDelivered", "totalPerDelivered", "controlBytesPerDataByte":
			return definition.Stateless && spec.Protocol != registry.External && measured.ControlTransmissions == 0
		case "routingTransmissions":
			return value == 0
		case "routersWithState":
			return definition.Stateless && !definition.SharesControl // With a control plane, 0 is worth saying.
		case "pathStretch":
			return definition.Paths == protocol.AdHoc
		case "cellularCost", "cellularLoad":
			return !definition.UsesCell
		case "wiredTransmissions", "handoffs", "handoffLatencyMs", "handoffLoss":
			return value == 0 && definition.Paths == protocol.AdHoc
		case "joinLatencyMs":
			return value == 0 && !slices.ContainsFunc(spec.Members, func(m v1alpha1.Member) bool { return m.Join != nil || m.Churn != nil })
		case "leaveLatencyMs":
			return value == 0 && !slices.ContainsFunc(spec.Members, func(m v1alpha1.Member) bool { return m.Leave != nil || m.Churn != nil })
		}
		return false
	}
}
