package v1alpha1

import "github.com/hoplab/hoplab/api/v1alpha1/params"

// Point is a place on the plane, [x, y], in metres. It is a list because kubectl reads the key y as true.
// +kubebuilder:validation:MinItems=2
// +kubebuilder:validation:MaxItems=2
// +kubebuilder:validation:items:Minimum=-10000000
// +kubebuilder:validation:items:Maximum=10000000
// +listType=atomic
type Point []float64

// Name is the name of another object in the same namespace.
// +kubebuilder:validation:MinLength=1
// +kubebuilder:validation:MaxLength=253
type Name = string

// Mobility says how a terminal moves.
// +kubebuilder:validation:MinProperties=1
// +kubebuilder:validation:MaxProperties=1
type Mobility struct {
	// RandomWaypoint moves to a random place in the topology's area, pauses there, and repeats.
	// +optional
	RandomWaypoint *RandomWaypoint `json:"randomWaypoint,omitempty"`

	// GaussMarkov wanders about the area, with a speed and a direction that change smoothly.
	// +optional
	GaussMarkov *GaussMarkov `json:"gaussMarkov,omitempty"`

	// Manhattan follows a grid of streets that fills the area.
	// +optional
	Manhattan *Manhattan `json:"manhattan,omitempty"`

	// Group keeps terminals near a centre that moves by random waypoint. It draws their starting places too.
	// +optional
	Group *GroupMobility `json:"group,omitempty"`

	// Waypoints are joined by straight lines at constant speed. Two at the same time make a jump.
	// The terminal stays at the last.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:XValidation:rule="self.map(w, duration(w.at)).isSorted()",message="must be in order of time"
	Waypoints []Waypoint `json:"waypoints,omitempty"`

	// Trace follows a movement file: ns-2, BonnMotion, SUMO's floating cars, a table such as CSV, GPX, the ONE's or EMANE's.
	// +optional
	Trace *Trace `json:"trace,omitempty"`
}

// RandomWaypoint holds the parameters of the random waypoint model.
// +kubebuilder:validation:XValidation:rule="!has(self.minSpeed) || self.minSpeed <= self.maxSpeed",message="must not be above maxSpeed",fieldPath=".minSpeed"
// +kubebuilder:validation:XValidation:rule="!has(self.steadyState) || !self.steadyState || !has(self.minSpeed) || self.minSpeed > 0.0 || self.maxSpeed <= 0.0",message="must be above 0 with steadyState, or in that state nothing moves",fieldPath=".minSpeed"
type RandomWaypoint struct {
	// MinSpeed is the lowest speed of a leg, in m/s. Absent, it is a tenth of maxSpeed:
	// with 0, slow legs come to fill the run, and the mean speed decays.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000
	MinSpeed *float64 `json:"minSpeed,omitempty"`

	// MaxSpeed is the highest speed of a leg, in m/s. With 0 the terminal stays where it starts.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000
	MaxSpeed float64 `json:"maxSpeed"`

	// Pause is how long the terminal rests after each leg. Absent, it does not rest.
	// +optional
	Pause *params.Duration `json:"pause,omitempty"`

	// SteadyState starts the terminal as if it had always been moving, so that places and speeds do not drift
	// during a run. It draws the starting place too.
	// +optional
	SteadyState *bool `json:"steadyState,omitempty"`
}

// Waypoint is where a terminal is at a time.
type Waypoint struct {
	// At is the time on the topology's clock.
	At params.Duration `json:"at"`
	// Position is the place, [x, y], in metres.
	Position Point `json:"position"`
	// Height is the height there, in metres. Absent, it is that of the waypoint before, or the terminal's.
	// +optional
	// +kubebuilder:validation:Minimum=-10000000
	// +kubebuilder:validation:Maximum=10000000
	Height *float64 `json:"height,omitempty"`
}

// Trace names a movement file.
// +kubebuilder:validation:XValidation:rule="!has(self.node) || !has(self.id)",message="cannot go with node",fieldPath=".id"
type Trace struct {
	// ConfigMap is the name of the ConfigMap that holds the file, in data or binaryData.
	ConfigMap Name `json:"configMap"`

	// Key is the file's key. It may be left out when the ConfigMap holds one file, or one and its ns-2 activity file.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	Key string `json:"key,omitempty"`

	// Node is the id, in the file, of the node that a Terminal follows. It may be left out when the
	// file has one node. A fleet sets it for each of its Terminals.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	Node *int32 `json:"node,omitempty"`

	// ID takes the place of node for an id that is not a whole number.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	ID string `json:"id,omitempty"`

	// ActivityKey is the key of an ns-2 activity file, which says when the nodes enter and leave.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	ActivityKey string `json:"activityKey,omitempty"`

	// Layout is for a file whose content does not show it: BonnMotion, or a table's columns, such as "time id x y".
	// A column named - is skipped. Under a header, it may name only some, such as "id=bus time(ms)=clock".
	// +optional
	// +kubebuilder:validation:MaxLength=1000
	Layout string `json:"layout,omitempty"`

	// Units say whether x and y in a table or a floating-car file are Metres, or Degrees of longitude and latitude.
	// Absent, the content must show it.
	// +optional
	// +kubebuilder:validation:Enum=Metres;Degrees
	Units string `json:"units,omitempty"`

	// Offset skips so much of the file: the topology's time 0 is this time of the file.
	// +optional
	Offset *params.Duration `json:"offset,omitempty"`

	// UseHeight keeps the file's heights. Otherwise they are dropped.
	// +optional
	UseHeight *bool `json:"useHeight,omitempty"`

	// AlwaysPresent keeps a node in the scene before the file has it enter, and after it has left.
	// +optional
	AlwaysPresent *bool `json:"alwaysPresent,omitempty"`

	// ZeroSpeedTeleports reads an ns-2 setdest with speed 0 as CORE does: the node jumps to the
	// destination. Otherwise it stays where it is, as in ns-2 and ns-3.
	// +optional
	ZeroSpeedTeleports *bool `json:"zeroSpeedTeleports,omitempty"`
}

// Origin is a place on the globe, in degrees.
type Origin struct {
	// Latitude is north of the equator.
	// +kubebuilder:validation:Minimum=-90
	// +kubebuilder:validation:Maximum=90
	Latitude float64 `json:"latitude"`
	// Longitude is east of Greenwich.
	// +kubebuilder:validation:Minimum=-180
	// +kubebuilder:validation:Maximum=180
	Longitude float64 `json:"longitude"`
}
