package v1alpha1

import "github.com/hoplab/hoplab/api/v1alpha1/params"

// GaussMarkov holds the parameters of the Gauss-Markov model.
// +kubebuilder:validation:XValidation:rule="!has(self.speedDeviation) || self.speedDeviation + self.speedDeviation <= self.meanSpeed",message="must not be above half of meanSpeed, since no speed is negative",fieldPath=".speedDeviation"
type GaussMarkov struct {
	// MeanSpeed is in m/s. With 0 the terminal stays where it starts.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000
	MeanSpeed float64 `json:"meanSpeed"`

	// SpeedDeviation is the standard deviation of speed, in m/s. Absent, it is a fifth of meanSpeed.
	// +optional
	// +kubebuilder:validation:Minimum=0
	SpeedDeviation *float64 `json:"speedDeviation,omitempty"`

	// DirectionDeviation is the standard deviation of direction about the terminal's own mean, in degrees. Absent, it is 45.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=360
	DirectionDeviation *float64 `json:"directionDeviation,omitempty"`

	// Alpha is how much of its speed and direction a terminal keeps from one interval to the next. Absent, it is 0.75.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	Alpha *float64 `json:"alpha,omitempty"`

	// Interval is the time between changes. Absent, it is 1s.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms')",message="must be at least 10ms"
	Interval *params.Duration `json:"interval,omitempty"`
}

// Manhattan holds the parameters of movement on a grid of streets.
// +kubebuilder:validation:XValidation:rule="!has(self.speedDeviation) || self.speedDeviation + self.speedDeviation <= self.meanSpeed",message="must not be above half of meanSpeed, since no speed is negative",fieldPath=".speedDeviation"
type Manhattan struct {
	// MeanSpeed is in m/s. With 0 the terminal stays where it starts.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000
	MeanSpeed float64 `json:"meanSpeed"`

	// SpeedDeviation is the standard deviation of speed, which is uniform, in m/s. Absent, it is a fifth of meanSpeed.
	// +optional
	// +kubebuilder:validation:Minimum=0
	SpeedDeviation *float64 `json:"speedDeviation,omitempty"`

	// BlockSize is the distance between streets, in metres, stretched so that whole blocks fill the area. Absent, it is 100.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=10000000
	BlockSize *float64 `json:"blockSize,omitempty"`

	// TurnProbability is that of turning at a crossing, to the left or the right alike. Absent, it is 0.5.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	TurnProbability *float64 `json:"turnProbability,omitempty"`
}

// GroupMobility holds the parameters of reference point group mobility.
// +kubebuilder:validation:XValidation:rule="has(self.size) != has(self.name)",message="needs exactly one of size, which divides a fleet into groups, and name"
// +kubebuilder:validation:XValidation:rule="!has(self.minSpeed) || self.minSpeed <= self.maxSpeed",message="must not be above maxSpeed",fieldPath=".minSpeed"
// +kubebuilder:validation:XValidation:rule="!has(self.minSpeed) || self.minSpeed > 0.0 || self.maxSpeed <= 0.0",message="must be above 0, or the groups would come to a halt",fieldPath=".minSpeed"
type GroupMobility struct {
	// Size divides a fleet's Terminals, in order, into groups of so many. The last may be smaller.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=10000
	Size *int32 `json:"size,omitempty"`

	// Name takes the place of size: the Terminals that give one name are one group.
	// A fleet with a size names its groups <fleet>-0, <fleet>-1 and so on.
	// +optional
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=253
	Name string `json:"name,omitempty"`

	// MinSpeed is the lowest speed of a group's centre on a leg, in m/s. Absent, it is a tenth of maxSpeed.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000
	MinSpeed *float64 `json:"minSpeed,omitempty"`

	// MaxSpeed is the highest speed of a group's centre, and of each member, in m/s. With 0 the groups stand still.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000
	MaxSpeed float64 `json:"maxSpeed"`

	// Pause is how long a group rests after each leg. Absent, it does not rest.
	// +optional
	Pause *params.Duration `json:"pause,omitempty"`

	// Radius is how far from its group's centre a member may be, in metres.
	// Absent, it is 50, or a quarter of the area's shorter side if that is less.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000000
	Radius *float64 `json:"radius,omitempty"`
}
