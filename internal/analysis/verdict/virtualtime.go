package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/params"
)

// AddPacing keeps one entry for each cause, the longest first.
func AddPacing(to *v1alpha1.VirtualTime, cause string, span time.Duration) {
	i := slices.IndexFunc(to.Paced, func(p v1alpha1.Pacing) bool { return p.Cause == cause })
	if i < 0 {
		i = len(to.Paced)
		to.Paced = append(to.Paced, v1alpha1.Pacing{Cause: cause})
	}
	to.Paced[i].Duration = params.Span(to.Paced[i].Duration.Duration + span)
	slices.SortFunc(to.Paced, func(a, b v1alpha1.Pacing) int {
		return cmp.Or(cmp.Compare(b.Duration.Duration, a.Duration.Duration), cmp.Compare(a.Cause, b.Cause))
	})
}

// AddVirtualTime makes one run's account cover another's too.
func AddVirtualTime(to, other *v1alpha1.VirtualTime) {
	for _, pacing := range other.Paced {
		AddPacing(to, pacing.Cause, pacing.Duration.Duration)
	}
	for _, note := range other.Notes {
		if !slices.Contains(to.Notes, note) {
			to.Notes = append(to.Notes, note)
		}
	}
}

// DescribePacing gives a clause, which is empty if nothing was paced.
func DescribePacing(v *v1alpha1.VirtualTime) string {
	var parts []string
	for _, pacing := range v.Paced {
		parts = append(parts, fmt.Sprintf("%v because %s", pacing.Duration.Duration, pacing.Cause))
	}
	if len(parts) == 0 {
		return ""
	}
	return "paced to the wall clock for " + strings.Join(parts, ", and for ")
}

// InVirtualTime adds what a reader must know of a run whose programs were on the lab's clock. v is nil for any other.
func (e Ending) InVirtualTime(v *v1alpha1.VirtualTime) Ending {
	const clause = "; in virtual time"
	if v == nil || strings.Contains(e.Message, clause) { // The message for several seeds may quote one's own.
		return e
	}
	e.Message += clause
	if len(v.Paced) > 0 {
		e.Message += ", " + DescribePacing(v)
	}
	if len(v.Notes) > 0 {
		e.Message += "; " + v.Notes[0] + andMore(len(v.Notes)-1)
	}
	return e
}
