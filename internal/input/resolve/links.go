package resolve

import (
	"cmp"
	"fmt"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/packet"
)

func (s *scope) links() []radio.Link {
	var links []radio.Link
	taken := linkTimes{}
	for i, spec := range s.topology.Spec.Links {
		field, before := fmt.Sprintf("spec.links[%d]", i), len(s.problems)
		pair := s.pair(field+".between", spec.Between)
		link := radio.Link{
			A: pair[0], B: pair[1], Down: ptr.Deref(spec.Down, false), OneWay: ptr.Deref(spec.OneWay, false),
			Loss: ptr.Deref(spec.Loss, 0), Delay: orZero(spec.Delay), At: orZero(spec.At), Until: orZero(spec.Until),
		}
		if spec.Channel != "" {
			link.Channel = s.channel(s.object, field+".channel", spec.Channel)
		}
		if len(s.problems) > before {
			continue
		}
		first, clashes := taken.add(i, link)
		if clashes {
			s.problems.Invalid(s.object, field+".between", "names the same pair as spec.links[%d], for some of the same time; "+
				"an entry holds from at to until, and both ways unless it has oneWay: true", first)
			continue
		}
		links = append(links, link)
	}
	// The later of two holds, so one that names a channel wins there.
	slices.SortStableFunc(links, func(a, b radio.Link) int { return cmp.Compare(a.Channel, b.Channel) })
	return links
}

// linkTimes has the entries so far for each direction of each pair.
type linkTimes map[direction][]numberedLink

type direction struct{ from, to packet.Node }

type numberedLink struct {
	radio.Link
	index int
}

// add notes an entry, unless it clashes with an earlier one.
func (t linkTimes) add(index int, link radio.Link) (first int, clashes bool) {
	directions := []direction{{link.A, link.B}, {link.B, link.A}}
	if link.OneWay {
		directions = directions[:1]
	}
	for _, d := range directions {
		for _, other := range t[d] {
			if other.Channel == link.Channel && (other.HoldsAt(link.At) || link.HoldsAt(other.At)) {
				return other.index, true
			}
		}
	}
	for _, d := range directions {
		t[d] = append(t[d], numberedLink{link, index})
	}
	return 0, false
}
