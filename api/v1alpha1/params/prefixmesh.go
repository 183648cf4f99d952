package params

import (
	"net/netip"
	"strings"
	"time"
)

// The values of PrefixMesh's tree and upstreamSelection, and of a GroupFilter's direction.
const (
	TreeSteiner      = "Steiner"
	TreeShortestPath = "ShortestPath"

	SelectDistance  = "Distance"
	SelectStability = "Stability"
	SelectDelay     = "Delay"

	DirectionIn  = "In"
	DirectionOut = "Out"
)

// PrefixMesh holds the parameters of prefix-continuity mesh multicast.
// +kubebuilder:validation:XValidation:rule="duration(self.neighbourLifetime) > duration(self.advertisementInterval)",message="neighbourLifetime must be longer than advertisementInterval"
// +kubebuilder:validation:XValidation:rule="duration(self.forwardingTimeout) > duration(self.refreshInterval)",message="forwardingTimeout must be longer than refreshInterval"
// +kubebuilder:validation:XValidation:rule="duration(self.forwardingTimeout) > duration(self.advertisementInterval)",message="forwardingTimeout must be longer than advertisementInterval"
// +kubebuilder:validation:XValidation:rule="duration(self.refreshInterval) > duration(self.replyDelay)",message="refreshInterval must be longer than replyDelay"
type PrefixMesh struct {
	// Continuity keeps each gateway's advertisements, and each tree, within one prefix, so that traffic between
	// prefixes takes the wires. Without it both cover the whole mesh.
	// +optional
	// +kubebuilder:default=true
	Continuity bool `json:"continuity"`

	// Tree is how a source in the mesh reaches members: Steiner is the paper's Algorithm 1.
	// +optional
	// +kubebuilder:default=Steiner
	// +kubebuilder:validation:Enum=Steiner;ShortestPath
	Tree string `json:"tree"`

	// UpstreamSelection is how a mesh node chooses its way to a gateway. Distance takes the nearest gateway.
	// Stability keeps its prefix while it can, by the fewest hops; Delay does so by the quickest neighbour.
	// +optional
	// +kubebuilder:default=Distance
	// +kubebuilder:validation:Enum=Distance;Stability;Delay
	UpstreamSelection string `json:"upstreamSelection"`

	// BootstrapWait is how long a node with no prefix gathers advertisements before it chooses. Distance never waits.
	// The draft's slow start is 3s.
	// +optional
	// +kubebuilder:default="0s"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1m')",message="must be at most 1m"
	BootstrapWait Duration `json:"bootstrapWait"`

	// AdvertisementInterval is the time between a gateway's GW_INFO messages.
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	AdvertisementInterval Duration `json:"advertisementInterval"`

	// NeighbourLifetime is how long a neighbour's GW_INFO holds.
	// +optional
	// +kubebuilder:default="6s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('5h')",message="must be from 100ms to 5h"
	NeighbourLifetime Duration `json:"neighbourLifetime"`

	// RefreshInterval is the time between a source's MCAST_RREQ floods, while it has packets to send.
	// +optional
	// +kubebuilder:default="3s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	RefreshInterval Duration `json:"refreshInterval"`

	// ForwardingTimeout is how long an MCAST_RREP makes a node a forwarder.
	// +optional
	// +kubebuilder:default="9s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('5h')",message="must be from 100ms to 5h"
	ForwardingTimeout Duration `json:"forwardingTimeout"`

	// ReplyDelay is how long a root waits for better routes before its MCAST_RREP, unless its parents keep changing.
	// It is an addition to the paper.
	// +optional
	// +kubebuilder:default="100ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	ReplyDelay Duration `json:"replyDelay"`

	// TreeWait is how long a source with no tree holds its first packets while one forms. It is an addition to the paper.
	// +optional
	// +kubebuilder:default="300ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('10s')",message="must be at most 10s"
	TreeWait Duration `json:"treeWait"`

	// Prune makes a node tell its parent when it leaves a tree. The paper has no such message: forwarders time out.
	// +optional
	// +kubebuilder:default=false
	Prune bool `json:"prune"`

	// Jitter is the longest random wait before a node passes on a broadcast.
	// +optional
	// +kubebuilder:default="10ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	Jitter Duration `json:"jitter"`

	// TTL is how many hops a packet may travel, on the air and on wires together.
	// +optional
	// +kubebuilder:default=255
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=255
	TTL int32 `json:"ttl"`

	// GroupFilters say which groups may cross which gateways. A group must pass every filter that applies.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=64
	GroupFilters []GroupFilter `json:"groupFilters,omitempty"`

	// Membership tunes IGMP or MLD.
	// +optional
	// +kubebuilder:default={}
	Membership PrefixMeshMembership `json:"membership"`

	// PIM tunes PIM-SM on the wires.
	// +optional
	// +kubebuilder:default={}
	PIM PIM `json:"pim"`
	// CrowdControl spreads requests and replies out in a crowd. It is an addition to the paper. Absent, it is true.
	// +optional
	CrowdControl *bool `json:"crowdControl,omitempty"`
	// LocalRepair moves a node to another parent as soon as a frame to its own fails.
	// It is an addition to the paper. Absent, it is true.
	// +optional
	LocalRepair *bool `json:"localRepair,omitempty"`
	// PromptQueries makes a gateway answer a join with a query, so that a new MIG need not wait for one.
	// It is an addition to the paper. Absent, it is false.
	// +optional
	PromptQueries *bool `json:"promptQueries,omitempty"`
}

