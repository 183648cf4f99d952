package verdict

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

var perDelivery = []results.Metric{
	"meanDelayMs", "p95DelayMs", "dataPerDelivered", "controlPerDelivered", "totalPerDelivered", "controlBytesPerDataByte",
	"joinLatencyMs", "handoffLatencyMs", "treeDepth",
}

// Undefined reports whether a metric could not be measured. The figure in the results then says nothing.
func Undefined(metric results.Metric, measured *results.Results) bool {
	return whyUndefined(metric, measured) != ""
}

func whyUndefined(metric results.Metric, measured *results.Results) string {
	_, isCounter := metric.Counter()
	switch _, present := measured.Value(metric); {
	case !present && isCounter:
		return "the protocol has no such counter"
	case !present && metric == "pathStretch" && measured.Explained():
		return "no protocol that uses wires delivered anything"
	case !present:
		return "the run did not measure it"
	case measured.Delivered == 0 && slices.Contains(perDelivery, metric):
		return "nothing was delivered"
	}
	return measured.Unmeasured[metric]
}
