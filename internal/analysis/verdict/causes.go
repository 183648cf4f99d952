package verdict

import (
	"fmt"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// leadingCauses is how many causes a message names.
const leadingCauses = 3

// Causes says in a line why deliveries were missed. It is "" if none was, or the run was not explained.
func Causes(measured *results.Results) string {
	missed := measured.Expected - measured.Delivered
	if !measured.Explained() || missed == 0 {
		return ""
	}
	best := Figure(*measured.BestDeliveryRatio)
	if best == "1" { // That would say that every path existed.
		best = Exact(*measured.BestDeliveryRatio)
	}
	return fmt.Sprintf("missed %d of %d deliveries (%s), and the connectivity allowed a ratio of %s",
		missed, measured.Expected, Leading(&measured.Explanation), best)
}

// Leading lists the costliest causes with their counts, and the rest as one.
func Leading(e *results.Explanation) string {
	var parts []string
	var rest int64
	for i, cause := range e.Leading() {
		if i < leadingCauses {
			parts = append(parts, fmt.Sprintf("%s: %d", cause.Phrase(), e.Missed[cause]))
		} else {
			rest += e.Missed[cause]
		}
	}
	if rest > 0 {
		parts = append(parts, fmt.Sprintf("other: %d", rest))
	}
	return strings.Join(parts, ", ")
}

// Diagnosis is String, followed by the session's leading causes if the check was missed.
func (c Check) Diagnosis() string {
	if c.Met() || c.causes == "" {
		return c.String()
	}
	return c.String() + "; " + c.causes
}
