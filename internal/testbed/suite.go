package testbed

import (
	"cmp"
	"flag"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

const defaultSeeds = 10

var seeds = flag.Int64("seeds", defaultSeeds, "how many random worlds each protocol property is tried on")

const (
	// PacketsPerSecond is the rate of each of the suite's sources.
	PacketsPerSecond = 4
	// window is how long delivery is checked for, and drain how long its last packets get to arrive.
	window, drain = 10 * time.Second, 2 * time.Second
	// fastestWireMbps is as near as a saved world can come to a wire that takes no time.
	fastestWireMbps = 1e6
)

// Suite is the properties that every protocol must have.
type Suite struct {
	Protocol protocol.Definition
	// Delivery is the share of the possible deliveries, over all of a property's worlds, that the protocol promises.
	// Unless it is set, every packet must arrive.
	Delivery float64
	// Settle is how long the protocol may take to recover, or to forget a group; 30 s unless set.
	Settle time.Duration
	// Prepare adds what the protocol needs to a world, such as a cell.
	Prepare func(*World)
	// Reachable lists the terminals that the source's packets must reach, if members.
	// Unless set, it is all that have a radio path from the source.
	Reachable func(lab *Network, source packet.Node) map[packet.Node]int
	// Beyond picks the shapes that the protocol's design cannot serve, which are then left out.
	Beyond func(Shape) bool
	// Tunnels says that data goes by DSR's unicast, where a poor link can draw a route error for each frame.
	Tunnels bool
	// Settled checks further properties once the network has settled.
	Settled func(t *testing.T, lab *Network, w *World)
}

// Run tries each property on a number of seeded worlds, which the flag -seeds raises.
func (s Suite) Run(t *testing.T) {
	s.Settle = cmp.Or(s.Settle, 30*time.Second)
	if s.Delivery < 0 || s.Delivery > 1 {
		t.Fatalf("Delivery is a share from 0 to 1, not %v", s.Delivery)
	}
	if !t.Run("LeavesPacketsWhole", s.checkHandlingOfPackets) {
		return // The other properties would only fail for the same cause, and hide it.
	}
	t.Run("RecoversFromMovementAndCrashes", func(t *testing.T) {
		s.checkRecovery(t, Unrest, (*World).crashRelays)
	})
	t.Run("RecoversFromPartition", func(t *testing.T) {
		healed := Unrest + s.Settle/2
		s.checkRecovery(t, healed, func(w *World) { w.partition(partitionStart(w), healed) })
	})
	t.Run("WorksOnSeveralChannels", func(t *testing.T) {
		s.checkRecovery(t, Unrest, s.spreadOverChannels)
	})
	if s.Prepare == nil { // A protocol that needs a cell or wires has no use for a bare crowd.
		t.Run("HoldsInCrowds", s.checkShapes)
	}
	t.Run("StaysCalmOnPoorLinks", s.checkPoorLinks)
	t.Run("RepeatsExactlyUnderContention", func(t *testing.T) {
		for seed := range (*seeds + 4) / 5 {
			tryWorld(t, fmt.Sprint("seed", seed+1), func(t *testing.T) {
				first, second := s.contended(t, seed+1), s.contended(t, seed+1)
				if !reflect.DeepEqual(first.Session.Results(), second.Session.Results()) {
					t.Errorf("two runs differ:\n%+v\n%+v", first.Session.Totals(), second.Session.Totals())
				}
				checkDeliveries(t, first)
			})
		}
	})
}

// partitionStart splits half of the worlds from the very start, so that each side elects its own roots.
func partitionStart(w *World) time.Duration { return time.Duration(w.Rand.IntN(2)) * Unrest / 2 }

func (s Suite) world(t *testing.T, seed int64, standard radio.Standard) *World {
	w := NewWorld(s.Protocol.Name, seed, standard)
	useProtocol(t, &w.Session, s.Protocol)
	if s.Prepare != nil {
		s.Prepare(w)
	}
	for i, wire := range w.Topology.Wires {
		w.Topology.Wires[i].RateMbps = cmp.Or(wire.RateMbps, fastestWireMbps)
	}
	return w
}

// declareSources has them send until stop.
func (w *World) declareSources(stop time.Duration) {
	for i, n := range w.Sources {
		w.Session.Sources = append(w.Session.Sources, scenario.Source{
			Node: n, PacketsPerSecond: PacketsPerSecond, PayloadBytes: 64, Start: time.Second + time.Duration(i)*time.Millisecond, Stop: stop,
		})
	}
}

func (s Suite) start(t *testing.T, w *World, stop time.Duration) *Network {
	w.declareSources(stop)
	return s.play(t, w.Topology, w.Session, nil)
}

func (s Suite) contended(t *testing.T, seed int64) *Network {
	lab := s.start(t, s.world(t, seed, radio.Dot11b), 0)
	lab.Run(Unrest + window)
	return lab
}

func (s Suite) checkRecovery(t *testing.T, calm time.Duration, disturb func(*World)) {
	var ran int
	var total tally
	var worst string
	var mostMissed int
	for seed := range *seeds {
		tryWorld(t, fmt.Sprint("seed", seed+1), func(t *testing.T) {
			w := s.world(t, seed+1, radio.Ideal)
			disturb(w)
			lab := s.start(t, w, calm+s.Settle+window+2*drain)
			lab.Run(calm + s.Settle)
			ran++
			before := total.missed
			s.checkDelivery(t, lab, w, &total)
			if missed := total.missed - before; missed > mostMissed {
				mostMissed = missed
				worst = t.Name()
			}
			checkDataWasRecognised(t, lab)
			if s.Settled != nil {
				s.Settled(t, lab, w)
			}
			s.checkForgetting(t, lab, w)
			checkDeliveries(t, lab)
		})
	}
	if ran > 1 && total.possible == 0 {
		t.Error("no member was reachable in any world, so delivery was not checked")
	}
	if delivered := total.possible - total.missed; float64(delivered) < s.Delivery*float64(total.possible) {
		t.Errorf("it made %d of the %d deliveries that were possible, and promises %v of them; it missed most, %d, in %s\n%s",
			delivered, total.possible, s.Delivery, mostMissed, worst, howToStudy(worst))
	}
}

// tally counts the deliveries for which a path existed.
type tally struct{ possible, missed int }

func checkDataWasRecognised(t *testing.T, lab *Network) {
	if r := lab.Session.Totals(); r.Delivered > 0 && r.DataTransmissions+r.WiredTransmissions == 0 && lab.Session.Cell() == nil {
		t.Error("packets were delivered, but every transmission counted as control: set Out.Carries on a packet that holds coded data")
	}
}

func (s Suite) checkDelivery(t *testing.T, lab *Network, w *World, total *tally) {
	log := &deliveryLog{delivered: map[delivery]bool{}}
	defer lab.Medium.Observe(log)()
	looping := lab.InLoop()
	lab.Run(window)
	sent := slices.Clone(log.sent)
	lab.Run(drain)

	still := lab.InLoop()
	if looping = slices.DeleteFunc(looping, func(n packet.Node) bool { return !slices.Contains(still, n) }); len(looping) > 0 {
		t.Errorf("terminals %v stay in a loop of upstream neighbours", looping)
	}
	for _, source := range w.Sources {
		var reachable map[packet.Node]int
		if s.Reachable != nil {
			reachable = s.Reachable(lab, source)
		} else {
			reachable = lab.Hops(source)
		}
		for _, n := range lab.Nodes() {
			if _, ok := reachable[n]; !ok || n == source || !lab.Session.IsMember(n) {
				continue
			}
			missed, of := log.missed(sent, source, n)
			total.possible, total.missed = total.possible+of, total.missed+missed
			if missed > 0 && s.Delivery == 0 {
				t.Errorf("%s missed %d of %d packets from %s, with state %+v",
					lab.Medium.Name(n), missed, of, lab.Medium.Name(source), lab.StateOf(n))
			}
		}
	}
}

func (s Suite) checkForgetting(t *testing.T, lab *Network, w *World) {
	lab.empty(w.Session.Members)
	lab.Run(2 * drain)
	before := lab.Session.Totals().DataTransmissions
	lab.Run(s.Settle)
	if more := lab.Session.Totals().DataTransmissions - before; more > 0 {
		t.Errorf("%d data transmissions long after the sources stopped", more)
	}
	for _, n := range lab.Nodes() {
		if state := lab.StateOf(n); state.Forwarding {
			t.Errorf("%s still forwards after all have left: %+v", lab.Medium.Name(n), state)
		}
	}
}

func checkDeliveries(t *testing.T, lab *Network) {
	r := lab.Session.Results()
	if r.Duplicates > 0 {
		t.Errorf("%d duplicate deliveries", r.Duplicates)
	}
	if altered := r.Drops[drop.Altered.String()]; altered > 0 {
		t.Errorf("%d packets were delivered with a changed payload or header: the protocol edited them, or kept a lent packet", altered)
	}
}

type delivery struct {
	at   packet.Node
	data packet.DataID
}

type deliveryLog struct {
	medium.Unobservant
	sent      []packet.DataID
	delivered map[delivery]bool
}

func (l *deliveryLog) Reported(r terminal.Report) {
	switch r.Kind {
	case terminal.Sent:
		l.sent = append(l.sent, r.Label.Data)
	case terminal.Delivered:
		l.delivered[delivery{r.Terminal, r.Label.Data}] = true
	}
}

func (l *deliveryLog) missed(sent []packet.DataID, source, member packet.Node) (missed, of int) {
	for _, id := range sent {
		if id.Source == source {
			of++
			if !l.delivered[delivery{member, id}] {
				missed++
			}
		}
	}
	return missed, of
}
