package v1alpha1

import "github.com/hoplab/hoplab/api/v1alpha1/params"

// Radio describes every radio on the main channel.
// +kubebuilder:validation:XValidation:rule="!has(self.rateMbps) || self.standard != '802.11b' || self.rateMbps in [1.0, 2.0, 5.5, 11.0]",message="must be 1, 2, 5.5 or 11 for 802.11b",fieldPath=".rateMbps"
// +kubebuilder:validation:XValidation:rule="!has(self.rateMbps) || self.standard != '802.11g' || self.rateMbps in [6.0, 9.0, 12.0, 18.0, 24.0, 36.0, 48.0, 54.0]",message="must be 6, 9, 12, 18, 24, 36, 48 or 54 for 802.11g",fieldPath=".rateMbps"
type Radio struct {
	// Standard picks the physical layer and the medium access rules. Ideal has no contention, and no loss in range.
	// +optional
	// +kubebuilder:default="802.11b"
	// +kubebuilder:validation:Enum="802.11b";"802.11g";Ideal
	Standard string `json:"standard,omitempty"`

	// RateMbps is the data rate in Mbit/s: 1, 2, 5.5 or 11 for 802.11b; 6, 9, 12, 18, 24, 36, 48 or 54 for
	// 802.11g; any for Ideal. Absent, it is 2, 6 and 54 in turn.
	// +optional
	// +kubebuilder:validation:Minimum=0.0001
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=100000
	RateMbps float64 `json:"rateMbps,omitempty"`

	// Propagation picks how power falls with distance.
	// +optional
	// +kubebuilder:default=Disk
	// +kubebuilder:validation:Enum=Disk;FreeSpace;TwoRayGround;LogDistance
	Propagation string `json:"propagation,omitempty"`

	// Range is the farthest that a frame is received with no interference, in metres, under any propagation.
	// +optional
	// +kubebuilder:default=250
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1000000
	Range float64 `json:"range,omitempty"`

	// PathLossExponent is the exponent of LogDistance propagation.
	// +optional
	// +kubebuilder:default=3
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=8
	PathLossExponent float64 `json:"pathLossExponent,omitempty"`

	// QueuePackets is how many frames a terminal's transmit queue holds.
	// +optional
	// +kubebuilder:default=500
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=10000
	QueuePackets int32 `json:"queuePackets,omitempty"`

	// QueueDelay is how long a frame may wait in the transmit queue before it is dropped.
	// +optional
	// +kubebuilder:default="500ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) > duration('0s') && duration(self) <= duration('1h')",message="must be above 0s and at most 1h"
	QueueDelay params.Duration `json:"queueDelay,omitzero"`

	// RetryLimit is how many times a unicast frame is transmitted in all.
	// +optional
	// +kubebuilder:default=7
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=255
	RetryLimit int32 `json:"retryLimit,omitempty"`
	// MulticastRateMbps is the rate of broadcast and multicast frames, which real Wi-Fi sends slowly. Absent, it is rateMbps.
	// +optional
	// +kubebuilder:validation:Minimum=0.0001
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=100000
	MulticastRateMbps float64 `json:"multicastRateMbps,omitempty"`
	// RTSThreshold makes unicast frames of more than so many bytes use RTS and CTS. Absent, none do.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=65535
	RTSThreshold *int32 `json:"rtsThreshold,omitempty"`
	// Fading makes the power of each frame vary at random about its mean. It needs a propagation other than Disk.
	// +optional
	Fading *Fading `json:"fading,omitempty"`
	// Shadowing gives each pair of terminals a gain or loss of its own, which changes as they move.
	// It needs a propagation other than Disk.
	// +optional
	Shadowing *Shadowing `json:"shadowing,omitempty"`
	// TxPowerDBm is the transmit power, in place of range. Each rate then reaches as far as its errors allow.
	// It needs a propagation other than Disk.
	// +optional
	// +kubebuilder:validation:Minimum=-50
	// +kubebuilder:validation:Maximum=60
	TxPowerDBm *float64 `json:"txPowerDBm,omitempty"`
	// HardwareSpreadDB is the standard deviation, in dB, of each terminal's transmit power and of its noise floor.
	// Links then differ by direction. It needs a propagation other than Disk.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10
	HardwareSpreadDB *float64 `json:"hardwareSpreadDB,omitempty"`
	// Energy is the power that the radio draws. It adds energy to the results, and lets batteries run out.
	// +optional
	Energy *Energy `json:"energy,omitempty"`
}

// Energy is the whole power that a terminal draws in each state of its radio.
type Energy struct {
	// TransmitWatts is drawn while it sends at full power.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100000
	TransmitWatts float64 `json:"transmitWatts"`
	// ReceiveWatts is drawn while it follows a frame, whoever that is for.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100000
	ReceiveWatts float64 `json:"receiveWatts"`
	// IdleWatts is drawn at all other times, unless the terminal is down. Absent, it is 0.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100000
	IdleWatts *float64 `json:"idleWatts,omitempty"`
}

