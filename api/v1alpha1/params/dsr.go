package params

import "time"

// DSR holds the parameters of Dynamic Source Routing. Names and defaults are those of RFC 4728, section 9 and
// appendix A, wherever it gives them.
type DSR struct {
	// DiscoveryHopLimit is how many hops a propagating Route Request may travel.
	// +optional
	// +kubebuilder:default=255
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=255
	DiscoveryHopLimit int32 `json:"discoveryHopLimit"`

	// BroadcastJitter is the longest random wait before a Route Request is passed on or answered by its
	// target.
	// +optional
	// +kubebuilder:default="10ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	BroadcastJitter Duration `json:"broadcastJitter"`

	// RouteCacheTimeout is the longest that a link stays cached after it was last seen or used.
	// +optional
	// +kubebuilder:default="300s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s') && duration(self) <= duration('24h')",message="must be from 1s to 24h"
	RouteCacheTimeout Duration `json:"routeCacheTimeout"`

	// SendBufferTimeout is how long a packet may wait for a route.
	// +optional
	// +kubebuilder:default="30s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('30s')",message="must be from 100ms to 30s"
	SendBufferTimeout Duration `json:"sendBufferTimeout"`

	// SendBufferSize is how many packets may wait for routes. The oldest makes room.
	// +optional
	// +kubebuilder:default=64
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=4096
	SendBufferSize int32 `json:"sendBufferSize"`

	// RequestTableSize has no effect, because a terminal remembers every Route Request for a set time.
	// It is accepted so that manifests which set it still work.
	// +optional
	// +kubebuilder:default=64
	// +kubebuilder:validation:Minimum=16
	// +kubebuilder:validation:Maximum=4096
	RequestTableSize int32 `json:"requestTableSize"`

	// RequestTableIDs has no effect, for the same reason.
	// +optional
	// +kubebuilder:default=16
	// +kubebuilder:validation:Minimum=4
	// +kubebuilder:validation:Maximum=256
	RequestTableIDs int32 `json:"requestTableIds"`

	// MaxRequestRexmt is how many times a propagating Route Request is repeated before its target counts as
	// unreachable.
	// +optional
	// +kubebuilder:default=16
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=255
	MaxRequestRexmt int32 `json:"maxRequestRexmt"`

	// RequestPeriod is the wait after the first propagating Route Request. It doubles after each.
	// +optional
	// +kubebuilder:default="500ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('1m')",message="must be from 10ms to 1m"
	RequestPeriod Duration `json:"requestPeriod"`

	// MaxRequestPeriod is where the doubling stops.
	// +optional
	// +kubebuilder:default="10s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('10m')",message="must be from 10ms to 10m"
	MaxRequestPeriod Duration `json:"maxRequestPeriod"`

	// NonpropRequestTimeout is how long neighbours get to answer before a Route Request is flooded. 0 floods
	// at once.
	// +optional
	// +kubebuilder:default="30ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	NonpropRequestTimeout Duration `json:"nonpropRequestTimeout"`

	// GratReplyHoldoff is the least time between gratuitous Route Replies for one shortcut, and between Route
	// Errors to one terminal for one link.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('1h')",message="must be from 10ms to 1h"
	GratReplyHoldoff Duration `json:"gratReplyHoldoff"`

	// MaxSalvageCount is how many times a packet may be given a new route after a link fails.
	// +optional
	// +kubebuilder:default=15
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=15
	MaxSalvageCount int32 `json:"maxSalvageCount"`

	// CachedReplies lets a terminal answer a Route Request from its cache.
	// +optional
	// +kubebuilder:default=true
	CachedReplies bool `json:"cachedReplies"`

	// CachedReplyDelay is how long a cached reply waits for each hop of its route, so that a shorter one can
	// silence it.
	// +optional
	// +kubebuilder:default="4ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('100ms')",message="must be at most 100ms"
	CachedReplyDelay Duration `json:"cachedReplyDelay"`

	// InitStability is the lifetime of a link between terminals of which nothing is known. Use lengthens it
	// and breaks halve it.
	// +optional
	// +kubebuilder:default="25s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s') && duration(self) <= duration('24h')",message="must be from 1s to 24h"
	InitStability Duration `json:"initStability"`

	// MinLifetime is the shortest lifetime that a link is given.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('24h')",message="must be from 100ms to 24h"
	MinLifetime Duration `json:"minLifetime"`

	// UseExtends is the least lifetime left to a link after the terminal has routed a packet over it.
	// +optional
	// +kubebuilder:default="120s"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('24h')",message="must be at most 24h"
	UseExtends Duration `json:"useExtends"`
}

// DefaultDSR is what an absent block means.
func DefaultDSR() DSR {
	return DSR{
		DiscoveryHopLimit:     255,
		BroadcastJitter:       Span(10 * time.Millisecond),
		RouteCacheTimeout:     Span(300 * time.Second),
		SendBufferTimeout:     Span(30 * time.Second),
		SendBufferSize:        64,
		RequestTableSize:      64,
		RequestTableIDs:       16,
		MaxRequestRexmt:       16,
		RequestPeriod:         Span(500 * time.Millisecond),
		MaxRequestPeriod:      Span(10 * time.Second),
		NonpropRequestTimeout: Span(30 * time.Millisecond),
		GratReplyHoldoff:      Span(time.Second),
		MaxSalvageCount:       15,
		CachedReplies:         true,
		CachedReplyDelay:      Span(4 * time.Millisecond),
		InitStability:         Span(25 * time.Second),
		MinLifetime:           Span(time.Second),
		UseExtends:            Span(120 * time.Second),
	}
}
