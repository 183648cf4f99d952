package v1alpha1

import "github.com/hoplab/hoplab/api/v1alpha1/params"

// Pick says which Terminals a count keeps.
// +kubebuilder:validation:Enum=First;Random
type Pick string

// The ways to pick.
const (
	PickFirst  Pick = "First"
	PickRandom Pick = "Random"
)

// Arrivals says how a source spaces its packets.
// +kubebuilder:validation:Enum=Constant;Poisson
type Arrivals string

// The kinds of arrivals.
const (
	ArrivalsConstant Arrivals = "Constant"
	ArrivalsPoisson  Arrivals = "Poisson"
)

// Bursts make a source send and keep silent by turns. It begins with a burst.
type Bursts struct {
	// Length is the mean time for which a burst lasts.
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1ms') && duration(self) <= duration('168h')",message="must be from 1ms to 168h"
	Length params.Duration `json:"length"`

	// Gap is the mean time from the end of one burst to the start of the next.
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1ms') && duration(self) <= duration('168h')",message="must be from 1ms to 168h"
	Gap params.Duration `json:"gap"`

	// Distribution is that of both times. Pareto has the shape 1.5. Absent, it is Exponential.
	// +optional
	// +kubebuilder:validation:Enum=Exponential;Pareto;Fixed
	Distribution string `json:"distribution,omitempty"`
}

// SourceTrace names a table of times and sizes, such as a video's frames.
type SourceTrace struct {
	// ConfigMap is the name of the ConfigMap that holds the table, in data or binaryData.
	ConfigMap Name `json:"configMap"`

	// Key is the table's key. It may be left out when the ConfigMap holds one file.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	Key string `json:"key,omitempty"`
}

// Churn makes each terminal join and leave over and over. Both times are exponential.
type Churn struct {
	// Stay is the mean time for which a terminal is in the group.
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('168h')",message="must be from 10ms to 168h"
	Stay params.Duration `json:"stay"`

	// Away is the mean time for which it is out.
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('168h')",message="must be from 10ms to 168h"
	Away params.Duration `json:"away"`
}