// GroupFilter keeps groups from crossing gateways, between the wires and the mesh.
// +kubebuilder:validation:XValidation:rule="has(self.allow) || has(self.deny)",message="needs allow or deny"
type GroupFilter struct {
	// Gateways names the Terminals that apply the filter. Absent, every gateway does.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:MaxLength=63
	Gateways []string `json:"gateways,omitempty"`

	// Allow lists the only groups that pass, as addresses or ranges such as ff05::/16. Absent, all do.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MaxLength=49
	Allow []string `json:"allow,omitempty"`

	// Deny lists groups that do not pass, even if allowed.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MaxLength=49
	Deny []string `json:"deny,omitempty"`

	// Direction limits the filter to traffic going In to the mesh or Out of it. Absent, it applies to both.
	// +optional
	// +kubebuilder:validation:Enum=In;Out
	Direction string `json:"direction,omitempty"`
}

// PrefixMeshMembership holds the timers of IGMP and MLD.
// +kubebuilder:validation:XValidation:rule="!has(self.queryResponse) || duration(self.airQueryInterval) > duration(self.queryResponse)",message="airQueryInterval must be longer than queryResponse"
// +kubebuilder:validation:XValidation:rule="!has(self.queryResponse) || duration(self.wireQueryInterval) > duration(self.queryResponse)",message="wireQueryInterval must be longer than queryResponse"
type PrefixMeshMembership struct {
	// AirQueryInterval is the time between queries on the air, by which hosts also notice that they have moved.
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	AirQueryInterval Duration `json:"airQueryInterval"`

	// WireQueryInterval is the time between queries on a wire to a host.
	// +optional
	// +kubebuilder:default="125s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	WireQueryInterval Duration `json:"wireQueryInterval"`

	// QueryResponse is the longest that a host or a MIG waits to answer a query.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1m')",message="must be from 100ms to 1m"
	QueryResponse Duration `json:"queryResponse"`

	// LastMemberInterval is the time between the queries that follow a leave.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1m')",message="must be from 100ms to 1m"
	LastMemberInterval Duration `json:"lastMemberInterval"`

	// UnsolicitedInterval is the longest wait before a join or a leave is repeated.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1m')",message="must be from 100ms to 1m"
	UnsolicitedInterval Duration `json:"unsolicitedInterval"`

	// Robustness is how many times a join or a leave is sent, and how many queries may go unanswered.
	// +optional
	// +kubebuilder:default=3
	// +kubebuilder:validation:Minimum=2
	// +kubebuilder:validation:Maximum=7
	Robustness int32 `json:"robustness"`
}

