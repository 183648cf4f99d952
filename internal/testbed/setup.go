package testbed

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// setup is the input of a script's lab command.
type setup struct {
	Seed        int64
	Group       netip.Addr
	Standard    radio.Standard
	Propagation radio.Propagation
	// Cell is x, y and the radius.
	Cell *[3]float64
	// Params changes some of the protocol's parameters.
	Params yaml.Node
	// Terminals maps names to points; they are numbered in the order written.
	Terminals yaml.Node
	// Sources are those that the session declares, though they send only when the script says.
	Sources []string
	// Roles maps a role to the names that have it.
	Roles map[wired.Role][]string
	Wires []struct {
		Between       [2]string
		Delay         time.Duration
		Cost, Reverse int
	}
}

func parseSetup(input string) (*setup, error) {
	s := &setup{Seed: 1, Group: Group4, Standard: radio.Ideal}
	decoder := yaml.NewDecoder(strings.NewReader(input))
	decoder.KnownFields(true)
	return s, decoder.Decode(s)
}

// start starts the lab that the setup describes.
func (s *setup) start(t *testing.T, definition protocol.Definition) (*Network, error) {
	topology, err := s.topology()
	if err != nil {
		return nil, err
	}
	changes, err := yaml.Marshal(&s.Params)
	if err != nil {
		return nil, err
	}
	session := scenario.Session{Name: "test", Group: s.Group}
	for _, t := range topology.Terminals {
		if slices.Contains(s.Sources, t.Name) {
			session.Sources = append(session.Sources, scenario.Source{Node: t.Node, PacketsPerSecond: PacketsPerSecond, Start: 1000 * time.Hour})
		}
	}
	useProtocol(t, &session, Tuned(t, definition, string(changes)))
	return Start(t, topology, session, definition), nil
}

func (s *setup) topology() (scenario.Topology, error) {
	topology := scenario.Topology{Name: "test", Seed: s.Seed, Radio: radio.Config{Standard: s.Standard, Propagation: s.Propagation}}
	if err := topology.Radio.Validate(); err != nil {
		return topology, err
	}
	if s.Cell != nil {
		topology.Cell = &cell.Site{Position: geo.Point{X: s.Cell[0], Y: s.Cell[1]}, Radius: s.Cell[2]}
	}
	for i := 0; i+1 < len(s.Terminals.Content); i += 2 {
		name := s.Terminals.Content[i].Value
		var point [2]float64
		if err := s.Terminals.Content[i+1].Decode(&point); err != nil {
			return topology, fmt.Errorf("terminal %s: %w", name, err)
		}
		topology.Terminals = append(topology.Terminals, scenario.Terminal{
			Name: name, Node: packet.Node(i/2 + 1), Mobility: mobility.Spec{Start: geo.Point{X: point[0], Y: point[1]}},
		})
	}
	return topology, s.wire(&topology)
}

func (s *setup) wire(topology *scenario.Topology) error {
	var err error
	find := func(name string) *scenario.Terminal {
		i := slices.IndexFunc(topology.Terminals, func(t scenario.Terminal) bool { return t.Name == name })
		if i < 0 {
			err = fmt.Errorf("no terminal is named %q", name)
			return new(scenario.Terminal)
		}
		return &topology.Terminals[i]
	}
	for role, names := range s.Roles {
		for _, name := range names {
			find(name).Role = role
		}
	}
	for _, w := range s.Wires {
		topology.Wires = append(topology.Wires, wired.Wire{
			A: find(w.Between[0]).Node, B: find(w.Between[1]).Node,
			Delay: cmp.Or(w.Delay, time.Millisecond), Cost: w.Cost, ReverseCost: w.Reverse,
		})
	}
	return err
}
