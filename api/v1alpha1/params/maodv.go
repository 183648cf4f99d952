package params

import "time"

// MAODV holds the parameters of Multicast Ad hoc On-Demand Distance Vector routing.
type MAODV struct {
	// GroupHelloInterval is the time between a group leader's Group Hellos.
	// +optional
	// +kubebuilder:default="5s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('500ms') && duration(self) <= duration('1h')",message="must be from 500ms to 1h"
	GroupHelloInterval Duration `json:"groupHelloInterval"`

	// HelloInterval is the longest that a terminal on the tree goes without a broadcast.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	HelloInterval Duration `json:"helloInterval"`

	// AllowedHelloLoss is how many Hellos, or Group Hellos, in a row may be missed.
	// +optional
	// +kubebuilder:default=2
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=20
	AllowedHelloLoss int32 `json:"allowedHelloLoss"`

	// RetransmitTime is how long the upstream neighbour may be silent while data flows, before the link is tested.
	// +optional
	// +kubebuilder:default="750ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	RetransmitTime Duration `json:"retransmitTime"`

	// ActiveRouteTimeout is how long an unused route to the tree lasts, and how long a branch that has lost its
	// last downstream neighbour waits for a repair before it is pruned.
	// +optional
	// +kubebuilder:default="3s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	ActiveRouteTimeout Duration `json:"activeRouteTimeout"`

	// NodeTraversalTime is the time allowed for one hop, from which the wait for replies to a request follows.
	// +optional
	// +kubebuilder:default="40ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1ms') && duration(self) <= duration('1s')",message="must be from 1ms to 1s"
	NodeTraversalTime Duration `json:"nodeTraversalTime"`

	// ReplyWait is the longest wait for replies to a request.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('1m')",message="must be from 10ms to 1m"
	ReplyWait Duration `json:"replyWait"`

	// RequestRetries is how many times a request to the whole network is repeated.
	// +optional
	// +kubebuilder:default=2
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10
	RequestRetries int32 `json:"requestRetries"`

	// TTLThreshold is the widest ring of a search, after which requests go to the whole network. 0 leaves the rings out.
	// +optional
	// +kubebuilder:default=7
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=120
	TTLThreshold int32 `json:"ttlThreshold"`

	// NetDiameter is how many hops a request or a Group Hello may travel.
	// +optional
	// +kubebuilder:default=35
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=120
	NetDiameter int32 `json:"netDiameter"`

	// Broadcast sends a packet that has several next hops once, by broadcast. Without it each gets a unicast.
	// +optional
	// +kubebuilder:default=true
	Broadcast bool `json:"broadcast"`

	// Jitter is the longest random wait before a terminal passes on a broadcast.
	// +optional
	// +kubebuilder:default="20ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	Jitter Duration `json:"jitter"`

	// Yielding lets only the member with the lowest address search while no group leader is known, so that
	// members who join together do not all become leaders. It is an addition of hoplab's, and on unless false.
	// +optional
	Yielding *bool `json:"yielding,omitempty"`
}

// DefaultMAODV is what an absent block means.
func DefaultMAODV() MAODV {
	return MAODV{
		GroupHelloInterval: Span(5 * time.Second), HelloInterval: Span(time.Second), AllowedHelloLoss: 2,
		RetransmitTime: Span(750 * time.Millisecond), ActiveRouteTimeout: Span(3 * time.Second),
		NodeTraversalTime: Span(40 * time.Millisecond), ReplyWait: Span(time.Second), RequestRetries: 2,
		TTLThreshold: 7, NetDiameter: 35, Broadcast: true, Jitter: Span(20 * time.Millisecond),
	}
}
