package verdict

import "github.com/hoplab/hoplab/api/v1alpha1/results"

// Caveat says how a figure that was measured can mislead, in words that follow the metric's name. It is "" for most.
func Caveat(metric results.Metric, measured *results.Results) string {
	someEmpty := measured.DepletedTerminals != nil && *measured.DepletedTerminals > 0
	if metric == "deliveryRatio" && someEmpty && measured.Expected > 0 {
		return "counts only packets that were sent, and a source with an empty battery sends none; see also delivered"
	}
	return ""
}
