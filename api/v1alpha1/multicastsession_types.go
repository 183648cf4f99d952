package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// ProtocolCellularAssisted is the one protocol that uses the cell.
const ProtocolCellularAssisted = "CellularAssisted"

// MulticastSessionSpec describes a group, its traffic, and what the results should be.
// +kubebuilder:validation:XValidation:rule="has(self.protocol) && self.protocol == 'CellularAssisted' || !has(self.sources) || !self.sources.exists(s, has(s.cell) && s.cell)",message="a source with cell: true needs protocol CellularAssisted",fieldPath=".sources"
// +kubebuilder:validation:XValidation:rule="!has(self.measureFrom) || !has(self.duration) || duration(self.measureFrom) < duration(self.duration)",message="must be before the end of the duration, or nothing would be measured",fieldPath=".measureFrom"
// +kubebuilder:validation:XValidation:rule="has(self.group) || !has(self.protocol) && has(self.checks) && size(self.checks) > 0 && !has(self.members) && !has(self.sources)",message="is required, unless the session has only checks: no protocol, members or sources",fieldPath=".group"
// +kubebuilder:validation:XValidation:rule="has(self.protocol) || !has(self.group) && has(self.checks) && size(self.checks) > 0",message="is required, unless the session has only checks, and no group",fieldPath=".protocol"
type MulticastSessionSpec struct {
	// Topology is the name of the RadioTopology that the session runs on.
	Topology Name `json:"topology"`

	// Group is the IPv4 or IPv6 multicast address. Two sessions on one topology may not share one.
	// A session that has only checks leaves out both group and protocol.
	// +optional
	// +kubebuilder:validation:MaxLength=45
	// +kubebuilder:validation:XValidation:rule="isIP(self) && self.matches('^(22[4-9][.]|23[0-9][.]|[fF]{2}[0-9a-fA-F][3-9a-fA-F]:)') && !self.startsWith('224.0.0.')",message="must be a multicast address that reaches beyond one link, such as 239.1.1.1 or ff05::1234"
	Group string `json:"group,omitempty"`

	// Protocol routes the group's packets. CellularAssisted, HOMRP, MRDC, MoSReM, PrefixMesh, Flooding, SMF, ODMRP,
	// AMRoute, MAODV, PIM and HomeAgent are built in. With External, your programs forward and hoplab only measures.
	// Any other is one that you have added to hoplab.
	// +optional
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:MinLength=1
	Protocol string `json:"protocol,omitempty"`

	params.Blocks `json:",inline"`

	// AsPublished runs the protocol as its paper gives it. It turns off each of hoplab's additions, whatever its parameter says.
	// +optional
	AsPublished *bool `json:"asPublished,omitempty"`
	// Parameters tune a protocol that you have added to hoplab. A built-in protocol has a block of its own instead.
	// +optional
	// +kubebuilder:pruning:PreserveUnknownFields
	Parameters *runtime.RawExtension `json:"parameters,omitempty"`

	// Duration is how long the session runs before its expectations are judged. Absent, it runs until it is deleted.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) > duration('0s') && duration(self) <= duration('168h')",message="must be above 0s and at most the limit of 168h"
	Duration *params.Duration `json:"duration,omitempty"`

	// MeasureFrom ends the warm-up: results count only what happens from this time on. Absent, they count everything.
	// +optional
	MeasureFrom *params.Duration `json:"measureFrom,omitempty"`

	// Members say which terminals join the group, and when. In real time a program's socket can also join.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=10000
	Members []Member `json:"members,omitempty"`

	// Sources say who sends to the group, and how much. In real time a program can also send.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=1000
	Sources []Source `json:"sources,omitempty"`

	// Expect bounds the results. The session passes if every bound is met.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=100
	Expect []Expectation `json:"expect,omitempty"`

	// Baseline names saved results. The session fails if a result is worse than those by more than a tolerance.
	// +optional
	Baseline *Baseline `json:"baseline,omitempty"`

	// Checks run commands on terminals, and fail the session unless each exits with 0 in time.
	// They need a cluster, or hoplab run --local.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=100
	Checks []Check `json:"checks,omitempty"`

	// Cluster holds the settings that only a run on a cluster uses.
	// +optional
	Cluster *ClusterOptions `json:"cluster,omitempty"`
}

// ChecksOnly reports whether the session has no multicast, and so no figures but those of its checks and crashes.
func (s *MulticastSessionSpec) ChecksOnly() bool { return s.Group == "" && s.Protocol == "" }

// Who picks Terminals of the session's topology.
type Who struct {
	// Terminals picks Terminals by name.
	// +optional
	// +listType=set
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=10000
	Terminals []Name `json:"terminals,omitempty"`

	// Selector picks Terminals by label. An empty one picks all.
	// +optional
	Selector *metav1.LabelSelector `json:"selector,omitempty"`

	// Fleet picks the Terminals of the fleet with this name.
	// +optional
	Fleet Name `json:"fleet,omitempty"`

	// Count keeps only so many of them: the first of a fleet, unless members or sources are picked at random.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000
	Count *int32 `json:"count,omitempty"`
}

