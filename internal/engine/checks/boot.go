package checks

import (
	"fmt"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// StillBooting is the result of a check that has waited its whole timeout for a terminal to come back from a power cycle.
func StillBooting(check scenario.Check) results.Check {
	return results.Check{Outcome: results.CheckTimedOut, Message: fmt.Sprintf("waited %v for its terminal's programs to start again", check.Timeout)}
}
