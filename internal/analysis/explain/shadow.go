package explain

import "github.com/hoplab/hoplab/protocol/packet"

// habits say, by slot, whether a terminal broadcasts the packets of a source that come to it.
type habits []habit

type habit uint8

const (
	unknown habit = iota
	silent
	// A terminal that was silent and then broadcast one packet may only have relayed a flood that refreshes a mesh.
	relayedOnce
	relays
)

func (h *habits) learn(t *trail) {
	if short := len(t.visits) - len(*h); short > 0 {
		*h = append(*h, make(habits, short)...)
	}
	for _, arrival := range t.hops[origin:] {
		switch i := slot(arrival.to); {
		case i >= len(t.visits) || arrival.earlier != 0:
		case !t.visits[i].broadcast:
			(*h)[i] = silent
		case (*h)[i] == silent:
			(*h)[i] = relayedOnce
		default:
			(*h)[i] = relays
		}
	}
}

// floods reports whether nearly all the terminals seen so far relay, so that the others may be taken to.
func (h habits) floods() bool {
	var having [relays + 1]int
	for _, habit := range h {
		having[habit]++
	}
	return having[relays] > 0 && having[relays] >= 4*(having[silent]+having[relayedOnce])
}

// shadow gives, by slot, the nearest loss but for which a terminal would have had the packet. A loss
// casts its shadow on the terminal that the frame was for, and on through those that would have broadcast it.
// So the loss of a copy that a bystander would only have overheard is blamed for nothing.
func (h habits) shadow(t *trail) []cause {
	shadow := make([]cause, len(t.visits))
	var frontier []packet.Node
	cast := func(n packet.Node, why cause) {
		if i := slot(n); i < len(shadow) && shadow[i] == none && !t.holds(n) {
			shadow[i], frontier = why, append(frontier, n)
		}
	}
	for _, at := range t.paths.nodes {
		for l := range t.lossesAt(at) {
			switch {
			case l.destination != packet.NoNode:
				cast(l.destination, l.cause)
			case at != l.from:
				cast(at, l.cause)
			case len(t.hops) == origin+1 && l.to == packet.Broadcast: // It never left its source.
				for _, n := range t.paths.nodes {
					cast(n, l.cause)
				}
			case l.to != packet.Broadcast:
				cast(l.to, l.cause)
			default:
				for _, n := range t.paths.neighbours(at) {
					cast(n, l.cause)
				}
			}
		}
	}
	floods := h.floods()
	for ; len(frontier) > 0; frontier = frontier[1:] {
		at := frontier[0]
		if habit := h[slot(at)]; habit == relays || habit == unknown && floods {
			for _, n := range t.paths.neighbours(at) {
				cast(n, shadow[slot(at)])
			}
		}
	}
	return shadow
}
