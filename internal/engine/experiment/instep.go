package experiment

import (
	"cmp"
	"math"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/protocol/packet"
)

// warnOfStreamsInStep notes the first two terminals whose packets all leave at the same instants.
// Each then finds the air idle, so they collide every time, and the loss looks like the protocol's.
func (p *preparation) warnOfStreamsInStep(lab *Lab) {
	type beat struct{ interval, phase time.Duration }
	type stream struct {
		node        packet.Node
		start, stop time.Duration
	}
	longest := map[beat]stream{}
	for i, session := range lab.Scenario.Sessions {
		for _, source := range session.Sources {
			if source.Node == packet.BaseStation || !source.Steady() {
				continue
			}
			interval := time.Duration(float64(time.Second) / source.PacketsPerSecond)
			key := beat{interval, (source.Start % interval).Round(time.Microsecond)}
			this := stream{source.Node, source.Start, min(cmp.Or(source.Stop, math.MaxInt64), cmp.Or(session.Duration, math.MaxInt64))}
			other := longest[key]
			together := other.node != this.node && max(this.start, other.start) < min(this.stop, other.stop)
			if together && lab.Scenario.Topology.Contend(this.node, other.node) {
				p.Warnings.Invalid(resolve.Ref(v1alpha1.KindMulticastSession, lab.Sessions[i]), "spec.sources",
					"%s and %s send at the same instants, so their packets can collide every time; list them in one entry, or shift a start by part of %v",
					lab.Scenario.Topology.Terminal(other.node).Name, lab.Scenario.Topology.Terminal(this.node).Name, interval.Round(time.Microsecond))
				return
			}
			if this.stop-this.start > other.stop-other.start {
				longest[key] = this
			}
		}
	}
}