// PIM holds the parameters of PIM-SM. The timers' defaults are those of RFC 7761.
// +kubebuilder:validation:XValidation:rule="!has(self.registerProbe) || duration(self.registerSuppression) > duration(self.registerProbe) + duration(self.registerProbe)",message="registerSuppression must be more than twice registerProbe"
type PIM struct {
	// RendezvousPoint names the Terminal at the root of the shared tree. Absent, it is the Router with the most wires
	// or, if there is no Router, the Gateway with the most.
	// +optional
	// +kubebuilder:validation:MaxLength=63
	RendezvousPoint string `json:"rendezvousPoint,omitempty"`

	// SPTSwitchover makes a router with members join a source's own tree at its first packet.
	// +optional
	// +kubebuilder:default=true
	SPTSwitchover bool `json:"sptSwitchover"`

	// HelloInterval is the time between Hellos. Each holds for 3.5 times as long.
	// +optional
	// +kubebuilder:default="30s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s') && duration(self) <= duration('5h')",message="must be from 1s to 5h"
	HelloInterval Duration `json:"helloInterval"`

	// JoinPruneInterval is the time between periodic Join/Prune messages. Each holds for 3.5 times as long.
	// +optional
	// +kubebuilder:default="60s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s') && duration(self) <= duration('5h')",message="must be from 1s to 5h"
	JoinPruneInterval Duration `json:"joinPruneInterval"`

	// Keepalive is how long a router remembers a silent source.
	// +optional
	// +kubebuilder:default="210s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s') && duration(self) <= duration('5h')",message="must be from 1s to 5h"
	Keepalive Duration `json:"keepalive"`

	// RegisterSuppression is the mean time for which a Register-Stop holds.
	// +optional
	// +kubebuilder:default="60s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s') && duration(self) <= duration('5h')",message="must be from 1s to 5h"
	RegisterSuppression Duration `json:"registerSuppression"`

	// RegisterProbe is how long before the end of that time a Null-Register is sent.
	// +optional
	// +kubebuilder:default="5s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	RegisterProbe Duration `json:"registerProbe"`
}

// DefaultPrefixMesh is what an absent block means.
func DefaultPrefixMesh() PrefixMesh {
	return PrefixMesh{
		Continuity: true, Tree: TreeSteiner, UpstreamSelection: SelectDistance,
		AdvertisementInterval: Span(2 * time.Second), NeighbourLifetime: Span(6 * time.Second),
		RefreshInterval: Span(3 * time.Second), ForwardingTimeout: Span(9 * time.Second),
		ReplyDelay: Span(100 * time.Millisecond), TreeWait: Span(300 * time.Millisecond), Jitter: Span(10 * time.Millisecond), TTL: 255,
		Membership: PrefixMeshMembership{
			AirQueryInterval: Span(2 * time.Second), WireQueryInterval: Span(125 * time.Second), QueryResponse: Span(time.Second),
			LastMemberInterval: Span(time.Second), UnsolicitedInterval: Span(time.Second), Robustness: 3,
		},
		PIM: PIM{
			SPTSwitchover: true, HelloInterval: Span(30 * time.Second), JoinPruneInterval: Span(60 * time.Second),
			Keepalive: Span(210 * time.Second), RegisterSuppression: Span(60 * time.Second), RegisterProbe: Span(5 * time.Second),
		},
	}
}

// TerminalNames lists the Terminals that the block names. A nil block names none.
func (p *PrefixMesh) TerminalNames() (names []string) {
	if p == nil {
		return nil
	}
	if p.PIM.RendezvousPoint != "" {
		names = append(names, p.PIM.RendezvousPoint)
	}
	for _, filter := range p.GroupFilters {
		names = append(names, filter.Gateways...)
	}
	return names
}

// ParseGroups reads an entry of a GroupFilter's allow or deny.
func ParseGroups(text string) (groups netip.Prefix, ok bool) {
	if strings.Contains(text, "/") {
		groups, _ = netip.ParsePrefix(text)
	} else if group, err := netip.ParseAddr(text); err == nil {
		groups = netip.PrefixFrom(group, group.BitLen())
	}
	return groups, groups.IsValid() && groups.Masked().Addr().IsMulticast()
}
