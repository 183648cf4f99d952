package verdict

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

var perDelivery = []results.Metric{
	"meanDelayMs", "p95DelayMs", "dataPerDelivered", "controlPerDelivered", "totalPerDelivered", "controlBytesPerDataByte",
	"joinLatencyMs", "handoffLatencyMs", "treeDepth",
}

// Undefined reports whether a metric could not be measured. The results then hold 0 for it, which says nothing.
func Undefined(metric results.Metric, measured *results.Results) bool {
	return whyUndefined(metric, measured) != ""
}

func whyUndefined(metric results.Metric, measured *results.Results) string {
	_, isCounter := metric.Counter()
	switch _, present := measured.Value(metric); {
	case !present && isCounter:
		return "the protocol has no such counter"
	case !present:
		return "the run did not measure it"
	case measured.Delivered == 0 && slices.Contains(perDelivery, metric):
		return "nothing was delivered"
	}
	return ""
}
