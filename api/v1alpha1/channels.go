package v1alpha1

import "github.com/hoplab/hoplab/api/v1alpha1/params"

// ChannelName is main, or the name of one of a topology's channels.
// +kubebuilder:validation:MaxLength=32
// +kubebuilder:validation:Pattern=`^[a-zA-Z0-9][-_a-zA-Z0-9]*$`
type ChannelName string

// MainChannel is the one that a topology's radio describes.
const MainChannel ChannelName = "main"

// Channel is a further radio channel. Frames on it neither disturb nor are heard on any other.
type Channel struct {
	// Name is what Terminals, links and results call it. It cannot be main.
	Name ChannelName `json:"name"`

	// Radio describes every radio on the channel. Absent, it is the same as spec.radio.
	// +optional
	Radio *ChannelRadio `json:"radio,omitempty"`
}

// ChannelRadio is a Radio for use in a list, where the API server must fill in no defaults.
type ChannelRadio struct {
	// Standard is as in spec.radio. Absent, it is 802.11b.
	// +optional
	// +kubebuilder:validation:Enum="802.11b";"802.11g";Ideal
	Standard string `json:"standard,omitempty"`
	// RateMbps is as in spec.radio.
	// +optional
	// +kubebuilder:validation:Minimum=0.0001
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=100000
	RateMbps float64 `json:"rateMbps,omitempty"`
	// Propagation is as in spec.radio. Absent, it is Disk.
	// +optional
	// +kubebuilder:validation:Enum=Disk;FreeSpace;TwoRayGround;LogDistance
	Propagation string `json:"propagation,omitempty"`
	// Range is as in spec.radio. Absent, it is 250.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1000000
	Range float64 `json:"range,omitempty"`
	// PathLossExponent is as in spec.radio. Absent, it is 3.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=8
	PathLossExponent float64 `json:"pathLossExponent,omitempty"`
	// QueuePackets is as in spec.radio. Absent, it is 500.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=10000
	QueuePackets int32 `json:"queuePackets,omitempty"`
	// QueueDelay is as in spec.radio. Absent, it is 500ms.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) > duration('0s') && duration(self) <= duration('1h')",message="must be above 0s and at most 1h"
	QueueDelay params.Duration `json:"queueDelay,omitzero"`
	// RetryLimit is as in spec.radio. Absent, it is 7.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=255
	RetryLimit int32 `json:"retryLimit,omitempty"`
	// MulticastRateMbps is as in spec.radio.
	// +optional
	// +kubebuilder:validation:Minimum=0.0001
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=100000
	MulticastRateMbps float64 `json:"multicastRateMbps,omitempty"`
	// RTSThreshold is as in spec.radio.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=65535
	RTSThreshold *int32 `json:"rtsThreshold,omitempty"`
	// Fading is as in spec.radio.
	// +optional
	Fading *Fading `json:"fading,omitempty"`
	// Shadowing is as in spec.radio.
	// +optional
	Shadowing *Shadowing `json:"shadowing,omitempty"`
	// TxPowerDBm is as in spec.radio.
	// +optional
	// +kubebuilder:validation:Minimum=-50
	// +kubebuilder:validation:Maximum=60
	TxPowerDBm *float64 `json:"txPowerDBm,omitempty"`
	// HardwareSpreadDB is as in spec.radio.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10
	HardwareSpreadDB *float64 `json:"hardwareSpreadDB,omitempty"`
	// Energy is as in spec.radio. It needs spec.radio.energy, and is that if absent.
	// +optional
	Energy *Energy `json:"energy,omitempty"`
}

// FaultPart is one of the two ways between a pair of Terminals.
// +kubebuilder:validation:Enum=Wire;Radio
type FaultPart string

// The parts.
const (
	FaultWire  FaultPart = "Wire"
	FaultRadio FaultPart = "Radio"
)
