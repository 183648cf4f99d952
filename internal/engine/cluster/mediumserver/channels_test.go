//go:build linux

package mediumserver

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// onTwoChannels has terminals with either radio, and with both in either order.
func onTwoChannels(definition protocol.Definition) scenario.Scenario {
	const main, second = packet.MainChannel, packet.MainChannel + 1
	lab := fullOfTies(definition, 1)
	topology := &lab.Topology
	topology.Channels = []scenario.Channel{{Name: "second", Radio: radio.Config{Standard: radio.Dot11g, Range: 300, Energy: topology.Radio.Energy}}}
	kinds := [][]packet.Channel{{main, second}, {second, main}, {second}, {main, second}, nil}
	for i := range topology.Terminals {
		if t := &topology.Terminals[i]; t.Role != wired.Router {
			t.Channels = kinds[i%len(kinds)]
		}
	}
	return lab
}

func TestEveryProtocolGivesTheVirtualResultsOnTwoChannels(t *testing.T) {
	for _, definition := range registry.BuiltIn() {
		t.Run(definition.Name, func(t *testing.T) {
			t.Parallel()
			wantParity(t, onTwoChannels(definition))
		})
	}
}

// alternating floods each packet by the radio after the one that it came by.
type alternating struct {
	protocol.Base
	env  protocol.Env
	seen kit.Seen
}

var alternatingProtocol = protocol.Define("Alternating", struct{}{}, func(env protocol.Env, _ struct{}) protocol.Protocol {
	return &alternating{env: env}
}).With(protocol.Traits{Counters: []string{"main", "second"}})

func (a *alternating) Originate(p packet.IP) { a.Receive(protocol.In{Packet: p}) }

func (a *alternating) Receive(in protocol.In) {
	id, _ := in.Packet.DataID()
	if !a.seen.Add(id, a.env.Now()) {
		return
	}
	a.env.Deliver(in.Packet)
	radios := a.env.Radios()
	cameBy := slices.IndexFunc(radios, func(r protocol.Radio) bool { return r.Channel == in.Channel })
	next := radios[(cameBy+1)%len(radios)]
	a.env.Count(next.ChannelName, 1)
	a.env.Send(protocol.Out{Packet: in.Packet, To: packet.Broadcast, Channel: next.Channel, RateMbps: slices.Max(next.RatesMbps)})
}

func TestAProtocolSeesAndChoosesChannelsAsInVirtualTime(t *testing.T) {
	protocols, err := registry.With(alternatingProtocol)
	if err != nil {
		t.Fatal(err)
	}
	lab := onTwoChannels(alternatingProtocol)
	lab.Topology.Faults = nil
	lab.Topology.Terminals[3].BatteryJoules = 0
	want, err := virtual.Run(t.Context(), lab, virtual.Options{Protocols: protocols})
	if err != nil {
		t.Fatal(err)
	}
	first := want.Sessions[0].Results
	for name, channel := range first.Channels {
		// A frame that is queued as measuring starts, or as it ends, is in one count and not the other.
		if difference := *channel.DataTransmissions - first.Counters[name]; first.Counters[name] < 100 || difference < -5 || difference > 5 {
			t.Errorf("it chose %s %d times, and %d frames went on it", name, first.Counters[name], *channel.DataTransmissions)
		}
	}
	for _, noTwins := range []bool{false, true} {
		t.Run(fmt.Sprint("with no twins ", noTwins), func(t *testing.T) {
			s := startJumbled(t, lab, protocols, noTwins)
			wantEqual(t, s.finish(want.Sessions[0].Name).Results, first)
		})
	}
}
