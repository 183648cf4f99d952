// Package results holds what a MulticastSession measured. It imports nothing of Kubernetes,
// so both engines fill these types directly.
//
// +kubebuilder:object:generate=true
package results

// Totals are the figures given both for a session and for each of its members.
type Totals struct {
	// PacketsSent counts the packets that sources sent.
	// +optional
	PacketsSent int64 `json:"packetsSent"`
	// Expected is the sum, over packets, of the members at sending time other than the sender.
	// +optional
	Expected int64 `json:"expected"`
	// Delivered counts the expected deliveries that took place.
	// +optional
	Delivered int64 `json:"delivered"`
	// DeliveryRatio is delivered ÷ expected, and 0 when nothing was expected.
	// +optional
	DeliveryRatio float64 `json:"deliveryRatio"`
	// Duplicates counts the times that a packet was handed to a member again.
	// +optional
	Duplicates int64 `json:"duplicates"`
	// MeanDelayMs is the mean time from sending to first delivery, in milliseconds.
	// +optional
	MeanDelayMs float64 `json:"meanDelayMs"`
	// P95DelayMs is the 95th percentile of that time, to within 1%.
	// +optional
	P95DelayMs float64 `json:"p95DelayMs"`
	// DataTransmissions counts data packets put on the ad hoc air, one for each hop.
	// +optional
	DataTransmissions int64 `json:"dataTransmissions"`
	// ControlTransmissions counts control packets put on the ad hoc air, one for each hop.
	// +optional
	ControlTransmissions int64 `json:"controlTransmissions"`
	// RoutingTransmissions is the part of controlTransmissions that unicast routing sent.
	// +optional
	RoutingTransmissions int64 `json:"routingTransmissions"`
	// DataPerDelivered is dataTransmissions ÷ delivered.
	// +optional
	DataPerDelivered float64 `json:"dataPerDelivered"`
	// ControlPerDelivered is controlTransmissions ÷ delivered.
	// +optional
	ControlPerDelivered float64 `json:"controlPerDelivered"`
	// TotalPerDelivered is the sum of dataPerDelivered and controlPerDelivered.
	// +optional
	TotalPerDelivered float64 `json:"totalPerDelivered"`
	// ControlBytesPerDataByte is the IP bytes of control packets, on the air and on wires, ÷ those delivered.
	// +optional
	ControlBytesPerDataByte float64 `json:"controlBytesPerDataByte"`
	// CellularCost is the mean cell power used; 1 is a multicast channel that covers the whole cell.
	// A member's is that of its own channel, plus an equal share of the multicast channel.
	// +optional
	CellularCost float64 `json:"cellularCost"`
	// CellularLoad is the mean cell power with each channel's scaled by its data rate; 1 is 64 kbit/s to the whole cell.
	// +optional
	CellularLoad float64 `json:"cellularLoad,omitempty"`
	// WiredTransmissions counts packets of any kind put on a wire, one for each wire.
	// +optional
	WiredTransmissions int64 `json:"wiredTransmissions"`
	// RoutersWithState is the mean number of terminals that held forwarding state for the group.
	// A member's is the fraction of the time for which it did.
	// +optional
	RoutersWithState float64 `json:"routersWithState"`
	// JoinLatencyMs is the mean time from a join, made after the first packet was sent, to the first delivery.
	// +optional
	JoinLatencyMs float64 `json:"joinLatencyMs"`
	// JoinsNeverServed is the share of those joins after which packets were expected, but none came. The mean leaves them out.
	// +optional
	JoinsNeverServed float64 `json:"joinsNeverServed,omitempty"`
	// LeaveLatencyMs is the mean time from a leave to the last data frame that reached the terminal,
	// over the leaves after which the stream went on without reaching it.
	// +optional
	LeaveLatencyMs float64 `json:"leaveLatencyMs"`
	// Handoffs counts the moves of a member to another access router or prefix.
	// +optional
	Handoffs int64 `json:"handoffs"`
	// HandoffLatencyMs is the mean time from the last delivery before a hand-off to the first after it.
	// +optional
	HandoffLatencyMs float64 `json:"handoffLatencyMs"`
	// HandoffLoss counts the packets that members missed around their hand-offs.
	// +optional
	HandoffLoss int64 `json:"handoffLoss"`
}

