package v1alpha1

import "github.com/hoplab/hoplab/api/v1alpha1/params"

// Role is what kind of equipment a terminal is.
// +kubebuilder:validation:Enum=MeshNode;Router;Gateway;Host
type Role string

// The roles.
const (
	RoleMeshNode Role = "MeshNode"
	RoleRouter   Role = "Router"
	RoleGateway  Role = "Gateway"
	RoleHost     Role = "Host"
)

// Wire is a full-duplex link between two Terminals. Unicast routes follow the cheapest path over wires.
type Wire struct {
	// Between names the two Terminals.
	Between Pair `json:"between"`

	// Interface is the name under which programs at both ends see the wire, such as eth1. Absent, they reach it through radio0.
	// +optional
	// +kubebuilder:validation:MaxLength=15
	// +kubebuilder:validation:Pattern=`^[a-zA-Z][-_a-zA-Z0-9]*$`
	Interface string `json:"interface,omitempty"`

	// Delay is the time from one end to the other. Absent, it is 1ms.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('10s')",message="must be at most 10s"
	Delay *params.Duration `json:"delay,omitempty"`

	// RateMbps is the rate each way, in Mbit/s. Absent, it is 100.
	// +optional
	// +kubebuilder:validation:Minimum=0.001
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=1000000
	RateMbps *float64 `json:"rateMbps,omitempty"`

	// Loss is the chance that a frame is lost, each way, from 0 to 1.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	Loss *float64 `json:"loss,omitempty"`

	// ReverseLoss takes the place of loss from the second Terminal to the first.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	ReverseLoss *float64 `json:"reverseLoss,omitempty"`

	// Down takes the wire out of service.
	// +optional
	Down *bool `json:"down,omitempty"`

	// Cost is what routing counts for the wire. Absent, it is 1.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=65535
	Cost int32 `json:"cost,omitempty"`

	// ReverseCost is what routing counts from the second Terminal to the first, for asymmetric routes.
	// Absent, it is the cost.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=65535
	ReverseCost int32 `json:"reverseCost,omitempty"`
}
