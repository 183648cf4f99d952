package params

import "time"

// LinkDetection is one of the two ways in which MRDC finds a broken link.
// +kubebuilder:validation:Enum=Overhearing;LinkLayer
type LinkDetection string

// The ways to find a broken link.
const (
	Overhearing LinkDetection = "Overhearing"
	LinkLayer   LinkDetection = "LinkLayer"
)

// MRDC holds the parameters of the Multicast Routing protocol with Dynamic Core.
// +kubebuilder:validation:XValidation:rule="duration(self.coreTimeout) > duration(self.refreshInterval)",message="coreTimeout must be longer than refreshInterval"
// +kubebuilder:validation:XValidation:rule="duration(self.refreshInterval) > duration(self.pruneDelay)",message="refreshInterval must be longer than pruneDelay"
// +kubebuilder:validation:XValidation:rule="duration(self.sourceTimeout) > duration(self.setupDelay)",message="sourceTimeout must be longer than setupDelay"
type MRDC struct {
	// RefreshInterval is the time between the core's advertisements, each of which rebuilds the tree.
	// +optional
	// +kubebuilder:default="5s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	RefreshInterval Duration `json:"refreshInterval"`

	// CoreTimeout is how long a terminal remembers a core that it no longer hears from.
	// +optional
	// +kubebuilder:default="12s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('200ms') && duration(self) <= duration('5h')",message="must be from 200ms to 5h"
	CoreTimeout Duration `json:"coreTimeout"`

	// PruneDelay is how long a branch of the old tree keeps forwarding after an advertisement.
	// +optional
	// +kubebuilder:default="800ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('1m')",message="must be from 10ms to 1m"
	PruneDelay Duration `json:"pruneDelay"`

	// SourceTimeout is how long after its next packet was due a terminal stops being a source, and so the core.
	// +optional
	// +kubebuilder:default="10s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	SourceTimeout Duration `json:"sourceTimeout"`

	// SetupDelay is how long a new source holds its packets while its tree or branch forms. It is an addition to the paper.
	// +optional
	// +kubebuilder:default="300ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('10s')",message="must be at most 10s"
	SetupDelay Duration `json:"setupDelay"`

	// ImplicitLeaveWindow is how near the next advertisement must be for a terminal to leave without a message.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1h')",message="must be at most 1h"
	ImplicitLeaveWindow Duration `json:"implicitLeaveWindow"`

	// RequestTimeout is how long a terminal waits for an answer to a Route Active Request or a hand-over.
	// +optional
	// +kubebuilder:default="250ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('10s')",message="must be from 10ms to 10s"
	RequestTimeout Duration `json:"requestTimeout"`

	// RequestRetries is how many more requests it sends before it waits for the next advertisement. It is an addition to the paper.
	// +optional
	// +kubebuilder:default=3
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10
	RequestRetries int32 `json:"requestRetries"`

	// RepairHops is how far a local broadcast goes, to repair a branch or to invite a lost child.
	// +optional
	// +kubebuilder:default=2
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=16
	RepairHops int32 `json:"repairHops"`

	// LinkDetection is how a broken branch is found. Overhearing broadcasts data and listens for tree neighbours
	// to repeat it. LinkLayer unicasts data along each branch and relies on the radio's acknowledgements.
	// +optional
	// +kubebuilder:default=Overhearing
	LinkDetection LinkDetection `json:"linkDetection"`

	// MissedPackets is how many packets in a row a tree neighbour may fail to repeat before its link is in doubt.
	// Absent, it is 3 with probes, and 10 without them, when a false alarm costs a whole repair.
	// +optional
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100
	MissedPackets int32 `json:"missedPackets,omitempty"`

	// OverhearTimeout is how long it has to repeat the last of those, on top of jitter.
	// +optional
	// +kubebuilder:default="50ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1ms') && duration(self) <= duration('10s')",message="must be from 1ms to 10s"
	OverhearTimeout Duration `json:"overhearTimeout"`

	// Jitter is the longest random wait before a terminal forwards a packet.
	// +optional
	// +kubebuilder:default="20ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	Jitter Duration `json:"jitter"`

	// TTL is how many hops a packet may travel.
	// +optional
	// +kubebuilder:default=255
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=255
	TTL int32 `json:"ttl"`
	// Probes tests a silent link with a unicast before it counts as broken, and has a terminal test the link
	// to its parent when packets stop coming. It is an addition to the paper. Absent, it is true.
	// +optional
	Probes *bool `json:"probes,omitempty"`
	// Solicitation lets a tree member ask for an advertisement that it missed. It is an addition to the paper. Absent, it is true.
	// +optional
	Solicitation *bool `json:"solicitation,omitempty"`
	// Overhearing lets a member that is not on the tree take the packets that it hears.
	// It is an addition to the paper. Absent, it is true.
	// +optional
	Overhearing *bool `json:"overhearing,omitempty"`
	// CrowdControl spreads requests out in a crowd, and lets only a few answer a broadcast one.
	// It is an addition to the paper. Absent, it is true.
	// +optional
	CrowdControl *bool `json:"crowdControl,omitempty"`
}

// DefaultMRDC is what an absent block means.
func DefaultMRDC() MRDC {
	return MRDC{
		RefreshInterval: Span(5 * time.Second), CoreTimeout: Span(12 * time.Second), PruneDelay: Span(800 * time.Millisecond),
		SourceTimeout: Span(10 * time.Second), SetupDelay: Span(300 * time.Millisecond), ImplicitLeaveWindow: Span(time.Second),
		RequestTimeout: Span(250 * time.Millisecond), RequestRetries: 3, RepairHops: 2,
		LinkDetection: Overhearing, OverhearTimeout: Span(50 * time.Millisecond),
		Jitter: Span(20 * time.Millisecond), TTL: 255,
	}
}
