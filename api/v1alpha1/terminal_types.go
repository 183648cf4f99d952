package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
)

// TerminalSpec describes one device and its movement.
// +kubebuilder:validation:XValidation:rule="!has(self.prefix) || has(self.role) && self.role == 'Gateway'",message="needs role: Gateway",fieldPath=".prefix"
type TerminalSpec struct {
	// Topology is the name of the RadioTopology whose air the terminal shares.
	Topology Name `json:"topology"`

	// Number fixes the terminal's addresses: 5 gives it 10.77.0.5, fd68:6c00::5 and the MAC address 02:68:6c:00:00:05.
	// Absent, it has the lowest number that is free, in natural order of name.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=10000
	Number int32 `json:"number,omitempty"`

	// Role is what the terminal is. A MeshNode, the default, is a radio that routes. A Router routes between
	// wires and has no radio. A Gateway is an access router, with wires and a radio. A Host routes nothing,
	// and has a radio unless it has a wire. Only the protocols that use wires treat the roles differently.
	// +optional
	Role Role `json:"role,omitempty"`

	// Prefix is the IPv6 prefix that a Gateway announces, such as 2001:db8:1::/64. Absent, it is given a unique one.
	// +optional
	// +kubebuilder:validation:MaxLength=49
	// +kubebuilder:validation:Pattern=`^[0-9a-fA-F:]+/[0-9]{1,2}$`
	Prefix string `json:"prefix,omitempty"`

	// Position is where the terminal starts, [x, y], in metres. Absent, it is the first waypoint, or else
	// a random place in the topology's area. A trace gives its own.
	// +optional
	Position Point `json:"position,omitempty"`

	// Height is the terminal's height, in metres, which counts in every distance. It is added to a trace's own heights. Absent, it is 0.
	// +optional
	// +kubebuilder:validation:Minimum=-10000000
	// +kubebuilder:validation:Maximum=10000000
	Height *float64 `json:"height,omitempty"`

	// Channels gives the terminal a radio on each, which programs see as radio0, radio1 and so on. Absent, it is [main].
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=8
	Channels []ChannelName `json:"channels,omitempty"`

	// Range is how far the terminal's own signal reaches on any channel, in metres. Absent, it is the radio's range.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1000000
	Range float64 `json:"range,omitempty"`
	// BatteryJoules is the energy in the terminal's battery. Once the radio has drawn it all, the terminal is down, though its programs go on.
	// It needs the topology's radio.energy. Absent, it never runs out.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=1000000000000
	BatteryJoules float64 `json:"batteryJoules,omitempty"`
	// Mobility says how the terminal moves: one of randomWaypoint, gaussMarkov, manhattan, group, waypoints and trace. Absent, it stands still.
	// +optional
	Mobility *Mobility `json:"mobility,omitempty"`

	// GPS gives the terminal's programs two variables. A GET of the URL in $HOPLAB_SELF gives its position, the lab's time, its battery
	// and its neighbours' signals, and a POST moves it. $HOPLAB_NMEA is a source for gpsd.
	// +optional
	GPS *bool `json:"gps,omitempty"`

	// Template is a pod template for your own containers in the terminal's pod. A cluster runs them, and so does hoplab run --local.
	// +optional
	// +kubebuilder:pruning:PreserveUnknownFields
	Template *runtime.RawExtension `json:"template,omitempty"`
}

// Terminal is one device with an ad hoc radio. On a cluster it is a pod of the same name.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=term,categories=hoplab
// +kubebuilder:printcolumn:name="Topology",type=string,JSONPath=`.spec.topology`
// +kubebuilder:printcolumn:name="Address",type=string,JSONPath=`.status.address`
// +kubebuilder:printcolumn:name="Position",type=string,JSONPath=`.status.position`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type Terminal struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec describes the terminal's place and movement.
	// +required
	Spec TerminalSpec `json:"spec"`

	// Status is what was last observed.
	// +optional
	// +kubebuilder:default={observedGeneration:-1}
	Status TerminalStatus `json:"status,omitzero"`
}

// TerminalList is a list of Terminal.
// +kubebuilder:object:root=true
type TerminalList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []Terminal `json:"items"`
}
