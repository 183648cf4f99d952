package record

import (
	"context"
	"fmt"
	"math"
	"net/netip"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// chain has five terminals 200 m apart. The first sends, and the fourth is the member.
func chain(protocol string) scenario.Scenario {
	lab := scenario.Scenario{Topology: scenario.Topology{Name: "chain", Seed: 1, Radio: radio.Config{Standard: radio.Ideal}}}
	for n := packet.Node(1); n <= 5; n++ {
		lab.Topology.Terminals = append(lab.Topology.Terminals, scenario.Terminal{
			Name: fmt.Sprint("t", int(n)), Node: n, Mobility: mobility.Spec{Start: geo.Point{X: 200 * float64(n)}},
		})
	}
	lab.Sessions = []scenario.Session{{
		Name: "s", Group: netip.MustParseAddr("239.1.1.1"), Protocol: protocol, Duration: 30 * time.Second,
		Members: []scenario.Membership{{Node: 4, Join: time.Second}},
		Sources: []scenario.Source{{Node: 1, PacketsPerSecond: 10, PayloadBytes: 64, Start: 2 * time.Second}},
	}}
	return lab
}

func recorded(t *testing.T, lab scenario.Scenario) Excerpt {
	t.Helper()
	var r Recording
	if _, err := virtual.Run(context.Background(), lab, virtual.Options{Prepare: func(e *virtual.Engine) { r.Attach(e, lab) }}); err != nil {
		t.Fatal(err)
	}
	return r.Since(Cursor{})
}

func (e Excerpt) at(seconds int64) Sample {
	return e.Samples[slices.IndexFunc(e.Samples, func(s Sample) bool { return s.At >= 1000*seconds })]
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func TestTheTreeIsTheWayToTheMembersAndNoFarther(t *testing.T) {
	for _, protocol := range []string{"Flooding", "SMF", "ODMRP", "MRDC", "HOMRP", "AMRoute"} {
		e := recorded(t, chain(protocol))
		same(t, protocol, e.at(29).Sessions[0].Paths, []Path{{Source: 1, Hops: []packet.Node{3, 4, 0, 2, 3, 0, 1, 2, 0}}})
	}
}

func TestTheTreeStartsAtTheCell(t *testing.T) {
	lab := chain("CellularAssisted")
	lab.Topology.Cell, lab.Sessions[0].Sources[0].Node = &cell.Site{Radius: 2000}, packet.BaseStation
	session := recorded(t, lab).at(20).Sessions[0]
	same(t, "paths", session.Paths, []Path{{Source: packet.BaseStation, Hops: []packet.Node{packet.BaseStation, 4, packet.Node(packet.Cell)}}})
	same(t, "mode", session.Plan.Mode, cell.Unicast)
}

func TestFaultsAndOverridesAreRecorded(t *testing.T) {
	lab := chain("Flooding")
	lab.Topology.Links = []radio.Link{{A: 1, B: 5, Down: true}, {A: 3, B: 5}}
	lab.Topology.Faults = []scenario.Fault{
		{At: 10 * time.Second, Until: 15 * time.Second, Between: [2]packet.Node{2, 3}}, {At: 20 * time.Second, Terminal: 2},
	}
	e := recorded(t, lab)
	same(t, "linked before", e.at(5).Linked, [][2]packet.Node{{3, 5}})
	same(t, "cut during", e.at(12).Cut, [][2]packet.Node{{1, 5}, {2, 3}})
	same(t, "hops during", e.at(12).Sessions[0].Paths[0].Hops, []packet.Node{})
	same(t, "down", e.at(21).Down, []packet.Node{2})
	same(t, "tallies at the end", e.at(30).Sessions[0].Tallies, []int64{4, 280, 150})
	same(t, "events", e.Events, []Event{{At: 1000, Session: 1, Kind: Joined, Node: 4}})
	same(t, "ended", e.Runs[0].Ended, true)
}

func TestAPacketOnItsWayIsNoLoss(t *testing.T) {
	lab := chain("Flooding")
	lab.Topology.Links, lab.Sessions[0].Sources[0].Stop = []radio.Link{{A: 2, B: 3, Delay: 700 * time.Millisecond}}, 25*time.Second
	e := recorded(t, lab)
	for _, sample := range e.Samples {
		same(t, fmt.Sprint("lacking at ", sample.At), sample.Sessions[0].Lacking, 0)
	}
	same(t, "tallies at 10 s, of packets until 9 s", e.at(10).Sessions[0].Tallies, []int64{4, 71, 0})
}

// update is the nth of an endless run, in which each terminal's state changes in turn.
func update(n, terminals int) *Update {
	u := &Update{Runs: []Run{{ID: 1, Name: "s"}}, Sample: Sample{At: int64(n) * 500, Places: make([]int32, 2*terminals)}}
	u.Sample.Sessions = []SessionSample{{ID: 1, States: map[packet.Node]State{packet.Node(n%terminals + 1): {Detail: fmt.Sprint(n)}}}}
	for range 10 {
		u.Events = append(u.Events, Event{At: u.Sample.At, Kind: "switched"})
	}
	if n%100 == 0 {
		u.Events = append(u.Events, Event{At: u.Sample.At, Kind: Joined})
	}
	return u
}

func TestAnEndlessRunStaysBoundedAndEven(t *testing.T) {
	const updates = 6000
	for _, terminals := range []int{7, 2000} {
		var r Recording
		for n := range updates {
			r.Add(update(n, terminals))
		}
		e := r.Since(Cursor{})
		if len(e.Samples) > maxSamples || len(e.Samples)*2*terminals > maxWeight || len(e.Samples) < 200 || len(e.Events) > maxEvents {
			t.Errorf("%d terminals: %d samples and %d events", terminals, len(e.Samples), len(e.Events))
		}
		states := map[packet.Node]string{}
		for i, sample := range e.Samples {
			for n, state := range sample.Sessions[0].States {
				states[n] = state.Detail
			}
			if i > 0 && i < len(e.Samples)-1 && math.Abs(float64(sample.At-e.Samples[i-1].At)/float64(e.Samples[1].At)-1) > 0.5 {
				t.Fatalf("sample %d comes after %d ms, and the first after %d", i, sample.At-e.Samples[i-1].At, e.Samples[1].At)
			}
		}
		for n := updates - terminals; n < updates; n++ {
			same(t, "a last state", states[packet.Node(n%terminals+1)], fmt.Sprint(n))
		}
		same(t, "the last sample", e.Samples[len(e.Samples)-1].At, (updates-1)*500)
		same(t, "counts", e.Kinds, map[string]int{"switched": 10 * updates, Joined: updates / 100})
		same(t, "rare events kept", len(slices.DeleteFunc(e.Events, func(e Event) bool { return e.Kind != Joined })), updates/100)
	}
}

func TestAReaderThatAddsExcerptsHasTheWhole(t *testing.T) {
	var r Recording
	var have Excerpt
	for n := range 6000 {
		u := update(n%3500, 5)
		u.Clock = fmt.Sprint(n / 3500)
		if r.Add(u); n%7 != 0 {
			continue
		}
		e := r.Since(have.Next)
		have.Next, have.Samples, have.Events = e.Next, append(have.Samples[:e.From.Samples], e.Samples...), append(have.Events[:e.From.Events], e.Events...)
		if whole := r.Since(Cursor{Edition: e.Next.Edition, Samples: -1}); n%490 == 0 && (!reflect.DeepEqual(have.Samples, whole.Samples) || !slices.Equal(have.Events, whole.Events)) {
			t.Fatalf("the reader differs after update %d", n)
		}
	}
	samples := r.Since(Cursor{}).Samples
	same(t, "in order, on one clock", slices.IsSortedFunc(samples, func(a, b Sample) int { return int(a.At - b.At) }), true)
}

func TestTimeWithNoSessionTakesNoRoom(t *testing.T) {
	var r Recording
	r.Add(update(0, 1))
	r.Add(update(1, 1))
	for n := range int64(100) {
		r.Add(&Update{Sample: Sample{At: 1000 + n*500}})
	}
	same(t, "samples", len(r.Since(Cursor{}).Samples), 3)
	same(t, "running", r.Running(), false)
}

func TestAStormOfEventsIsCountedButNotKept(t *testing.T) {
	e, last := virtual.New(chain("Flooding").Topology), new(Update)
	s := NewSampler(e.Medium, &e.Queue, time.Second, func(u *Update) { last = u })
	for range maxEventsOfAKind + 5 {
		s.note(Event{Kind: "broke"})
	}
	s.note(Event{Kind: Left})
	e.Queue.RunUntil(0)
	same(t, "events", len(last.Events), maxEventsOfAKind+1)
	same(t, "unlisted", last.Unlisted, map[string]int{"broke": 5})
}

func TestATerminalOutsideTheSceneIsAbsentNotDown(t *testing.T) {
	lab := chain("Flooding")
	lab.Topology.Terminals[1].Mobility.Absent = []mobility.Span{{Until: 10 * time.Second}}
	e := recorded(t, lab)
	same(t, "absent before", e.at(5).Absent, []packet.Node{2})
	same(t, "down before", len(e.at(5).Down), 0)
	same(t, "absent after", len(e.at(15).Absent), 0)
}
