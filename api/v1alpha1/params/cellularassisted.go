package params

import "time"

// CellularAssisted holds the parameters of Hauge's protocol and of the cell that assists it.
// Names in capitals are those of the paper's section 5.7.
type CellularAssisted struct {
	// MZoneRadius fixes the reach of the cell's multicast channel, in metres, and forces the assisted mode.
	// With 0 the network chooses.
	// +optional
	// +kubebuilder:default=0
	// +kubebuilder:validation:Minimum=0
	MZoneRadius float64 `json:"mzoneRadius"`

	// PowerExponent makes a channel that reaches r, in a cell of radius R, cost (r/R) to this power.
	// +optional
	// +kubebuilder:default=4
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=8
	PowerExponent float64 `json:"powerExponent"`

	// PowerBudget is the most power that the network may choose to spend, with the cell's other sessions counted in;
	// 1 covers the whole cell.
	// +optional
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1000
	PowerBudget float64 `json:"powerBudget"`

	// LossWeight prices lost packets in cell power. The network picks the plan with the least sum of
	// power and weighted loss, so a larger weight buys delivery with power.
	// +optional
	// +kubebuilder:default=3
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +kubebuilder:validation:Maximum=1000
	LossWeight float64 `json:"lossWeight"`

	// UnicastFallback gives a channel of its own, within the budget, to a member that no tree reaches.
	// +optional
	// +kubebuilder:default=false
	UnicastFallback bool `json:"unicastFallback"`

	// PositionError is the most, in metres, by which one fix of a terminal's position is wrong.
	// +optional
	// +kubebuilder:default=10
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1000
	PositionError float64 `json:"positionError"`

	// Anticipation is how far ahead the network projects movement, to replace a gateway and connect a member
	// before they leave the MZONE. With 0s a gateway stays until it has been outside for gatewayHysteresis.
	// +optional
	// +kubebuilder:default="4s"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1m')",message="must be at most 1m"
	Anticipation Duration `json:"anticipation"`

	// GatewayHysteresis (MGTW_HYSTERESIS) is how long a member must be inside the MZONE to become a potential
	// gateway, and how long a gateway may be outside it.
	// +optional
	// +kubebuilder:default="15s"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('10m')",message="must be at most 10m"
	GatewayHysteresis Duration `json:"gatewayHysteresis"`

	// MembershipInterval is how often the network asks terminals, by IGMP or MLD, whether they are members.
	// +optional
	// +kubebuilder:default="10s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s') && duration(self) <= duration('1h')",message="must be from 1s to 1h"
	MembershipInterval Duration `json:"membershipInterval"`

	// CellDelay is how long a packet takes between a terminal and the cellular network, each way.
	// +optional
	// +kubebuilder:default="20ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('5s')",message="must be at most 5s"
	CellDelay Duration `json:"cellDelay"`

	// Jitter is the longest random wait before a terminal forwards data. Signalling waits up to half of it.
	// +optional
	// +kubebuilder:default="10ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	Jitter Duration `json:"jitter"`

	// GatewayJitter is the same for gateways, which all get a packet from the cell at one instant.
	// +optional
	// +kubebuilder:default="40ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	GatewayJitter Duration `json:"gatewayJitter"`

	// CrowdedNeighbours is the mean number of neighbours above which the network tells terminals to thin their
	// floods, which would otherwise jam the air. With 0 it never does.
	// +optional
	// +kubebuilder:default=40
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100000
	CrowdedNeighbours int32 `json:"crowdedNeighbours"`

	// KeepAliveInterval is how often a gateway tells its tree that the sources are silent.
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('10m')",message="must be from 100ms to 10m"
	KeepAliveInterval Duration `json:"keepAliveInterval"`

	// HeartBeat (HEART_BEAT_FREQ) is the time between packets that the timers assume. With 0s it is that of
	// the fastest declared source, or 200ms if none is declared. See also boundedHeartBeat.
	// +optional
	// +kubebuilder:default="0s"
	// +kubebuilder:validation:XValidation:rule="duration(self) == duration('0s') || duration(self) >= duration('1ms') && duration(self) <= duration('1m')",message="must be 0s, or from 1ms to 1m"
	HeartBeat Duration `json:"heartBeat"`

	// LinkTraversalTime (LINK_TRAVERSAL_TIME) is the time that a packet is taken to need for one hop.
	// +optional
	// +kubebuilder:default="10ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('10s')",message="must be at most 10s"
	LinkTraversalTime Duration `json:"linkTraversalTime"`

	// MQueryTimeout (MQUERY_TIMEOUT) is how long a gateway waits for an answer to MQuery.
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('10m')",message="must be from 10ms to 10m"
	MQueryTimeout Duration `json:"mqueryTimeout"`

	// MConnTimeout (MCONN_TIMEOUT) is how long a member waits for an answer to MConn.
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('10m')",message="must be from 10ms to 10m"
	MConnTimeout Duration `json:"mconnTimeout"`

	// MRepairTimeout (MREPAIR_TIMEOUT) is how long a terminal waits for an answer to MRepair.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('10m')",message="must be from 10ms to 10m"
	MRepairTimeout Duration `json:"mrepairTimeout"`

	// BestRouteDelay (BEST_ROUTE_DELAY) is how long a terminal waits for a better path before it replies.
	// +optional
	// +kubebuilder:default="20ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('10s')",message="must be at most 10s"
	BestRouteDelay Duration `json:"bestRouteDelay"`

	// NoMemberDelay (NO_MEMBER_DELAY) is the further wait at a non-member, which favours paths through members.
	// +optional
	// +kubebuilder:default="10ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('10s')",message="must be at most 10s"
	NoMemberDelay Duration `json:"noMemberDelay"`

	// ReverseRouteLife (REV_ROUTE_LIFE) is how long a temporary routing entry lasts.
	// +optional
	// +kubebuilder:default="5s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('10m')",message="must be from 100ms to 10m"
	ReverseRouteLife Duration `json:"reverseRouteLife"`

	// MAckMaxDelay (MACK_MAX_DELAY) is the time between a leaf's MAcks. With 0s it is 30 heartBeats.
	// +optional
	// +kubebuilder:default="0s"
	// +kubebuilder:validation:XValidation:rule="duration(self) == duration('0s') || duration(self) >= duration('10ms') && duration(self) <= duration('1h')",message="must be 0s, or from 10ms to 1h"
	MAckMaxDelay Duration `json:"mackMaxDelay"`

	// PassiveAckExpire (PASSIVE_ACK_EXPIRE) is how long a silent downlink is kept. With 0s it is 3 mackMaxDelays.
	// +optional
	// +kubebuilder:default="0s"
	// +kubebuilder:validation:XValidation:rule="duration(self) == duration('0s') || duration(self) >= duration('10ms') && duration(self) <= duration('1h')",message="must be 0s, or from 10ms to 1h"
	PassiveAckExpire Duration `json:"passiveAckExpire"`

	// NoDataTimeout (NO_DATA_TIMEOUT) is the silence after which the uplink counts as broken, before one
	// linkTraversalTime is added for each hop from the gateway. With 0s it is 6 heartBeats.
	// +optional
	// +kubebuilder:default="0s"
	// +kubebuilder:validation:XValidation:rule="duration(self) == duration('0s') || duration(self) >= duration('10ms') && duration(self) <= duration('1h')",message="must be 0s, or from 10ms to 1h"
	NoDataTimeout Duration `json:"noDataTimeout"`

	// UplinkRepairTimeout (UPLINK_REPAIR) is how long a terminal leaves a repair to one above it, before two
	// linkTraversalTimes are added for each hop in the MRepair. With 0s it is mrepairTimeout and 1s.
	// +optional
	// +kubebuilder:default="0s"
	// +kubebuilder:validation:XValidation:rule="duration(self) == duration('0s') || duration(self) >= duration('10ms') && duration(self) <= duration('1h')",message="must be 0s, or from 10ms to 1h"
	UplinkRepairTimeout Duration `json:"uplinkRepairTimeout"`

	// RefreshDelay (REFRESH_DELAY), times the TTL left in a refreshing MQuery, gives MQUERY_REFRESH.
	// +optional
	// +kubebuilder:default="500ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('10ms') && duration(self) <= duration('1m')",message="must be from 10ms to 1m"
	RefreshDelay Duration `json:"refreshDelay"`

	// MQueryRefresh (MQUERY_REFRESH) is how long a downlink has to renew itself in a refresh.
	// With 0s it follows from refreshDelay.
	// +optional
	// +kubebuilder:default="0s"
	// +kubebuilder:validation:XValidation:rule="duration(self) == duration('0s') || duration(self) >= duration('10ms') && duration(self) <= duration('1h')",message="must be 0s, or from 10ms to 1h"
	MQueryRefresh Duration `json:"mqueryRefresh"`

	// RefreshGatewayDelay (REFRESH_GTW_DELAY) is how long a dismissed gateway goes on forwarding.
	// +optional
	// +kubebuilder:default="500ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1m')",message="must be at most 1m"
	RefreshGatewayDelay Duration `json:"refreshGatewayDelay"`

	// NOHReportInterval (NOH_REPORT_FREQ) is how often a member repeats Inf_NOH while its path is long.
	// +optional
	// +kubebuilder:default="5s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	NOHReportInterval Duration `json:"nohReportInterval"`

	// MQueryTTL (MQUERY_TTL) is how many hops an MQuery travels.
	// +optional
	// +kubebuilder:default=8
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=254
	MQueryTTL int32 `json:"mqueryTTL"`

	// MConnTTL (MCONN_TTL) is how many hops an MConn travels.
	// +optional
	// +kubebuilder:default=3
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=254
	MConnTTL int32 `json:"mconnTTL"`

	// MRepairTTL (MREPAIR_TTL) is how many hops an MRepair travels.
	// +optional
	// +kubebuilder:default=3
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=254
	MRepairTTL int32 `json:"mrepairTTL"`

	// MQueryRetransmit (MQUERY_RETRANSMIT) is how many times an unanswered MQuery is repeated.
	// +optional
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100
	MQueryRetransmit int32 `json:"mqueryRetransmit"`

	// MConnRetransmit (MCONN_RETRANSMIT) is how many times an unanswered MConn is repeated.
	// +optional
	// +kubebuilder:default=2
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100
	MConnRetransmit int32 `json:"mconnRetransmit"`

	// MRepairRetransmit (MREPAIR_RETRANSMIT) is how many times an unanswered MRepair is repeated.
	// +optional
	// +kubebuilder:default=2
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100
	MRepairRetransmit int32 `json:"mrepairRetransmit"`

	// MaxNOH (MAX_NOH) is the most hops from its gateway that a member accepts without sending Inf_NOH.
	// +optional
	// +kubebuilder:default=7
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=255
	MaxNOH int32 `json:"maxNOH"`

	// HysteresisCount (HYSTERESIS_COUNT) is how many packets a member overhears from a better branch before it moves.
	// +optional
	// +kubebuilder:default=6
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1000000
	HysteresisCount int32 `json:"hysteresisCount"`

	// NetworkDiameter (NETWORK_DIAMETER) is the TTL with which data reaches a gateway.
	// +optional
	// +kubebuilder:default=35
	// +kubebuilder:validation:Minimum=2
	// +kubebuilder:validation:Maximum=255
	NetworkDiameter int32 `json:"networkDiameter"`
	// Mode forces how the cell serves the group. Multicast reaches as far as mzoneRadius or, with none, the farthest
	// member. Multicast and Unicast disregard the budget. Absent, the network chooses.
	// +kubebuilder:validation:Enum=Assisted;Multicast;Unicast
	// +optional
	Mode string `json:"mode,omitempty"`
	// KeepAlives lets a tree tell silent sources from a broken link. It is an addition to the paper. Absent, it is true.
	// +optional
	KeepAlives *bool `json:"keepAlives,omitempty"`
	// Overhearing lets a member take a packet from a neighbour that is not its uplink.
	// The paper leaves this open, so asPublished keeps it. Absent, it is true.
	// +optional
	Overhearing *bool `json:"overhearing,omitempty"`
	// LinkRetries has a member that keeps losing packets ask its branch for unicasts, which the link layer retries.
	// It is an addition to the paper. Absent, it is true.
	// +optional
	LinkRetries *bool `json:"linkRetries,omitempty"`
	// LossReports has a member that keeps losing packets tell the network, which then weighs a wider MZONE.
	// The metric counters.lossReports counts the reports. It is an addition to the paper. Absent, it is true.
	// +optional
	LossReports *bool `json:"lossReports,omitempty"`
	// BoundedHeartBeat keeps a heartBeat that follows from the sources between 50ms and 1s.
	// It is an addition to the paper. Absent, it is true.
	// +optional
	BoundedHeartBeat *bool `json:"boundedHeartBeat,omitempty"`
}