// Fading holds the parameters of Nakagami fading.
type Fading struct {
	// M is the shape, of at least 0.5. 1 is Rayleigh fading, and a larger one fades less. Absent, it is 1.
	// +optional
	// +kubebuilder:validation:Maximum=100
	// +kubebuilder:validation:XValidation:rule="self >= 0.5",message="must be at least 0.5"
	M *float64 `json:"m,omitempty"`
	// Coherence is how long a pair's fade lasts. Absent, each frame and receiver draws afresh.
	// +optional
	Coherence *params.Duration `json:"coherence,omitempty"`
}

// Shadowing holds the parameters of log-normal shadowing.
type Shadowing struct {
	// SigmaDB is the standard deviation, in dB.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=20
	SigmaDB float64 `json:"sigmaDB"`
	// Distance is about how many metres a pair moves before its shadowing has changed. Absent, it is 50.
	// +optional
	// +kubebuilder:validation:Minimum=0.001
	// +kubebuilder:validation:ExclusiveMinimum=true
	Distance float64 `json:"distance,omitempty"`
}

// Obstacle is a wall.
type Obstacle struct {
	// Points are joined by straight lines. Repeat the first at the end to close a building.
	// +listType=atomic
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=1000
	Points []Point `json:"points"`
	// LossDB is what each crossing costs a signal. It needs a propagation other than Disk. Absent, the wall blocks.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1000
	LossDB *float64 `json:"lossDB,omitempty"`
}

// Cell is a base station and the reach of its cell.
type Cell struct {
	// Position is the base station's place, [x, y], in metres.
	Position Point `json:"position"`

	// Radius is the reach of the cell, in metres.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=10000000
	Radius float64 `json:"radius"`
}

// Pair names two Terminals.
// +kubebuilder:validation:MinItems=2
// +kubebuilder:validation:MaxItems=2
// +kubebuilder:validation:XValidation:rule="size(self) != 2 || self[0] != self[1]",message="must name two different Terminals"
// +listType=atomic
type Pair []Name

// Link overrides the radio for a pair. Unless it is down, the two hear each other at any distance.
// +kubebuilder:validation:XValidation:rule="!has(self.until) || duration(self.until) > duration(has(self.at) ? self.at : '0s')",message="must be later than at",fieldPath=".until"
type Link struct {
	// Between names the two Terminals.
	Between Pair `json:"between"`

	// At is when the entry begins to hold, on the topology's clock. Absent, it holds from the start.
	// +optional
	At *params.Duration `json:"at,omitempty"`

	// Until is when it ends, and the radio decides again. Absent, it never does.
	// +optional
	Until *params.Duration `json:"until,omitempty"`

	// Channel makes the entry hold only on that channel, where it wins over one that names none.
	// Absent, it holds on every channel that the two share.
	// +optional
	Channel ChannelName `json:"channel,omitempty"`

	// Down keeps the two from hearing each other, however near they are.
	// +optional
	Down *bool `json:"down,omitempty"`

	// OneWay makes the entry hold only for frames from the first Terminal to the second.
	// +optional
	OneWay *bool `json:"oneWay,omitempty"`
	// Loss is the chance that a frame is lost, from 0 to 1.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	Loss *float64 `json:"loss,omitempty"`

	// Delay is added before a frame is handed to the receiver.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1m')",message="must be at most 1m"
	Delay *params.Duration `json:"delay,omitempty"`
}

// Fault takes one thing out of service for a time.
// +kubebuilder:validation:XValidation:rule="[has(self.terminal), has(self.between), has(self.cell) && self.cell].exists_one(x, x)",message="needs exactly one of terminal, between and cell: true"
// +kubebuilder:validation:XValidation:rule="!has(self.until) || duration(self.until) > duration(self.at)",message="must be later than at",fieldPath=".until"
// +kubebuilder:validation:XValidation:rule="!has(self.powerOff) || !self.powerOff || has(self.terminal)",message="needs terminal",fieldPath=".powerOff"
// +kubebuilder:validation:XValidation:rule="!has(self.only) || has(self.between)",message="needs between",fieldPath=".only"
type Fault struct {
	// At is when the fault begins, on the topology's clock.
	At params.Duration `json:"at"`

	// Until is when it ends. Absent, it never does.
	// +optional
	Until *params.Duration `json:"until,omitempty"`

	// Terminal names a Terminal that fails: it sends and hears nothing.
	// +optional
	Terminal Name `json:"terminal,omitempty"`

	// PowerOff, when true, also kills the Terminal's programs. At until they start afresh, with an empty /tmp and /run,
	// and with their volumes as they left them. Absent, they go on running.
	// +optional
	PowerOff *bool `json:"powerOff,omitempty"`

	// Between names two Terminals whose radio link, and any wire, goes down.
	// +optional
	Between Pair `json:"between,omitempty"`

	// Only narrows between to the pair's Wire, or to its Radio link on every channel. Absent, both go down.
	// +optional
	Only FaultPart `json:"only,omitempty"`

	// Cell, when true, takes the cell out of service.
	// +optional
	Cell *bool `json:"cell,omitempty"`
}