// Member is a stay of some terminals in the group.
// +kubebuilder:validation:XValidation:rule="[has(self.terminals), has(self.selector), has(self.fleet)].exists_one(x, x)",message="needs exactly one of terminals, selector and fleet"
// +kubebuilder:validation:XValidation:rule="!has(self.count) || has(self.fleet) || has(self.pick) && self.pick == 'Random'",message="goes only with fleet, or with pick: Random",fieldPath=".count"
// +kubebuilder:validation:XValidation:rule="!has(self.leave) || duration(self.leave) > duration(has(self.join) ? self.join : '0s')",message="must be later than join",fieldPath=".leave"
type Member struct {
	Who `json:",inline"`

	// Pick says which of the Terminals count keeps. Random draws them from the seed. Absent, it is First.
	// +optional
	Pick Pick `json:"pick,omitempty"`

	// Join is when they join, from the session's start. Absent, they join at once.
	// +optional
	Join *params.Duration `json:"join,omitempty"`

	// Leave is when they leave. Absent, they stay to the end.
	// +optional
	Leave *params.Duration `json:"leave,omitempty"`

	// Churn makes each of them come and go at random, between join and leave.
	// +optional
	Churn *Churn `json:"churn,omitempty"`
}

// Source is a stream of UDP packets from each of some terminals, or from the cell.
// The streams of one entry start evenly spread over one packet interval.
// +kubebuilder:validation:XValidation:rule="[has(self.terminals), has(self.selector), has(self.fleet), has(self.cell) && self.cell].exists_one(x, x)",message="needs exactly one of terminals, selector, fleet and cell: true"
// +kubebuilder:validation:XValidation:rule="!has(self.count) || has(self.fleet) || has(self.pick) && self.pick == 'Random'",message="goes only with fleet, or with pick: Random",fieldPath=".count"
// +kubebuilder:validation:XValidation:rule="!has(self.stop) || duration(self.stop) > duration(has(self.start) ? self.start : '0s')",message="must be later than start",fieldPath=".stop"
// +kubebuilder:validation:XValidation:rule="!has(self.pick) || !has(self.cell) || !self.cell",message="cannot go with cell: true",fieldPath=".pick"
// +kubebuilder:validation:XValidation:rule="!has(self.trace) || !has(self.packetsPerSecond) && !has(self.arrivals) && !has(self.bursts)",message="gives the times itself, and cannot go with packetsPerSecond, arrivals or bursts",fieldPath=".trace"
// +kubebuilder:validation:XValidation:rule="!has(self.trace) || !has(self.payloadBytes) || self.payloadBytes >= 3",message="must be at least 3 with a trace",fieldPath=".payloadBytes"
type Source struct {
	Who `json:",inline"`

	// Pick says which of the Terminals count keeps. Random draws them from the seed. Absent, it is First.
	// +optional
	Pick Pick `json:"pick,omitempty"`

	// Cell, when true, sends the stream from the cellular network. It needs protocol CellularAssisted.
	// +optional
	Cell *bool `json:"cell,omitempty"`

	// PacketsPerSecond is the rate of each stream, within a burst if it has bursts. Absent, it is 10.
	// +optional
	// +kubebuilder:validation:Minimum=0.0001
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=10000
	PacketsPerSecond *float64 `json:"packetsPerSecond,omitempty"`

	// Arrivals space the packets evenly, or with Poisson by exponential times drawn from the seed. Absent, it is Constant.
	// +optional
	Arrivals Arrivals `json:"arrivals,omitempty"`

	// Bursts make each stream send and keep silent by turns.
	// +optional
	Bursts *Bursts `json:"bursts,omitempty"`

	// Trace sends what a table lists, once. Its times count from start, and a large size is split into packets.
	// +optional
	Trace *SourceTrace `json:"trace,omitempty"`

	// PayloadBytes is the size of each UDP payload: at most 1472, or 1452 for an IPv6 group. Absent, it is 512.
	// With a trace it is the largest payload, and absent it is that limit.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1472
	PayloadBytes *int32 `json:"payloadBytes,omitempty"`

	// Start is when the stream begins, from the session's start. Absent, it is at once.
	// +optional
	Start *params.Duration `json:"start,omitempty"`

	// Stop is the time from which no more is sent. Absent, the stream runs to the end.
	// +optional
	Stop *params.Duration `json:"stop,omitempty"`
}

// Expectation bounds one result.
// +kubebuilder:validation:XValidation:rule="has(self.min) ? !has(self.max) || self.min <= self.max : has(self.max)",message="needs min, max, or both with min not above max"
type Expectation struct {
	// Metric names a figure of status.results, as drops.REASON or missed.CAUSE one of its counts of losses,
	// or as counters.NAME one of the protocol's own counters.
	Metric results.Metric `json:"metric"`

	// Min is the lowest value that passes. Only a check's number can have a bound below 0.
	// +optional
	Min *float64 `json:"min,omitempty"`

	// Max is the highest value that passes.
	// +optional
	Max *float64 `json:"max,omitempty"`
}

// MulticastSession is one multicast group on a topology: its protocol, members, traffic and expected results.
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=mcast,categories=hoplab
// +kubebuilder:printcolumn:name="Topology",type=string,JSONPath=`.spec.topology`,priority=1
// +kubebuilder:printcolumn:name="Group",type=string,JSONPath=`.spec.group`,priority=1
// +kubebuilder:printcolumn:name="Protocol",type=string,JSONPath=`.spec.protocol`
// +kubebuilder:printcolumn:name="Phase",type=string,JSONPath=`.status.phase`
// +kubebuilder:printcolumn:name="Gateways",type=string,JSONPath=`.status.cellular.gateways`
// +kubebuilder:printcolumn:name="Delivery",type=number,JSONPath=`.status.results.deliveryRatio`
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type MulticastSession struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec describes the group, its traffic, and what the results should be.
	// +required
	Spec MulticastSessionSpec `json:"spec"`

	// Status is what was last observed.
	// +optional
	// +kubebuilder:default={observedGeneration:-1}
	Status MulticastSessionStatus `json:"status,omitzero"`
}

// MulticastSessionList is a list of MulticastSession.
// +kubebuilder:object:root=true
type MulticastSessionList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []MulticastSession `json:"items"`
}
