package experiment

import (
	"fmt"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/world/radio"
)

// warnOfChannelDefaults is for one who takes a channel's radio to list only how it differs from the main one.
// A sweep that sets one field of a channel with no radio makes the same mistake.
func (p *preparation) warnOfChannelDefaults(lab *Lab) {
	main := lab.Scenario.Topology.Radio.WithDefaults()
	for i, channel := range lab.Topology.Spec.Channels {
		if channel.Radio == nil {
			continue
		}
		own := lab.Scenario.Topology.Channels[i].Radio.WithDefaults()
		var defaults []string
		if channel.Radio.Standard == "" && own.Standard != main.Standard {
			defaults = append(defaults, fmt.Sprint("standard: ", own.Standard))
		}
		if channel.Radio.Propagation == "" && own.Standard != radio.Ideal && own.Propagation != main.Propagation {
			defaults = append(defaults, fmt.Sprint("propagation: ", own.Propagation))
		}
		if channel.Radio.Range == 0 && !own.ErrorLimited && own.Range != main.Range {
			defaults = append(defaults, fmt.Sprint("range: ", own.Range))
		}
		if len(defaults) > 0 {
			p.Warnings.Invalid(resolve.Ref(v1alpha1.KindRadioTopology, lab.Topology), fmt.Sprintf("spec.channels[%d].radio", i),
				"takes only energy from spec.radio, and so has {%s}; write what you want", strings.Join(defaults, ", "))
		}
	}
}

// warnOfLevelledRanges notes the first terminal whose own range replaces different ones, as of an access radio and a backhaul.
func (p *preparation) warnOfLevelledRanges(lab *Lab) {
	topology := &lab.Scenario.Topology
	for _, terminal := range topology.Terminals {
		if terminal.Range == 0 {
			continue
		}
		first := topology.Channel(terminal.Radios()[0])
		for _, id := range terminal.Radios()[1:] {
			other := topology.Channel(id)
			if first.Radio.WithDefaults().Range != other.Radio.WithDefaults().Range {
				p.Warnings.Invalid(resolve.Ref(v1alpha1.KindRadioTopology, lab.Topology), "spec.channels",
					"%s and %s have different ranges, but %s reaches %g m on both, since it has a range of its own", first.Name, other.Name, terminal.Name, terminal.Range)
				return
			}
		}
	}
}
