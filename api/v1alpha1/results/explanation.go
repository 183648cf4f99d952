package results

import (
	"cmp"
	"slices"
)

// Cause is why a member missed a packet. docs/diagnosis.md says how each is established.
type Cause string

// The causes.
const (
	NoPath        Cause = "noPath"
	NotJoined     Cause = "notJoined"
	TreeBroken    Cause = "treeBroken"
	Collision     Cause = "collision"
	QueueOverflow Cause = "queueOverflow"
	EmulatorLate  Cause = "emulatorLate"
	LinkLoss      Cause = "linkLoss"
	HopLimit      Cause = "hopLimit"
	TooLarge      Cause = "tooLarge"
	InFlight      Cause = "inFlight"
	NotForwarded  Cause = "notForwarded"
	Fading        Cause = "fading"
	Obstacle      Cause = "obstacle"
	Altered       Cause = "altered"
	TooLate       Cause = "tooLate"
	RadioDown     Cause = "radioDown"
)

// Causes lists every cause.
func Causes() []Cause {
	return []Cause{NoPath, NotJoined, TreeBroken, Collision, QueueOverflow, EmulatorLate, LinkLoss, HopLimit, TooLarge, InFlight, NotForwarded, Fading, Obstacle, Altered, TooLate, RadioDown}
}

var phrases = map[Cause]string{
	NoPath:        "no path existed",
	NotJoined:     "not yet joined to the tree",
	TreeBroken:    "tree broken",
	Collision:     "collision",
	QueueOverflow: "queue overflow",
	EmulatorLate:  "emulator late",
	LinkLoss:      "lossy link",
	HopLimit:      "hop limit reached",
	TooLarge:      "packet too large",
	InFlight:      "still on its way",
	NotForwarded:  "protocol chose not to forward",
	Fading:        "signal faded",
	Obstacle:      "walls cut every path",
	Altered:       "bytes altered on the way",
	RadioDown:     "radio0 down, or its MTU too small",
	TooLate:       "took over a minute",
}

// Phrase is the cause in words, such as "tree broken".
func (c Cause) Phrase() string { return cmp.Or(phrases[c], string(c)) }

// BestDeliveryRatio is the name of that metric.
const BestDeliveryRatio Metric = "bestDeliveryRatio"

// Explanation says why deliveries were missed. It is absent unless the run was explained.
type Explanation struct {
	// BestDeliveryRatio is the delivery ratio that the connectivity allowed. It is never below deliveryRatio.
	// +optional
	BestDeliveryRatio *float64 `json:"bestDeliveryRatio,omitempty"`
	// PathStretch is the mean, over deliveries, of the hops that the packet took ÷ the fewest that it could have taken.
	// Only a protocol that uses wires has it, and only when the causes of loss are found.
	// +optional
	PathStretch *float64 `json:"pathStretch,omitempty"`
	// Missed counts missed deliveries by cause. The counts add up to expected − delivered.
	// +optional
	Missed map[Cause]int64 `json:"missed,omitempty"`
}

// Explained reports whether the explanation is present.
func (e *Explanation) Explained() bool { return e.BestDeliveryRatio != nil }

// Leading lists the causes that cost any delivery, the costliest first.
func (e *Explanation) Leading() []Cause {
	causes := slices.DeleteFunc(Causes(), func(c Cause) bool { return e.Missed[c] == 0 })
	slices.SortStableFunc(causes, func(a, b Cause) int { return cmp.Compare(e.Missed[b], e.Missed[a]) })
	return causes
}
