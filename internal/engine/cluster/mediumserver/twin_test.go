//go:build linux

package mediumserver

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/flooding"
)

// quirk is what a flooding terminal does with the environment that it is lent, as each packet comes.
type quirk func(env *quirkyEnv, in protocol.In)

// quirkyEnv lets a quirk change what the protocol goes on to send and deliver.
type quirkyEnv struct {
	protocol.Env
	sending    func(*protocol.Out)
	delivering func(packet.IP) packet.IP
	kept       []packet.IP
}

func (e *quirkyEnv) Send(out protocol.Out) {
	if e.sending != nil {
		out.Packet = slices.Clone(out.Packet)
		e.sending(&out)
	}
	e.Env.Send(out)
}

func (e *quirkyEnv) Deliver(p packet.IP) {
	if e.delivering != nil {
		p = e.delivering(slices.Clone(p))
	}
	if p != nil {
		e.Env.Deliver(p)
	}
}

type quirky struct {
	protocol.Protocol
	env   *quirkyEnv
	quirk quirk
}

func (q quirky) Receive(in protocol.In) {
	if q.quirk != nil && q.env.Self() == 2 {
		q.quirk(q.env, in)
	}
	q.Protocol.Receive(in)
}

// withQuirk has the protocol Quirky, which floods, and has the quirk at terminal 2.
func withQuirk(t *testing.T, q quirk) registry.Protocols {
	protocols, err := registry.With(protocol.Define("Quirky", struct{}{}, func(env protocol.Env, _ struct{}) protocol.Protocol {
		lent := &quirkyEnv{Env: env}
		return quirky{flooding.Definition.New(lent), lent, q}
	}))
	if err != nil {
		t.Fatal(err)
	}
	return protocols
}

// quirkyLab streams to terminal 2 of 3 for three seconds.
func quirkyLab(t *testing.T, inTwin, inSidecar quirk) (*script, operatorapi.Run) {
	s := newScript(t, bare(chain(radio.Ideal, 3)))
	s.loop.protocols = withQuirk(t, inTwin)
	s.theirs = withQuirk(t, inSidecar)
	run := stream("a", 2, 3*time.Second)
	run.Session.Protocol = "Quirky"
	return s, run
}

func after(at time.Duration, q quirk) quirk {
	return func(env *quirkyEnv, in protocol.In) {
		if env.Now() > at {
			q(env, in)
		}
	}
}

func sending(change func(*protocol.Out)) quirk {
	return func(env *quirkyEnv, _ protocol.In) { env.sending = change }
}

func delivering(change func(packet.IP) packet.IP) quirk {
	return func(env *quirkyEnv, _ protocol.In) { env.delivering = change }
}

var quirks = map[string]quirk{
	"another byte in a frame":   sending(func(out *protocol.Out) { out.Packet[len(out.Packet)-1]++ }),
	"a frame at another time":   sending(func(out *protocol.Out) { out.Delay++ }),
	"a frame to another":        sending(func(out *protocol.Out) { out.To = 3 }),
	"no delivery":               delivering(func(packet.IP) packet.IP { return nil }),
	"another header to program": delivering(func(p packet.IP) packet.IP { p.SetTTL(77); return p }),
	"one more delivery":         func(env *quirkyEnv, in protocol.In) { env.Deliver(in.Packet) },
	"one more timer":            func(env *quirkyEnv, _ protocol.In) { clock.After(env, time.Hour, func() {}) },
}

func wantVoid(t *testing.T, got *operatorapi.RunStatus) {
	t.Helper()
	if d := got.Disturbances; len(d) != 1 || d[0].Kind != life.TwinParted || d[0].Terminal != "t-2" {
		t.Errorf("disturbances: %+v", d)
	}
	if !reflect.DeepEqual(got.Results, results.Results{}) {
		t.Errorf("still counted: %+v", got.Results)
	}
}

func TestAnyDifferenceBetweenASidecarAndItsTwinVoidsTheRun(t *testing.T) {
	const lastPacket = 2900 * time.Millisecond
	for name, q := range quirks {
		for where, pair := range map[string][2]quirk{
			"in the twin":                    {after(time.Second, q), nil},
			"in the sidecar":                 {nil, after(time.Second, q)},
			"in the twin at the last packet": {after(lastPacket, q), nil},
		} {
			t.Run(name+" "+where, func(t *testing.T) {
				s, run := quirkyLab(t, pair[0], pair[1])
				s.attachAll()
				s.apply(run)
				wantVoid(t, s.finish("a"))
			})
		}
	}
}

