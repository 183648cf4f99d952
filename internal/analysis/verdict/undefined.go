package verdict

import (
	"cmp"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

var perDelivery = []results.Metric{
	"meanDelayMs", "p95DelayMs", "dataPerDelivered", "controlPerDelivered", "totalPerDelivered", "controlBytesPerDataByte",
	"joinLatencyMs", "handoffLatencyMs", "treeDepth",
}

// Undefined reports whether a metric could not be measured. The figure in the results then says nothing.
func Undefined(metric results.Metric, measured *results.Results) bool {
	return WhyUndefined(metric, measured) != ""
}

// Partial gives a mean that leaves out the waits that never ended, such as joins that were never served.
// Such a metric is Undefined, since the true mean has no limit. ok is false for any other.
func Partial(metric results.Metric, measured *results.Results) (mean float64, ok bool) {
	mean, _ = measured.Value(metric)
	isWait := metric == "joinLatencyMs" || metric == "leaveLatencyMs" || metric == "handoffLatencyMs"
	return mean, isWait && mean > 0 && measured.Unmeasured[metric] != ""
}

func whyNoEnergy(metric results.Metric, measured *results.Results) string {
	switch {
	case measured.EnergyJoules == nil:
		return "the topology sets no radio.energy"
	case metric == "energyPerDelivered":
		return "nothing was delivered"
	case measured.DepletedTerminals == nil:
		return "no terminal has batteryJoules"
	default:
		return "no battery ran out (to expect that, give depletedTerminals a max of 0)"
	}
}

// WhyUndefined says why a metric could not be measured. It is "" if it was.
func WhyUndefined(metric results.Metric, measured *results.Results) string {
	_, isCounter := metric.Counter()
	_, _, isRecorded := metric.Distribution()
	switch _, present := measured.Value(metric); {
	case !present && metric.OfRadio() && measured.AirtimeSeconds != nil:
		return whyNoEnergy(metric, measured)
	case !present && measured.ChecksOnly && !metric.OfPrograms():
		return "the session has no group"
	case !present && metric.OfPrograms() && measured.Unmeasured[metric] != "":
		return measured.Unmeasured[metric]
	case !present && isCounter:
		return "the protocol has no such counter"
	case !present && isRecorded:
		return "the protocol recorded no such value"
	case !present && metric == "pathStretch" && measured.Explained():
		return "no protocol that uses wires delivered anything"
	case measured.Expected == 0 && (metric == "throughputKbps" || present && metric.IsBreakdown() && metric.NeedsExplanation()):
		return "no delivery was expected"
	case measured.Delivered == 0 && (metric == "p99DelayMs" || metric == "jitterMs"):
		return "nothing was delivered"
	case !present && metric == "jitterMs" && measured.P99DelayMs != nil:
		return cmp.Or(measured.Unmeasured[metric], "no member got two packets from one source")
	case !present:
		return "the run did not measure it"
	case measured.Expected == 0 && (metric == "deliveryRatio" || metric == results.BestDeliveryRatio):
		return "no delivery was expected"
	case metric == "joinsNeverServed" && measured.JoinsNeverServed == 0:
		return measured.Unmeasured["joinLatencyMs"]
	case measured.Delivered == 0 && slices.Contains(perDelivery, metric):
		return "nothing was delivered"
	}
	return measured.Unmeasured[metric]
}
