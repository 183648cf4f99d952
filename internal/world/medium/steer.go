package medium

import (
	"fmt"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/steer"
	"github.com/hoplab/hoplab/protocol/packet"
)

// steering is what orders have done to a medium.
type steering struct {
	// count is apart from the medium, so that a run which has ended can read it and not keep that alive.
	count        *results.Steering
	log          steer.Log
	beyondTheMap bool
}

// Steer puts an order in force at once. One that is refused changes nothing.
func (m *Medium) Steer(order steer.Order) error {
	t, err := m.Named(order.Terminal)
	if err != nil {
		return err
	}
	switch order.Verb {
	case steer.Move:
		m.jump(t, order)
	case steer.PowerOff, steer.PowerOn:
		m.SetPower(t.Node, order.Verb == steer.PowerOn)
	default:
		if err := m.steerLink(t, order); err != nil {
			return err
		}
	}
	if order.Verb != steer.Move {
		m.steering.log.AddSwitch(steer.Switch{At: m.queue.Now(), Line: order.String()})
	}
	if order.ByProgram {
		m.Steering().ByPrograms++
	} else {
		m.Steering().FromOutside++
	}
	return nil
}

// Named is the topology's terminal with a name. It must not be changed.
func (m *Medium) Named(name string) (*scenario.Terminal, error) {
	for i := range m.topology.Terminals {
		if t := &m.topology.Terminals[i]; t.Name == name {
			return t, nil
		}
	}
	return nil, fmt.Errorf("the topology has no terminal %.80q", name)
}

func (m *Medium) jump(t *scenario.Terminal, order steer.Order) {
	height := m.Height(t.Node)
	if order.Height != nil {
		height = *order.Height
	}
	for _, s := range m.sessions {
		s.cell.charge() // The time until now was spent at the old place.
	}
	m.air.Jump(t.Node, order.Place, height)
	m.stations[t.Node].steered = true
	m.steering.beyondTheMap = m.steering.beyondTheMap || height != 0
	m.steering.log.AddJump(steer.Jump{At: m.queue.Now(), Terminal: t.Name, Place: order.Place, Height: height})
}

func (m *Medium) steerLink(a *scenario.Terminal, order steer.Order) error {
	b, err := m.Named(order.Peer)
	if err != nil {
		return err
	}
	byRadio := m.shareAChannel(a, b)
	_, byWire := m.lanes[pair{a.Node, b.Node}]
	switch {
	case !byRadio && !byWire:
		return fmt.Errorf("%s and %s share no channel and no wire", a.Name, b.Name)
	case !byRadio && order.Loss > 0:
		return fmt.Errorf("loss=F is for the radio, and %s and %s have only a wire", a.Name, b.Name)
	case order.Verb == steer.LinkAuto:
		m.UnsetLink(a.Node, b.Node)
	default:
		m.SetLink(radio.Link{A: a.Node, B: b.Node, Down: order.Verb == steer.LinkDown, Loss: order.Loss})
	}
	m.steering.beyondTheMap = m.steering.beyondTheMap || order.Loss > 0
	return nil
}

func (m *Medium) shareAChannel(a, b *scenario.Terminal) bool {
	shared := func(channel packet.Channel) bool { return slices.Contains(b.Radios(), channel) }
	return m.wired.HasRadio(a.Node) && m.wired.HasRadio(b.Node) && slices.ContainsFunc(a.Radios(), shared)
}

// Steering counts the orders so far, and goes on counting.
func (m *Medium) Steering() *results.Steering {
	if m.steering.count == nil {
		m.steering.count = new(results.Steering)
	}
	return m.steering.count
}

// SteeringLog has the orders so far.
func (m *Medium) SteeringLog() *steer.Log { return &m.steering.log }

// IsSteered reports whether a terminal of the topology is where an order put it.
func (m *Medium) IsSteered(n packet.Node) bool { return m.Has(n) && m.stations[n].steered }

// SteeredBeyondTheMap reports whether an order has given a height or a loss, which a flat map cannot work out from places.
func (m *Medium) SteeredBeyondTheMap() bool { return m.steering.beyondTheMap }

// GPS is nil unless the topology has the terminal, with a GPS.
func (m *Medium) GPS(n packet.Node) *scenario.Origin {
	if !m.Has(n) {
		return nil
	}
	return m.stations[n].spec.GPS
}

// HeardBy lists the terminals that have n among their Neighbours, once for each channel.
func (m *Medium) HeardBy(n packet.Node) []radio.Heard { return m.air.HeardBy(n) }
