package testbed

import (
	"slices"

	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// addChannels gives each terminal two or three of three channels. Any two then share one, so all links stay as they were.
// With apart, some have only one, and reach others in range only through a relay.
func (w *World) addChannels(apart bool) {
	topology := &w.Topology
	topology.Channels = []scenario.Channel{{Name: "second", Radio: topology.Radio}, {Name: "third", Radio: topology.Radio}}
	fewest := 2
	if apart {
		fewest = 1
	}
	for i := range topology.Terminals {
		t := &topology.Terminals[i]
		isWired := func(wire wired.Wire) bool { return wire.A == t.Node || wire.B == t.Node }
		if t.Role == wired.Router || t.Role == wired.Host && slices.ContainsFunc(topology.Wires, isWired) {
			continue
		}
		radios := fewest + w.Rand.IntN(4-fewest)
		for _, index := range w.Rand.Perm(3)[:radios] {
			t.Channels = append(t.Channels, packet.MainChannel+packet.Channel(index))
		}
	}
}

// spreadOverChannels keeps terminals apart only for a protocol that finds its neighbours by listening. One with a cell
// or wires, or a user's own, may go by distance.
func (s Suite) spreadOverChannels(w *World) {
	w.addChannels(s.Prepare == nil && isBuiltIn(s.Protocol))
	w.crashRelays()
}