// DefaultCellularAssisted is what an absent block means.
func DefaultCellularAssisted() CellularAssisted {
	return CellularAssisted{
		PowerExponent:       4,
		PowerBudget:         1,
		LossWeight:          3,
		PositionError:       10,
		Anticipation:        Span(4 * time.Second),
		GatewayHysteresis:   Span(15 * time.Second),
		MembershipInterval:  Span(10 * time.Second),
		CellDelay:           Span(20 * time.Millisecond),
		Jitter:              Span(10 * time.Millisecond),
		GatewayJitter:       Span(40 * time.Millisecond),
		CrowdedNeighbours:   40,
		KeepAliveInterval:   Span(2 * time.Second),
		LinkTraversalTime:   Span(10 * time.Millisecond),
		MQueryTimeout:       Span(2 * time.Second),
		MConnTimeout:        Span(2 * time.Second),
		MRepairTimeout:      Span(time.Second),
		BestRouteDelay:      Span(20 * time.Millisecond),
		NoMemberDelay:       Span(10 * time.Millisecond),
		ReverseRouteLife:    Span(5 * time.Second),
		RefreshDelay:        Span(500 * time.Millisecond),
		RefreshGatewayDelay: Span(500 * time.Millisecond),
		NOHReportInterval:   Span(5 * time.Second),
		MQueryTTL:           8,
		MConnTTL:            3,
		MRepairTTL:          3,
		MQueryRetransmit:    1,
		MConnRetransmit:     2,
		MRepairRetransmit:   2,
		MaxNOH:              7,
		HysteresisCount:     6,
		NetworkDiameter:     35,
	}
}
