package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
)

// MaxTerminals is the most Terminals that one topology may have.
const MaxTerminals = 10000

// RadioTopologySpec describes the air that terminals share.
type RadioTopologySpec struct {
	// Seed fixes every random choice: placement, movement, the radio and the protocols.
	// +optional
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=0
	Seed int64 `json:"seed"`

	// Seeds runs the topology's sessions so many times, with seed, seed+1 and so on, for one verdict. Results and
	// bounds use the means, and every check must pass each time. Absent, it is 1.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100
	Seeds *int32 `json:"seeds,omitempty"`

	// Area is the field, [width, height], in metres from [0, 0], in which terminals are placed and move at random.
	// +optional
	// +listType=atomic
	// +kubebuilder:default={1000,1000}
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=2
	// +kubebuilder:validation:items:Minimum=1
	// +kubebuilder:validation:items:Maximum=10000000
	Area []float64 `json:"area,omitempty"`

	// Origin is where [0, 0] is on the globe, for movement files in degrees and for $HOPLAB_NMEA. Absent, it is the south-west corner of those files, or else 0° N, 0° E.
	// +optional
	Origin *Origin `json:"origin,omitempty"`

	// Radio describes every radio on the main channel.
	// +optional
	// +kubebuilder:default={}
	Radio Radio `json:"radio,omitzero"`

	// Channels are further radio channels, each with its own settings and its own contention.
	// +optional
	// +listType=map
	// +listMapKey=name
	// +kubebuilder:validation:MaxItems=32
	Channels []Channel `json:"channels,omitempty"`

	// UnicastRouting carries programs' unicast packets over several hops. ShortestPath knows every route at once, and
	// DSR finds them with messages of its own. Absent, it is None: such packets go one hop.
	// +optional
	// +kubebuilder:validation:Enum=None;ShortestPath;DSR
	UnicastRouting string `json:"unicastRouting,omitempty"`

	// Cell adds a cellular base station, which the CellularAssisted protocol needs.
	// +optional
	Cell *Cell `json:"cell,omitempty"`

	// Links override the radio for pairs of Terminals. A pair may have several, at times that do not overlap.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	Links []Link `json:"links,omitempty"`

	// Obstacles are walls that weaken or block the radio.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	Obstacles []Obstacle `json:"obstacles,omitempty"`
	// Wires join pairs of Terminals. MoSReM, PrefixMesh, PIM and HomeAgent route over them, and programs can send unicast over them.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	Wires []Wire `json:"wires,omitempty"`

	// Fleets make many like Terminals at once.
	// +optional
	// +listType=map
	// +listMapKey=name
	// +kubebuilder:validation:MaxItems=64
	Fleets []Fleet `json:"fleets,omitempty"`

	// Faults take a terminal, a link or the cell out of service at set times.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	Faults []Fault `json:"faults,omitempty"`

	// ReleasePods, when true, lets the lab have pods only while a session needs them. Only a cluster uses it.
	// +optional
	ReleasePods *bool `json:"releasePods,omitempty"`

	// Resources are those of the containers that hoplab adds to the lab. Only a cluster uses them.
	// +optional
	Resources *LabResources `json:"resources,omitempty"`
}

// Placement says where a fleet's Terminals start.
// +kubebuilder:validation:Enum=Random;Grid
type Placement string

// The placements.
const (
	PlacementRandom Placement = "Random"
	PlacementGrid   Placement = "Grid"
)

// Fleet makes the Terminals <name>-0, <name>-1 and so on.
// +kubebuilder:validation:XValidation:rule="has(self.count) || has(self.mobility) && has(self.mobility.trace)",message="is needed unless mobility is a trace",fieldPath=".count",reason=FieldValueRequired
type Fleet struct {
	// Name begins the name of each Terminal, and is the value of its label hoplab.dev/fleet.
	// +kubebuilder:validation:MaxLength=52
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9]*[a-z0-9])?$`
	Name string `json:"name"`

	// Count is how many Terminals to make. A fleet with a trace has one for each node in the file,
	// <name>-<node id>, and count then keeps only the first so many.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000
	Count *int32 `json:"count,omitempty"`

	// Labels are put on each Terminal, for selectors.
	// +optional
	// +kubebuilder:validation:MaxProperties=64
	Labels map[string]string `json:"labels,omitempty"`

	// Role is each Terminal's role. Absent, it is MeshNode.
	// +optional
	Role Role `json:"role,omitempty"`

	// Height is each Terminal's height, in metres, which counts in every distance. It is added to a trace's own heights. Absent, it is 0.
	// +optional
	// +kubebuilder:validation:Minimum=-10000000
	// +kubebuilder:validation:Maximum=10000000
	Height *float64 `json:"height,omitempty"`

	// Channels gives each Terminal a radio on each, which programs see as radio0, radio1 and so on. Absent, it is [main].
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=8
	Channels []ChannelName `json:"channels,omitempty"`

	// Range is how far each Terminal's own signal reaches on any channel, in metres. Absent, it is the radio's range.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1000000
	Range float64 `json:"range,omitempty"`
	// BatteryJoules is the energy in each Terminal's battery. Once the radio has drawn it all, the Terminal is down.
	// It needs the topology's radio.energy. Absent, it never runs out.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=1000000000000
	BatteryJoules float64 `json:"batteryJoules,omitempty"`
	// GPS gives each Terminal's programs $HOPLAB_SELF and $HOPLAB_NMEA, as a Terminal's gps does.
	// +optional
	GPS *bool `json:"gps,omitempty"`
	// Placement says where in the area the Terminals start. Absent, it is Random. A trace gives its own places.
	// +optional
	Placement Placement `json:"placement,omitempty"`

	// Mobility says how each Terminal moves: one of randomWaypoint, gaussMarkov, manhattan, group, waypoints and trace. Absent, they stand still.
	// +optional
	Mobility *Mobility `json:"mobility,omitempty"`

	// Template is a pod template for your own containers in each Terminal's pod. A cluster runs them, and so does hoplab run --local.
	// +optional
	// +kubebuilder:pruning:PreserveUnknownFields
	Template *runtime.RawExtension `json:"template,omitempty"`
}

// RadioTopology is a field of terminals that share radio channels, and perhaps a cell.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=topo,categories=hoplab
// +kubebuilder:printcolumn:name="Standard",type=string,JSONPath=`.spec.radio.standard`
// +kubebuilder:printcolumn:name="Terminals",type=integer,JSONPath=`.status.terminals`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type RadioTopology struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec describes the air that terminals share.
	// +optional
	// +kubebuilder:default={}
	Spec RadioTopologySpec `json:"spec"`

	// Status is what was last observed.
	// +optional
	// +kubebuilder:default={observedGeneration:-1}
	Status RadioTopologyStatus `json:"status,omitzero"`
}

// RadioTopologyList is a list of RadioTopology.
// +kubebuilder:object:root=true
type RadioTopologyList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []RadioTopology `json:"items"`
}
