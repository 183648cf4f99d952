package params

import (
	"cmp"
	"time"
)

// HOMRP holds the parameters of the Hybrid Overlay Multicast Routing Protocol.
// +kubebuilder:validation:XValidation:rule="duration(has(self.shortTimer) ? self.shortTimer : '50ms') > duration(self.jitter)",message="shortTimer must be longer than jitter, or replies come too late"
type HOMRP struct {
	// TTLMax is how many hops a JOIN_REQUEST of the second level travels.
	// +optional
	// +kubebuilder:default=5
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=255
	TTLMax int32 `json:"ttlMax"`

	// MergeTTL is how many hops a member searches when TTLMax finds no one, so that distant trees merge. 0
	// never searches beyond TTLMax, as in the thesis.
	// +optional
	// +kubebuilder:default=64
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=255
	MergeTTL int32 `json:"mergeTTL"`

	// ShortPeriod is the time between the member discoveries of a tree node (MTN).
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	ShortPeriod Duration `json:"shortPeriod"`

	// LongPeriod is the time between the member discoveries of a local core (LCN).
	// +optional
	// +kubebuilder:default="10s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	LongPeriod Duration `json:"longPeriod"`

	// ShortTimer is how long a member collects replies from its neighbours. Absent, it is 50ms. Without crowdControl
	// it is then 150ms, and neighbours spread their responses to a JOIN_REQUEST over 90ms more than jitter.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('5ms') && duration(self) <= duration('10s')",message="must be from 5ms to 10s"
	ShortTimer Duration `json:"shortTimer,omitzero"`

	// LongTimer is how long a member collects replies to a flooded JOIN_REQUEST. Absent, it is 300ms, or 500ms without crowdControl.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('20ms') && duration(self) <= duration('30s')",message="must be from 20ms to 30s"
	LongTimer Duration `json:"longTimer,omitzero"`

	// MissedRefreshes is how many JOIN_CONFIRMs in a row may be lost before a child or a tunnel is forgotten.
	// +optional
	// +kubebuilder:default=2
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100
	MissedRefreshes int32 `json:"missedRefreshes"`

	// DisjoinTimer is how long the parent of a leaving member gives its children to move over.
	// +optional
	// +kubebuilder:default="500ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('10s')",message="must be from 10ms to 10s"
	DisjoinTimer Duration `json:"disjoinTimer"`

	// Jitter is the longest random wait before a terminal answers or passes on a broadcast message.
	// +optional
	// +kubebuilder:default="10ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	Jitter Duration `json:"jitter"`

	// DataJitter is the longest random wait before a member broadcasts a data packet onward. Less lowers the
	// delay, and loses more to hidden terminals.
	// +optional
	// +kubebuilder:default="25ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	DataJitter Duration `json:"dataJitter"`

	// PassiveAckTimer is how long, beyond the jitter, a member listens for its neighbours to pass on a data packet
	// before it broadcasts the packet once more. 0s never repeats, as in the thesis.
	// +optional
	// +kubebuilder:default="20ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	PassiveAckTimer Duration `json:"passiveAckTimer"`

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
	// Overhearing lets a member take a packet from a member that is not its neighbour in the tree.
	// The thesis leaves that open, so asPublished keeps it. Absent, it is true.
	// +optional
	Overhearing *bool `json:"overhearing,omitempty"`
	// AdaptiveSearch makes a member search sooner when it hears of a better tree, and a root ever less often while
	// it finds none. It is an addition to the thesis. Absent, it is true.
	// +optional
	AdaptiveSearch *bool `json:"adaptiveSearch,omitempty"`
	// CrowdControl makes members in a crowd hold back requests and replies that others have made needless.
	// It is an addition to the thesis. Absent, it is true.
	// +optional
	CrowdControl *bool `json:"crowdControl,omitempty"`
	// DirectNotices has a member confirm to a new parent by unicast too, and tell its children itself when it leaves.
	// It is an addition to the thesis. Absent, it is true.
	// +optional
	DirectNotices *bool `json:"directNotices,omitempty"`
	// LocalMulticast serves a member's neighbours in its local tree with one broadcast, which is the thesis's central idea.
	// False tunnels a copy to each of them, to show what that buys. Absent, it is true.
	// +optional
	LocalMulticast *bool `json:"localMulticast,omitempty"`
}

// WithTimers fills in the timers of discovery that are absent. Without crowd control every neighbour answers
// a request, so the answers must be spread over a longer time.
func (p HOMRP) WithTimers() HOMRP {
	chosen := DefaultHOMRP()
	if !On(p.CrowdControl) {
		chosen.ShortTimer = Span(150 * time.Millisecond)
		chosen.LongTimer = Span(500 * time.Millisecond)
	}
	p.ShortTimer = cmp.Or(p.ShortTimer, chosen.ShortTimer)
	p.LongTimer = cmp.Or(p.LongTimer, chosen.LongTimer)
	return p
}

// OpenHOMRP is what an absent block means: DefaultHOMRP, with the timers of discovery left to WithTimers.
func OpenHOMRP() HOMRP {
	p := DefaultHOMRP()
	p.ShortTimer = Duration{}
	p.LongTimer = Duration{}
	return p
}

// DefaultHOMRP has the values that a session with no block runs with.
func DefaultHOMRP() HOMRP {
	return HOMRP{
		TTLMax:          5,
		MergeTTL:        64,
		ShortPeriod:     Span(2 * time.Second),
		LongPeriod:      Span(10 * time.Second),
		ShortTimer:      Span(50 * time.Millisecond),
		LongTimer:       Span(300 * time.Millisecond),
		MissedRefreshes: 2,
		DisjoinTimer:    Span(500 * time.Millisecond),
		Jitter:          Span(10 * time.Millisecond),
		DataJitter:      Span(25 * time.Millisecond),
		PassiveAckTimer: Span(20 * time.Millisecond),
		SourceTimeout:   Span(10 * time.Second),
		SourceHold:      Span(2 * time.Second),
		DSR:             DefaultDSR(),
	}
}
