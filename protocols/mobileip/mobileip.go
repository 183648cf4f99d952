// Package mobileip is the two ways in which Mobile IP (RFC 5944, 4.4) brings multicast to a mobile host, each over PIM-SM.
// In remote subscription the host joins again at every access router. In bidirectional tunnelling it stays a
// member at its home agent, and all its packets go through a tunnel from and to there.
package mobileip

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/pim"
	"github.com/hoplab/hoplab/protocols/roaming"
)

var traits = protocol.Traits{Describe: describe, Paths: protocol.Access, Counters: []string{roaming.Discarded}}

// The two protocols.
var (
	RemoteSubscription = protocol.Define("PIM", params.DefaultRemoteSubscription(), func(env protocol.Env, p params.RemoteSubscription) protocol.Protocol {
		return newTerminal(env, params.HomeAgent{RemoteSubscription: p}, false)
	}).With(traits)
	HomeAgent = protocol.Define("HomeAgent", params.DefaultHomeAgent(), func(env protocol.Env, p params.HomeAgent) protocol.Protocol {
		return newTerminal(env, p, true)
	}).With(traits)
)

const initialTTL = 255

// terminal has the parts of a router and of a host, and uses those that its stance calls for.
type terminal struct {
	env     protocol.Env
	params  params.HomeAgent
	tunnels bool
	stance  roaming.Stance
	member  bool
	sender  *kit.Sender
	seen    kit.Seen
	router  *pim.Router
	gateway
	agent
	host
	registration
}

func newTerminal(env protocol.Env, p params.HomeAgent, tunnels bool) *terminal {
	t := &terminal{env: env, params: p, tunnels: tunnels, sender: kit.NewSender(env, Port), stance: roaming.StanceOf(env.Wired(), env.Self())}
	t.router = pim.NewRouter(env, pim.Config{PIM: p.PIM, Hosts: roaming.Timing(p.Roaming), Local: t.serveLocally})
	t.startGateway()
	t.startHost()
	t.RoutesChanged()
	return t
}

// RoutesChanged implements protocol.Rerouter.
func (t *terminal) RoutesChanged() {
	was := t.stance
	if t.stance = roaming.StanceOf(t.env.Wired(), t.env.Self()); t.stance != was {
		t.detector.Forget()
		t.forgetHome()
	}
	if t.stance == roaming.Router || was == roaming.Router {
		t.router.RoutesChanged()
	}
	t.updateGateway()
	t.updateWires()
	t.setMember(t.member)
}

func (t *terminal) Join()  { t.setMember(true) }
func (t *terminal) Leave() { t.setMember(false) }

func (t *terminal) setMember(member bool) {
	t.member = member
	t.needHome()
	t.reporter.SetMember(member && t.stance != roaming.Router)
	t.review()
}

func (t *terminal) Originate(p packet.IP) {
	p.SetTTL(initialTTL)
	if t.stance == roaming.Router {
		t.fromSource(p)
	} else {
		t.sendAsHost(p)
	}
}

func (t *terminal) Receive(in protocol.In) {
	if t.stance == roaming.MobileHost && t.detector.Hear(in) {
		return
	}
	m, isOurs := t.decode(in)
	switch {
	case t.stance != roaming.Router && isOurs:
		t.receiveFromAgent(&m)
	case t.stance != roaming.Router:
		t.receiveAsHost(in)
	case isOurs:
		t.receiveAsAgent(in, &m)
	case in.Via == packet.Wire:
		t.router.Receive(in)
	case in.To == t.env.Self():
		t.receiveFromAir(in)
	}
}

func (t *terminal) SendFailed(in protocol.In) {
	t.env.Purge(in.To)
	t.detector.SendFailed(in.To)
}

func (t *terminal) State() protocol.State {
	if t.stance != roaming.Router {
		return t.hostState()
	}
	state, now := t.router.State(), t.env.Now()
	for listener := range t.listeners.All(now) {
		state.Role, state.Forwarding, state.Downstream = cmp.Or(state.Role, "local"), true, append(state.Downstream, listener)
	}
	if bindings := t.bindings.Len(now); bindings > 0 {
		state.Role, state.Detail = "agent", strings.TrimSpace(fmt.Sprint(state.Detail, " bindings=", bindings))
	}
	slices.Sort(state.Downstream)
	return state
}
