package verdict

import (
	"fmt"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// SteeredFromOutside reports whether the manifests alone do not repeat a run. measured may be nil.
func SteeredFromOutside(measured *results.Results) bool {
	return measured != nil && measured.Steering.FromOutside > 0
}

// DescribeSteering follows the word "steered". It is "" for a run that was not.
func DescribeSteering(measured *results.Results) string {
	if measured == nil {
		return ""
	}
	var clauses []string
	add := func(how string, count int64) {
		switch {
		case count == 1:
			clauses = append(clauses, "once "+how)
		case count > 1:
			clauses = append(clauses, fmt.Sprintf("%d times %s", count, how))
		}
	}
	add("from outside", measured.Steering.FromOutside)
	add("by its programs", measured.Steering.ByPrograms)
	return strings.Join(clauses, " and ")
}
