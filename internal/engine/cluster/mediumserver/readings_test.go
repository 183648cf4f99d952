//go:build linux

package mediumserver

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// sensing floods at a rate and a power that depend on its queue and the signal, and records its readings at every turn.
type sensing struct {
	protocol.Base
	env  protocol.Env
	seen kit.Seen
}

var sensingProtocol = protocol.Define("Sensing", struct{}{}, func(env protocol.Env, _ struct{}) protocol.Protocol {
	s := &sensing{env: env}
	s.read()
	return s
}).With(protocol.Traits{TakesReadings: true, Distributions: []string{"place", "speed", "battery", "queue", "signal"}})

func (s *sensing) read() protocol.Readings {
	readings := s.env.Readings()
	s.env.Record("place", readings.Position.X+2*readings.Position.Y)
	s.env.Record("speed", readings.Velocity.X+2*readings.Velocity.Y)
	s.env.Record("battery", readings.BatteryJoules)
	s.env.Record("queue", float64(readings.QueueLength))
	return readings
}

func (s *sensing) Originate(p packet.IP) { s.Receive(protocol.In{Packet: p}) }

func (s *sensing) Receive(in protocol.In) {
	s.env.Record("signal", float64(in.Signal))
	id, _ := in.Packet.DataID()
	if !s.seen.Add(id, s.env.Now()) {
		return
	}
	s.env.Deliver(in.Packet)
	out := protocol.Out{Packet: in.Packet, To: packet.Broadcast, Delay: time.Duration(s.env.Rand().IntN(3)) * time.Millisecond}
	if s.read().QueueLength > 0 {
		out.RateMbps = 5.5
	}
	if in.Signal.DBm() > -80 {
		out.BelowFullPowerDB = 2.5
	}
	s.env.Send(out)
	s.read()
	clock.After(s.env, out.Delay, func() { s.read() })
}

// startJumbled starts a lab whose protocol is not built in.
func startJumbled(t *testing.T, lab scenario.Scenario, protocols registry.Protocols, noTwins bool) *script {
	s := newScript(t, lab.Topology)
	s.loop.protocols = protocols
	s.theirs = protocols
	s.jumbled = rand.New(rand.NewPCG(1, 1))
	s.attachAll()
	s.apply(runsOf(lab, noTwins)...)
	return s
}

func TestReadingsSignalsAndBatteriesAreThoseOfVirtualTime(t *testing.T) {
	protocols, err := registry.With(sensingProtocol)
	if err != nil {
		t.Fatal(err)
	}
	for _, air := range []radio.Config{
		radio.Config{Propagation: radio.LogDistance, Fading: radio.Fading{M: 1}, HardwareSpreadDB: 2}.WithTxPower(28),
		{Standard: radio.Ideal, RateMbps: 1},
	} {
		lab := fullOfTies(sensingProtocol, 1)
		air.Energy = radio.Energy{Metered: true, TransmitWatts: 2, ReceiveWatts: 1, IdleWatts: 0.1}
		lab.Topology.Radio = air
		for i := range lab.Topology.Terminals {
			lab.Topology.Terminals[i].BatteryJoules = float64(20 - 2*i)
		}
		want, err := virtual.Run(t.Context(), lab, virtual.Options{Protocols: protocols})
		if err != nil {
			t.Fatal(err)
		}
		if first := want.Sessions[0].Results; first.FirstDepletionSeconds == nil || first.Distributions["queue"].Max == 0 {
			t.Fatalf("no battery ran out or no queue formed, so equal results would show little: %+v", first)
		}
		for _, noTwins := range []bool{false, true} {
			t.Run(fmt.Sprint(air.Standard, " with no twins ", noTwins), func(t *testing.T) {
				s := startJumbled(t, lab, protocols, noTwins)
				for _, session := range want.Sessions {
					wantEqual(t, s.finish(session.Name).Results, session.Results)
				}
			})
		}
	}
}
