package params

import "time"

// AMRoute holds the parameters of the Adhoc Multicast Routing Protocol.
// +kubebuilder:validation:XValidation:rule="duration(self.treeCreateTimeout) > duration(self.treeCreateInterval)",message="treeCreateTimeout must be longer than treeCreateInterval"
type AMRoute struct {
	// JoinRequestInterval is how long a core waits after a JOIN-REQ, for each hop of its TTL.
	// +optional
	// +kubebuilder:default="250ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('20ms') && duration(self) <= duration('10m')",message="must be from 20ms to 10m"
	JoinRequestInterval Duration `json:"joinRequestInterval"`

	// MaxTTL is where the expanding ring of JOIN-REQs stops growing.
	// +optional
	// +kubebuilder:default=32
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=255
	MaxTTL int32 `json:"maxTTL"`

	// TreeCreateInterval is the time between a core's TREE-CREATEs.
	// +optional
	// +kubebuilder:default="6s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	TreeCreateInterval Duration `json:"treeCreateInterval"`

	// TreeCreateTimeout is how long a member waits for a TREE-CREATE before it gives up on its core.
	// +optional
	// +kubebuilder:default="14s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('200ms') && duration(self) <= duration('4h')",message="must be from 200ms to 4h"
	TreeCreateTimeout Duration `json:"treeCreateTimeout"`

	// CoreBackoff is the longest random wait after that before it becomes a core itself.
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1h')",message="must be at most 1h"
	CoreBackoff Duration `json:"coreBackoff"`

	// LinkThreshold is how many mesh links a member keeps.
	// +optional
	// +kubebuilder:default=8
	// +kubebuilder:validation:Minimum=3
	// +kubebuilder:validation:Maximum=255
	LinkThreshold int32 `json:"linkThreshold"`

	// KeepOffTreeData accepts a new packet that comes over a link outside the tree. The draft discards it.
	// +optional
	// +kubebuilder:default=false
	KeepOffTreeData bool `json:"keepOffTreeData"`

	// Jitter is the longest random wait before a terminal passes a JOIN-REQ on.
	// +optional
	// +kubebuilder:default="10ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	Jitter Duration `json:"jitter"`

	// SourceTimeout is how long a source that is not a member stays in the tree after its last packet, beyond
	// the interval of the slowest declared source.
	// +optional
	// +kubebuilder:default="10s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('24h')",message="must be from 100ms to 24h"
	SourceTimeout Duration `json:"sourceTimeout"`

	// SourceHold is how long a source keeps a packet while it first looks for the tree.
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('10s')",message="must be at most 10s"
	SourceHold Duration `json:"sourceHold"`

	// DSR tunes the unicast routing that carries the tunnels.
	// +optional
	// +kubebuilder:default={}
	DSR DSR `json:"dsr"`
	// EarlyTree puts a new link on the tree without waiting for the next periodic TREE-CREATE.
	// It is an addition to the draft. Absent, it is true.
	// +optional
	EarlyTree *bool `json:"earlyTree,omitempty"`
}

// DefaultAMRoute is what an absent block means.
func DefaultAMRoute() AMRoute {
	return AMRoute{
		JoinRequestInterval: Span(250 * time.Millisecond),
		MaxTTL:              32,
		TreeCreateInterval:  Span(6 * time.Second),
		TreeCreateTimeout:   Span(14 * time.Second),
		CoreBackoff:         Span(2 * time.Second),
		LinkThreshold:       8,
		KeepOffTreeData:     false,
		Jitter:              Span(10 * time.Millisecond),
		SourceTimeout:       Span(10 * time.Second),
		SourceHold:          Span(2 * time.Second),
		DSR:                 DefaultDSR(),
	}
}
