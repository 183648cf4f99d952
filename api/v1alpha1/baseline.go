package v1alpha1

import "github.com/hoplab/hoplab/api/v1alpha1/results"

// DefaultTolerance is a baseline's tolerance if it states none.
const DefaultTolerance = 0.05

// Baseline names the saved results from which a session must not regress. hoplab run --save-baseline writes them.
type Baseline struct {
	// ConfigMap is the name of the ConfigMap, in the session's namespace, that holds the saved results.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=253
	ConfigMap string `json:"configMap"`

	// Key is their key in the ConfigMap. It may be left out if there is only one.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:Pattern=`^[-._a-zA-Z0-9]*$`
	Key string `json:"key,omitempty"`

	// Tolerance is the fraction of a saved figure by which a result may be worse. Absent, it is 0.05.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	Tolerance *float64 `json:"tolerance,omitempty"`
}

// ToleranceOrDefault may be called on nil.
func (b *Baseline) ToleranceOrDefault() float64 {
	if b == nil || b.Tolerance == nil {
		return DefaultTolerance
	}
	return *b.Tolerance
}

// SavedFigure is a figure of the baseline that a result was compared with.
type SavedFigure struct {
	// Metric names the figure.
	Metric results.Metric `json:"metric"`

	// Saved is its value in the baseline.
	Saved float64 `json:"saved"`

	// Regressed says that the result is worse by more than the tolerance, or was not measured.
	// +optional
	Regressed bool `json:"regressed,omitempty"`
}
