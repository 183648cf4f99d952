package testbed

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/packet"
)

// poorLinks are the ways in which a world's links are made less than perfect.
var poorLinks = map[string]func(*World){
	"OneWay": func(w *World) {
		for i := range w.Topology.Terminals {
			w.Topology.Terminals[i].Range = 150 + 250*w.Rand.Float64()
		}
	},
	"Fading": func(w *World) {
		w.Topology.Radio.Propagation = radio.LogDistance
		w.Topology.Radio.Fading = radio.Fading{M: 1, Coherence: time.Duration(w.Rand.IntN(2)) * 100 * time.Millisecond}
		w.Topology.Radio.Shadowing = radio.Shadowing{SigmaDB: 4, Distance: 50}
	},
}

// Poor links keep a protocol repairing, so the bounds are loose: a loop or a storm passes them many times over.
const (
	// mostCopies is how often a terminal may transmit one packet, on average. Tunnels cross some several times.
	mostCopies = 4
	// mostPoorControl is in packets a second for each terminal.
	mostPoorControl = 12
)

// checkPoorLinks asks for no share of deliveries, since a tree needs its links to work both ways.
func (s Suite) checkPoorLinks(t *testing.T) {
	for name, spoil := range poorLinks {
		var delivered int64
		var last string
		for seed := range (*seeds + 2) / 3 {
			tryWorld(t, fmt.Sprintf("%s/seed%d", name, seed+1), func(t *testing.T) {
				last = t.Name()
				delivered += s.checkPoorWorld(t, seed+1, spoil)
			})
		}
		if delivered == 0 && last != "" {
			t.Errorf("%s: nothing was delivered in any world, such as %s\n%s", name, last, howToStudy(last))
		}
	}
}

func (s Suite) checkPoorWorld(t *testing.T, seed int64, spoil func(*World)) (delivered int64) {
	w := s.world(t, seed, radio.Dot11b)
	spoil(w)
	lab := s.start(t, w, 0)
	lab.Run(Unrest + window)
	before, looping := lab.Session.Totals(), lab.InLoop()
	for range 4 {
		lab.Run(window / 2)
		still := lab.InLoop()
		looping = slices.DeleteFunc(looping, func(n packet.Node) bool { return !slices.Contains(still, n) })
	}
	after, terminals := lab.Session.Totals(), int64(len(w.Topology.Terminals))
	data, control := after.DataTransmissions-before.DataTransmissions, after.ControlTransmissions-before.ControlTransmissions
	packets := after.PacketsSent - before.PacketsSent
	allowed := mostPoorControl * terminals * int64(2*window/time.Second)
	if s.Tunnels {
		allowed += data
	}
	if len(looping) > 0 || after.Duplicates > 0 || data > mostCopies*packets*terminals || control > allowed {
		t.Errorf("%d terminals sent %d data and %d control packets in %v, for %d packets; %d duplicates; %v in a loop",
			terminals, data, control, 2*window, packets, after.Duplicates, looping)
	}
	return after.Delivered - before.Delivered
}
