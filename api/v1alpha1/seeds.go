package v1alpha1

import (
	"encoding/json"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// SeedCount is how many seeds the topology's sessions run with.
func (s *RadioTopologySpec) SeedCount() int {
	if s.Seeds == nil {
		return 1
	}
	return int(*s.Seeds)
}

// SeedRun is a session's run with one of several seeds.
type SeedRun struct {
	// Seed is the topology's seed for this run.
	Seed int64 `json:"seed"`

	// Reason is the verdict that this run would have alone. The session's bounds are on the means, so it can pass
	// though a seed has ExpectationMissed. It cannot with any other failure.
	Reason string `json:"reason"`

	// Message says the same in a sentence.
	Message string `json:"message"`

	// Results are the run's figures, without their lists, such as members.
	// +optional
	Results *results.Results `json:"results,omitempty"`

	// FailedChecks has up to 20 of the checks that did not pass. The first few keep the end of their output.
	// +optional
	// +listType=atomic
	FailedChecks []results.Check `json:"failedChecks,omitempty"`

	// Crashes lists up to 20 of your containers that ended with an error during the run.
	// +optional
	// +listType=atomic
	Crashes []Crash `json:"crashes,omitempty"`
}

// MarshalJSON writes the results as a session's status does.
func (r SeedRun) MarshalJSON() ([]byte, error) {
	type plain SeedRun
	if r.Results == nil {
		return json.Marshal(plain(r))
	}
	measured, err := r.Results.JSON()
	if err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		plain
		Results json.RawMessage `json:"results"`
	}{plain(r), measured})
}
