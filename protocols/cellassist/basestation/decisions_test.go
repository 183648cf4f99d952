package basestation_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/cellassist/basestation"
)

func expect(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %q, want %q", what, got, want)
	}
}

func TestResourceValidation(t *testing.T) {
	budget := func(power float64) func(*basestation.Config) {
		return func(cfg *basestation.Config) { cfg.Params.PowerBudget = power }
	}
	fallback := func(cfg *basestation.Config) {
		cfg.Params.MZoneRadius, cfg.Params.UnicastFallback, cfg.Params.PowerBudget = 100, true, 0.5
	}
	for name, c := range map[string]struct {
		change  func(*basestation.Config)
		places  []geo.Point
		members []packet.Node
		want    string
	}{
		"one member":                {nil, line(500), []packet.Node{1}, "Unicast 0 [] [#1]"},
		"a close group":             {nil, line(400, 401, 402), []packet.Node{1, 2, 3}, "Multicast 425 [] []"},
		"a chain outwards":          {nil, line(50, 250, 450, 650, 850), []packet.Node{1, 5}, "Assisted 75 [#1] []"},
		"a gap in the chain":        {nil, line(50, 250, 650, 850), []packet.Node{1, 4}, "Unicast 0 [] [#1 #4]"},
		"nobody near the base":      {nil, line(600, 800, 950), []packet.Node{1, 2, 3}, "Assisted 625 [#1] []"},
		"a gateway for each side":   {nil, line(200, 400, 600, 800, -200, -400, -600, -800), []packet.Node{1, 4, 5, 8}, "Assisted 225 [#1 #5] []"},
		"a budget that serves some": {budget(0.1), line(300, 301, 900), []packet.Node{1, 2, 3}, "Assisted 325 [#2] []"},
		"a budget that serves none": {budget(0.01), line(600, 800), []packet.Node{1, 2}, "Unavailable 0 [] []"},
		"a stated MZONE":            {fixedZone(100), line(50), []packet.Node{1}, "Assisted 100 [] []"},
		"a member at its very edge": {fixedZone(100), line(99, 300), []packet.Node{1, 2}, "Assisted 100 [#1] []"},
		"no fallback by default":    {fixedZone(100), line(50, 700), []packet.Node{1, 2}, "Assisted 100 [#1] []"},
		"fallback within budget":    {fallback, line(50, 700, -900), []packet.Node{1, 2, 3}, "Assisted 100 [#1] [#2]"},
	} {
		b := newBench(c.change, c.places...)
		b.join(c.members...)
		b.run(60)
		expect(t, name, b.plan(), c.want)
		if len(b.plans) != 1 {
			t.Errorf("%s: nothing moved, but there were %d plans: %+v", name, len(b.plans), b.plans)
		}
	}
}

func TestAGatewayIsReplacedBeforeItLeaves(t *testing.T) {
	b := newBench(fixedZone(200), line(150, 100, 330)...)
	b.join(1, 2, 3)
	b.run(5)
	expect(t, "the first plan", b.plan(), "Assisted 200 [#1] []")
	for len(b.plans) == 1 && b.fixes[0].Position.X < 200 {
		b.fixes[0].Position.X += 3
		b.run(1)
	}
	expect(t, "the reason", b.reason(), "gateway t1 is about to leave the MZONE; t2 becomes a gateway")
}

func TestReasonsForLosingAGateway(t *testing.T) {
	for want, happen := range map[string]func(*bench){
		"gateway t1 failed or left the cell; t2 becomes a gateway": func(b *bench) { b.fixes = b.fixes[1:] },
		"gateway t1 left the MZONE; t2 becomes a gateway":          func(b *bench) { b.fixes[0].Position.X = 400 },
		"gateway t1 left the group; t2 becomes a gateway":          func(b *bench) { delete(b.members, 1) },
	} {
		b := newBench(fixedZone(200), line(150, 100, 330)...)
		b.join(1, 2, 3)
		b.run(5)
		happen(b)
		b.run(40)
		expect(t, "the reason", b.reason(), want)
	}
}

func TestNoRouteBringsARefreshAndThenAWiderChannel(t *testing.T) {
	b := newBench(nil, line(50, 250, 450, 650, 850)...)
	b.join(1, 5)
	b.run(10)
	b.inform(5, cellassist.InfNoRoute, 0)
	b.run(1)
	expect(t, "the reason", b.reason(), "t5 has no route; the trees are refreshed from t1")
	b.run(30)
	expect(t, "the plan", b.plan(), "Unicast 0 [] [#1 #5]")
	b.run(120)
	expect(t, "the plan when the trees get another chance", b.plan(), "Assisted 75 [#1] []")
}

