package v1alpha1

import "github.com/hoplab/hoplab/api/v1alpha1/params"

// VirtualTime says where the lab's clock did not rule alone, in a run whose programs were on it. With seeds it covers them all.
type VirtualTime struct {
	// Paced is how much of the run was held to the wall clock's pace, for each cause, the longest first.
	// +optional
	// +listType=atomic
	Paced []Pacing `json:"paced,omitempty"`

	// Notes name what escaped the lab's clock, and the calls that were denied because they would have.
	// +optional
	// +listType=atomic
	Notes []string `json:"notes,omitempty"`
}

// Pacing is a part of a run in virtual time that was held to the wall clock's pace.
type Pacing struct {
	// Cause is a clause, such as "TCP had data in flight".
	Cause string `json:"cause"`

	// Duration is the sum of those times.
	Duration params.Duration `json:"duration"`
}
