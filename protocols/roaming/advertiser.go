package roaming

import (
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Port is the UDP port of advertisements. Each is a type, a zero byte, and the router's reach in two bytes.
const Port = 6468

const typeAdvertisement = 1

// Advertiser makes an access router known to the hosts in range.
type Advertiser struct {
	env      protocol.Env
	interval time.Duration
	sender   *kit.Sender
	timer    *clock.Timer
	reach    uint16
}

// NewAdvertiser returns one that is silent until Update.
func NewAdvertiser(env protocol.Env, p params.Roaming) *Advertiser {
	a := &Advertiser{env: env, interval: p.AdvertisementInterval.Duration, sender: kit.NewSender(env, Port)}
	a.timer = env.NewTimer(a.advertise)
	return a
}

// Update takes up the terminal's role and routes. A change in its reach is advertised soon.
func (a *Advertiser) Update() {
	if !IsGateway(a.env) {
		a.timer.Stop()
		return
	}
	was := a.reach
	if a.reach = a.measureReach(); a.reach != was || !a.timer.Running() {
		a.timer.Reset(rng.Jitter(a.env.Rand(), a.interval/4))
	}
}

// measureReach counts the declared wired sources that the router has a route to or, if there is none to count,
// the terminals that its wires lead to. A host prefers the router with the most.
func (a *Advertiser) measureReach() uint16 {
	network, self := a.env.Wired(), a.env.Self()
	reached := map[packet.Node]bool{self: true}
	for open := []packet.Node{self}; len(open) > 0; open = open[1:] {
		for _, next := range network.Neighbours(nil, open[0]) {
			if !reached[next] && StanceOf(network, next) == Router {
				open = append(open, next)
			}
			reached[next] = true
		}
	}
	sources := a.env.Session().Sources
	if !slices.ContainsFunc(sources, network.HasWire) {
		return uint16(len(reached))
	}
	return uint16(len(slices.DeleteFunc(slices.Clone(sources), func(n packet.Node) bool { return !reached[n] })))
}

func (a *Advertiser) advertise() {
	w := a.sender.Start()
	w.Raw([]byte{typeAdvertisement, 0})
	w.Uint16(a.reach)
	a.sender.Send(packet.Broadcast, 1, 0)
	a.timer.Reset(a.interval - rng.Jitter(a.env.Rand(), a.interval/4))
}

func parseAdvertisement(p packet.IP) (reach uint16, ok bool) {
	payload, ok := p.UDP(Port)
	if !ok || len(payload) != 4 || payload[0] != typeAdvertisement {
		return 0, false
	}
	return binary.BigEndian.Uint16(payload[2:]), true
}

// Describe renders an advertisement in a line, and gives "" for any other packet.
func Describe(p packet.IP) string {
	if reach, ok := parseAdvertisement(p); ok {
		return fmt.Sprint("Advertisement reach=", reach)
	}
	return ""
}
