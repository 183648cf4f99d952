package wired_test

import (
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

func TestRoutes(t *testing.T) {
	square := func(change func(*wired.Plan)) *wired.Network {
		plan := wired.Plan{Wires: []wired.Wire{{A: 1, B: 2}, {A: 2, B: 4}, {A: 1, B: 3}, {A: 3, B: 4}}}
		change(&plan)
		return wired.NewNetwork(plan)
	}
	for name, c := range map[string]struct {
		change      func(*wired.Plan)
		there, back packet.Node // the next hops from 1 to 4, and from 4 to 1
	}{
		"the lowest next hop breaks a tie": {func(*wired.Plan) {}, 2, 2},
		"a wire that is down is avoided":   {func(p *wired.Plan) { p.Wires[1].Down = true }, 3, 3},
		"a cost counts both ways":          {func(p *wired.Plan) { p.Wires[0].Cost = 2 }, 3, 3},
		"a reverse cost counts one way":    {func(p *wired.Plan) { p.Wires[0].ReverseCost = 2 }, 2, 3},
		"a host carries nothing":           {func(p *wired.Plan) { p.Stations = []wired.Station{{Node: 2, Role: wired.Host}} }, 3, 3},
		"there may be no route":            {func(p *wired.Plan) { p.Wires[0].Down, p.Wires[3].Down = true, true }, 0, 0},
	} {
		network := square(c.change)
		there, ok := network.Route(1, 4)
		back, _ := network.Route(4, 1)
		if there.NextHop != c.there || back.NextHop != c.back || ok != (c.there != 0) || ok && there.Hops != 2 {
			t.Errorf("%s: there %+v, back %+v", name, there, back)
		}
	}
}

func TestWhoHasARadio(t *testing.T) {
	network := wired.NewNetwork(wired.Plan{
		Stations: []wired.Station{{Node: 1, Role: wired.Router}, {Node: 2, Role: wired.Gateway}, {Node: 3, Role: wired.Host}, {Node: 4, Role: wired.Host}},
		Wires:    []wired.Wire{{A: 1, B: 2}, {A: 1, B: 3, Down: true}},
	})
	for node, want := range map[packet.Node]bool{1: false, 2: true, 3: false, 4: true, 5: true} {
		if network.HasRadio(node) != want {
			t.Errorf("%v: HasRadio is not %v", node, want)
		}
	}
}