func TestAMemberThatReconnectsInflatesNothing(t *testing.T) {
	b := newBench(nil, line(50, 250, 450, 650, 850)...)
	b.join(1, 5)
	b.run(10)
	b.inform(5, cellassist.InfNoRoute, 0)
	b.run(1)
	b.inform(5, cellassist.InfNOH, 0)
	b.run(60)
	expect(t, "the plan", fmt.Sprint(b.plan(), b.refreshes), "Assisted 75 [#1] []1")
}

func TestSeveralLongPathsBringARefresh(t *testing.T) {
	b := newBench(fixedZone(100), line(50, 250, 450, 650)...)
	b.join(1, 2, 3, 4)
	b.run(20)
	b.inform(4, cellassist.InfNOH, 9)
	b.run(2)
	if b.refreshes != 0 {
		t.Errorf("one long path brought a refresh: %s", b.reason())
	}
	b.inform(3, cellassist.InfNOH, 8)
	b.run(2)
	expect(t, "the reason", b.reason(), "the path to t3 and t4 is long; the trees are refreshed from t1")
}

func crowd(terminals int, side float64) (b *bench, members []packet.Node) {
	random := rng.Stream(1, "crowd")
	places := make([]geo.Point, terminals)
	for i := range places {
		places[i] = geo.Point{X: side * (random.Float64() - 0.5), Y: side * (random.Float64() - 0.5)}
		if i%3 == 0 {
			members = append(members, packet.Node(i+1))
		}
	}
	return newBench(func(cfg *basestation.Config) { cfg.Site.Radius = 0.72 * side }, places...), members
}

func TestTheOrderOfJoinsDoesNotMatter(t *testing.T) {
	forwards, members := crowd(150, 1400)
	backwards, _ := crowd(150, 1400)
	forwards.join(members...)
	slices.Reverse(members)
	backwards.join(members...)
	forwards.run(3)
	backwards.run(3)
	expect(t, "the plan", backwards.plan(), forwards.plan())
	if len(forwards.network.Snapshot().Gateways) < 2 {
		t.Errorf("the plan %s has no choice of gateways to compare", forwards.plan())
	}
}

func TestOnlyADenseCrowdThinsItsFloods(t *testing.T) {
	for terminals, want := range map[int]bool{150: false, 1000: true} {
		b, members := crowd(terminals, 1400)
		b.join(members...)
		b.run(1)
		if got := b.crowded > 0; got != want {
			t.Errorf("%d terminals: crowded is %v", terminals, got)
		}
	}
}

// BenchmarkReview is the network's work in one second of a session.
func BenchmarkReview(b *testing.B) {
	for _, c := range []struct {
		terminals int
		side      float64
	}{{120, 1400}, {5000, 9000}, {5000, 1400}} {
		b.Run(fmt.Sprintf("%din%.0fm", c.terminals, c.side), func(b *testing.B) {
			network, members := crowd(c.terminals, c.side)
			network.join(members...)
			for b.Loop() {
				network.run(1)
			}
		})
	}
}

func FuzzUplink(f *testing.F) {
	f.Add(uint8(2), []byte{0x30, 0, 0, 1, 239, 1, 1, 1})
	f.Add(uint8(9), []byte{0x40, 200, 0, 1, 239, 1, 1, 1})
	f.Fuzz(func(t *testing.T, from uint8, payload []byte) {
		b := newBench(fixedZone(100), line(50, 250)...)
		b.join(1, 2)
		b.run(1)
		header := packet.Header{Src: packet.Node(from).IPv4(), Dst: packet.BaseStation.IPv4(), TTL: 1}
		b.network.Uplink(packet.Node(from), packet.BuildUDP(nil, header, cellassist.Port, payload))
		b.run(10)
		expect(t, "the plan", b.plan(), "Assisted 100 [#1] []")
	})
}

func TestAServiceThatReturnsIsTheCheapest(t *testing.T) {
	b := newBench(func(cfg *basestation.Config) { cfg.Params.PowerBudget = 0.1 }, line(300, 301, 302)...)
	b.join(1, 2, 3)
	for _, step := range []struct {
		shift float64
		want  string
	}{{0, "Multicast 325 [] []"}, {600, "Unavailable 0 [] []"}, {-600, "Multicast 325 [] []"}} {
		for i := range b.fixes {
			b.fixes[i].Position.X += step.shift
		}
		b.run(2)
		expect(t, "the plan", b.plan(), step.want)
	}
}
