package experiment

import (
	"math"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// warnOfWrappingNumbers notes a source with more packets on one slow link than their 16-bit numbers can tell apart.
// An old packet is then taken for a new one, by protocols and by the measurement.
func (p *preparation) warnOfWrappingNumbers(lab *Lab) {
	var longest time.Duration
	for _, link := range lab.Scenario.Topology.Links {
		longest = max(longest, link.Delay)
	}
	for _, wire := range lab.Scenario.Topology.Wires {
		longest = max(longest, wire.Delay)
	}
	for i, session := range lab.Scenario.Sessions {
		for _, source := range session.Sources {
			if underWay := source.PacketsPerSecond * longest.Seconds(); underWay > math.MaxUint16 {
				p.Warnings.Invalid(resolve.Ref(v1alpha1.KindMulticastSession, lab.Sessions[i]), "spec.sources",
					"%.0f packets of one source can be on a link with a delay of %v, and only 65,536 can be told apart, so deliveries and delays may be wrong", underWay, longest)
				break
			}
		}
	}
}