func TestTheSameQuirkInBothIsNoFault(t *testing.T) {
	for name, q := range quirks {
		s, run := quirkyLab(t, q, q)
		s.attachAll()
		s.apply(run)
		if got := s.finish("a"); got.DisturbanceCount != 0 || got.Results.PacketsSent != 30 {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestATwinThatPanicsEndsAnEndlessRunButNotTheMedium(t *testing.T) {
	s, run := quirkyLab(t, after(time.Second, func(*quirkyEnv, protocol.In) { panic("a protocol's bug") }), nil)
	run.Session.Duration = 0
	s.attachAll()
	s.apply(run)
	wantVoid(t, s.finish("a"))

	again := stream("b", 2, 3*time.Second)
	again.Session.Protocol = "Quirky"
	again.NoTwins = true
	s.apply(again)
	if got := s.finish("b"); got.DisturbanceCount != 0 || got.Results.Delivered != 30 {
		t.Errorf("with no twins: %+v", got)
	}
}

func TestARunEndsOnlyOnceTheSidecarsHaveBorneOutTheirTwins(t *testing.T) {
	for name, c := range map[string]struct {
		inSidecar quirk
		then      func(*scriptedSidecar)
		want      []life.DisturbanceKind
	}{
		"it agrees":  {nil, func(c *scriptedSidecar) { c.stalled = false }, nil},
		"it differs": {after(2*time.Second, quirks["no delivery"]), func(c *scriptedSidecar) { c.stalled = false }, []life.DisturbanceKind{life.TwinParted}},
		"it dies":    {nil, (*scriptedSidecar).hangUp, []life.DisturbanceKind{life.TerminalDetached}},
	} {
		s, run := quirkyLab(t, nil, c.inSidecar)
		s.topology = chain(radio.Ideal, 3) // With programs, the clock does not wait for it.
		member := s.attachAll()[2]
		s.apply(run)
		s.pass(2 * time.Second)
		member.stalled = true
		if got := s.pass(3 * time.Second).Run("a"); got.Elapsed != 3*time.Second || got.Phase != operatorapi.Running {
			t.Fatalf("%s: with its twin's last deliveries unproven: %+v", name, got)
		}
		c.then(member)
		var kinds []life.DisturbanceKind
		for _, d := range s.finish("a").Disturbances {
			kinds = append(kinds, d.Kind)
		}
		if !slices.Equal(kinds, c.want) {
			t.Errorf("%s: disturbances %v", name, kinds)
		}
	}
}

func TestALargeHeapCostsOnlyTheTwinsThatFillIt(t *testing.T) {
	hoard := func(env *quirkyEnv, _ protocol.In) { env.kept = append(env.kept, make(packet.IP, 100<<10)) }
	for name, c := range map[string]struct {
		quirk quirk
		heap  uint64
		want  []packet.Node
	}{
		"something else fills it": {nil, 1 << 30, []packet.Node{1, 2, 3}},
		"one twin fills it":       {hoard, 1 << 30, []packet.Node{1, 3}},
		"there is room":           {hoard, 1 << 20, []packet.Node{1, 2, 3}},
	} {
		s, run := quirkyLab(t, c.quirk, c.quirk)
		s.loop.pace.twinRoom = 3 << 20
		s.loop.scales.liveHeap = func() uint64 { return c.heap }
		s.attachAll()
		s.apply(run)
		got := s.finish("a")
		if left := s.loop.twinned(); !slices.Equal(left, c.want) || got.DisturbanceCount != 0 || got.Results.Delivered != 30 {
			t.Errorf("%s: %v kept their twins: %+v", name, left, got)
		}
	}
}

func TestTwinsThatGoOneByOneChangeNoFigure(t *testing.T) {
	for _, definition := range registry.BuiltIn() {
		lab := fullOfTies(definition, 1)
		s := newScript(t, lab.Topology)
		s.delay = 50 * time.Microsecond
		s.attachAll()
		s.apply(runsOf(lab, false)...)
		s.pass(3 * time.Second)
		s.loop.pace.twinRoom = 0
		s.loop.scales.liveHeap = func() uint64 { return 1 }
		wantEqual(t, s.finish("talk").Results, inVirtualTime(t, lab)[0].Results)
		if left := s.loop.twinned(); len(left) > 0 {
			t.Errorf("%s: %v kept their twins", definition.Name, left)
		}
	}
}