// Tree is the shape of the way that packets really took over the air. Each figure is a mean over
// one packet a second, leaving out those that reached nobody.
type Tree struct {
	// TreeSize is the number of terminals that transmitted the packet on the air, or were members that it reached by air.
	// +optional
	TreeSize float64 `json:"treeSize"`
	// Forwarders is the number that transmitted it on the air, its source included.
	// +optional
	Forwarders float64 `json:"forwarders"`
	// TreeDepth is the number of radio hops that it took to reach a member.
	// +optional
	TreeDepth float64 `json:"treeDepth"`
	// TreeNoise is the number of neighbours outside the tree that a terminal in it has.
	// +optional
	TreeNoise float64 `json:"treeNoise"`
}

// Crowding is how forwarding state is spread when sessions share a topology: the number of their trees that a
// terminal with a radio is in, at this session's last sampled packet.
type Crowding struct {
	// MedianTrees is the median over those terminals.
	// +optional
	MedianTrees int64 `json:"medianTrees"`
	// P90Trees is the 90th percentile.
	// +optional
	P90Trees int64 `json:"p90Trees"`
	// MaxTrees is the most that any is in.
	// +optional
	MaxTrees int64 `json:"maxTrees"`
}

// Member is what one terminal sent, received and transmitted.
type Member struct {
	// Name is the Terminal's name.
	Name        string `json:"name"`
	Totals      `json:",inline"`
	Quality     `json:",inline"`
	Explanation `json:",inline"`
	RadioUse    `json:",inline"`
}

// Results are the figures of one run.
type Results struct {
	Totals      `json:",inline"`
	Quality     `json:",inline"`
	Tree        `json:",inline"`
	Crowding    `json:",inline"`
	Explanation `json:",inline"`
	// DelayPercentilesMs is the distribution of delay: the least, the 1st to the 99th percentile, and the greatest, each to within 1%.
	// +optional
	// +listType=atomic
	DelayPercentilesMs []float64 `json:"delayPercentilesMs,omitempty"`
	RadioUse           `json:",inline"`
	// Drops counts lost frames by reason. A broadcast frame counts once for each receiver that lost it.
	// +optional
	Drops map[string]int64 `json:"drops,omitempty"`
	// Channels has each radio channel's part, by name, if the topology has several.
	// +optional
	Channels map[string]Channel `json:"channels,omitempty"`
	// Counters are the protocol's own figures, summed over its terminals.
	// +optional
	Counters map[string]int64 `json:"counters,omitempty"`
	// Checks has the numbers that were found in the checks' output, by check and name. Each is the mean over the check's terminals.
	// +optional
	Checks map[string]Numbers `json:"checks,omitempty"`
	// Crashes counts the times that your containers ended with an error.
	// +optional
	Crashes *int64 `json:"crashes,omitempty"`
	// Steering is absent unless the lab was changed while it ran.
	// +optional
	Steering Steering `json:"steering,omitzero"`
	// ChecksOnly says that the session has no group, and so none of the figures of multicast.
	// +optional
	ChecksOnly bool `json:"checksOnly,omitempty"`
	// Estimates has each metric's exact mean and its interval, if these are the results of several seeds.
	// The other fields then hold the means too, with each count rounded to a whole number.
	// +optional
	Estimates map[Metric]Estimate `json:"estimates,omitempty"`
	// Distributions summarise the values that the protocol recorded.
	// +optional
	Distributions map[string]Distribution `json:"distributions,omitempty"`
	// Unmeasured names the metrics that have no value, each with the reason. Their figures meet no bound.
	// +optional
	Unmeasured map[Metric]string `json:"unmeasured,omitempty"`
	// Members has an entry for each terminal that was ever a member.
	// +optional
	// +listType=atomic
	Members []Member `json:"members,omitempty"`
	// Relays has an entry for each other terminal that transmitted, or that drew energy.
	// +optional
	// +listType=atomic
	Relays []Relay `json:"relays,omitempty"`
}
