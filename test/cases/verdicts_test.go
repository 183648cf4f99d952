package cases_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

var pair = lab{topology: "radio: {standard: Ideal}", terminals: []string{"a 0 0", "b 100 0"}}

const aToB = "members: [{terminals: [b]}], sources: [{terminals: [a], stop: 9s}], duration: 10s"

func TestABoundJudgesTheUnroundedFigure(t *testing.T) {
	// Two of three packets arrive, which is 0.666667 to six places.
	l := lab{topology: pair.topology + ", faults: [{terminal: b, at: 900ms, until: 1100ms}]", terminals: pair.terminals}
	const session = "protocol: Flooding, duration: 3s, members: [{terminals: [b]}], sources: [{terminals: [a], packetsPerSecond: 1}], "
	s := l.with(session + "expect: [{metric: deliveryRatio, min: 0.666667}]").run(t).Sessions[0]
	if s.Passed || !strings.Contains(s.Message, "deliveryRatio is 0.666666666667") {
		t.Errorf("got %q", s.Message)
	}
	s = l.with(session + "expect: [{metric: deliveryRatio, min: 0.6}]").pass(t)
	if s.DeliveryRatio != 0.666667 {
		t.Errorf("a figure that is near no bound is %v", s.DeliveryRatio)
	}
}

func TestASourcesOwnJoinIsNotTimed(t *testing.T) {
	pair.with("protocol: Flooding, duration: 20s, members: [{terminals: [a, b], join: 5.1s}], sources: [{terminals: [a], packetsPerSecond: 1, stop: 19s}], " +
		"expect: [{metric: joinLatencyMs, min: 900, max: 920}, {metric: joinsNeverServed, max: 0}]").pass(t)
}

func TestTheMeanOfTheServedJoinsIsShownBesideTheShareThatWereNot(t *testing.T) {
	s := row.with("protocol: Flooding, duration: 20s, members: [{terminals: [c1, far], join: 5.1s}], sources: [{terminals: [c0], packetsPerSecond: 1}], " +
		"expect: [{metric: joinLatencyMs, max: 9999}]").run(t).Sessions[0]
	if s.Passed || s.JoinsNeverServed != 0.5 || !strings.Contains(s.Message, "for the rest, but 1 of 2 joins were never served") {
		t.Errorf("%v were never served: %s", s.JoinsNeverServed, s.Message)
	}
}

func TestAPacketThatComesLateIsNotLostInAHandOff(t *testing.T) {
	s := lab{
		topology:  "wires: [{between: [studio, core], delay: 2s}, {between: [core, west]}, {between: [core, east]}]",
		terminals: []string{"studio Host 0 5000", "core Router", "west Gateway 0 0", "east Gateway 400 0", "bus Host mobility: {waypoints: [{at: 20s, position: [400, 0]}]}"},
	}.with("protocol: PIM, duration: 30s, members: [{terminals: [bus]}], sources: [{terminals: [studio], packetsPerSecond: 50, start: 1s, stop: 25s}]").pass(t)
	if s.Handoffs != 1 || s.HandoffLoss > s.Expected-s.Delivered {
		t.Errorf("%d hand-offs lost %d, and %d were missed in all", s.Handoffs, s.HandoffLoss, s.Expected-s.Delivered)
	}
}

func TestPacketsOnASlowLinkGetTheirRealFate(t *testing.T) {
	slow := func(links, stream string) hoplab.Session {
		return lab{topology: "radio: {standard: Ideal, range: 1}, links: [" + links + "]", terminals: []string{"a 0 0", "b 100 0", "c 200 0"}}.
			with("protocol: Flooding, members: [{terminals: [c]}], " + stream).pass(t)
	}
	const flood = "duration: 15s, sources: [{terminals: [a], packetsPerSecond: 10000, payloadBytes: 10, stop: 4s}]"
	if s := slow("{between: [a, c], delay: 4s}", flood); s.Delivered != s.Expected {
		t.Errorf("40,000 packets on the way at once: missed %v", s.Missed)
	}
	s := slow("{between: [a, b], delay: 4s, oneWay: true}, {between: [b, c], loss: 0.5}", flood)
	if s.Missed["linkLoss"] != s.Expected-s.Delivered || s.Delivered == s.Expected {
		t.Errorf("a loss after the slow link: missed %v", s.Missed)
	}
	for _, stop := range []string{"10s", "100s"} {
		s = slow("{between: [a, b], delay: 40s}, {between: [b, c], delay: 40s}", "duration: 200s, sources: [{terminals: [a], packetsPerSecond: 1, stop: "+stop+"}]")
		if s.Missed["tooLate"] != s.Expected {
			t.Errorf("a way of 80 s: missed %v", s.Missed)
		}
	}
	wrapping := lab{topology: "links: [{between: [a, b], delay: 7s}]", terminals: pair.terminals}.
		with("protocol: Flooding, duration: 1ms, members: [{terminals: [b]}], sources: [{terminals: [a], packetsPerSecond: 10000}]")
	if warnings := fmt.Sprint(wrapping.run(t).Warnings); !strings.Contains(warnings, "only 65,536 can be told apart") {
		t.Errorf("warnings: %s", warnings)
	}
}

func TestTheBestRatioKnowsThatHostsNeedAMeshNode(t *testing.T) {
	s := lab{topology: pair.topology, terminals: []string{"a Host 0 0", "b Host 100 0"}}.with("protocol: PrefixMesh, " + aToB).pass(t)
	if s.Delivered != 0 || *s.BestDeliveryRatio != 0 {
		t.Errorf("delivered %v of a possible %v", s.DeliveryRatio, *s.BestDeliveryRatio)
	}
}

func TestARatioOfNothingMeetsNoBound(t *testing.T) {
	for _, bound := range []string{"deliveryRatio, min: 0.9", "deliveryRatio, max: 0.1", "bestDeliveryRatio, min: 0"} {
		s := pair.with("protocol: Flooding, duration: 2s, members: [{terminals: [a]}], sources: [{terminals: [a]}], expect: [{metric: " + bound + "}]").run(t).Sessions[0]
		if s.Passed || !strings.Contains(s.Message, "no delivery was expected") {
			t.Errorf("%s: %s", bound, s.Message)
		}
	}
}

func TestEachCounterIsSuggestedOnce(t *testing.T) {
	_, err := hoplab.Run(t.Context(), hoplab.Experiment{Manifests: pair.with("protocol: Flooding, expect: [{metric: counters.typo, max: 0}], " + aToB).manifests()})
	if strings.Count(fmt.Sprint(err), "duplicatesDiscarded") != 1 {
		t.Error(err)
	}
}

// own is a user's protocol whose methods a test gives. It broadcasts its own packets unless told otherwise.
type own struct {
	protocol.Base
	env       protocol.Env
	originate func(protocol.Env, packet.IP)
	receive   func(protocol.Env, packet.IP)
}

func (o own) Receive(in protocol.In) { o.receive(o.env, in.Packet) }

func (o own) Originate(p packet.IP) {
	if o.originate != nil {
		o.originate(o.env, p)
		return
	}
	o.env.Send(protocol.Out{Packet: p, To: packet.Broadcast})
}

func (o own) run(ctx context.Context, l lab, more string) (*hoplab.Outcome, error) {
	definition := protocol.Define("Own", struct{}{}, func(env protocol.Env, _ struct{}) protocol.Protocol {
		started := o
		started.env = env
		return started
	})
	manifests := l.with("protocol: Own, " + aToB + more).manifests()
	return hoplab.Run(ctx, hoplab.Experiment{Manifests: manifests, Protocols: []protocol.Definition{definition}, Explain: true, Seed: new(int64(7))})
}

func TestOtherBytesThanTheSourcesAreNoDelivery(t *testing.T) {
	for name, edit := range map[string]func(*packet.IP){
		"flipped":          func(p *packet.IP) { (*p)[len(*p)-1] ^= 1 },
		"zeroed":           func(p *packet.IP) { clear(p.Payload()[8:]) },
		"shortened":        func(p *packet.IP) { *p = (*p)[:len(*p)-1].Seal() },
		"cut off":          func(p *packet.IP) { *p = (*p)[:len(*p)-1] },
		"to another group": func(p *packet.IP) { (*p)[map[packet.Family]int{packet.IPv4: 19, packet.IPv6: 39}[p.Family()]]++ },
	} {
		for _, group := range []string{"239.1.1.1", "'ff05::1'"} {
			outcome, err := own{receive: func(env protocol.Env, lent packet.IP) {
				p := packet.IP(bytes.Clone(lent))
				edit(&p)
				env.Deliver(p)
			}}.run(t.Context(), pair, ", group: "+group+", expect: [{metric: deliveryRatio, min: 0.01}]")
			if err != nil {
				t.Fatal(err)
			}
			s := outcome.Sessions[0]
			if s.Passed || s.Missed["altered"] != 90 || s.Drops["altered"] != 90 || !strings.Contains(s.Message, "bytes altered on the way: 90") {
				t.Errorf("%s, %s: %s", name, group, s.Message)
			}
		}
	}
}

func TestEachPacketInAFrameIsFollowed(t *testing.T) {
	const port = 9000
	var waiting []byte
	bundler := own{
		originate: func(env protocol.Env, p packet.IP) {
			first := len(waiting) == 0
			waiting = append(waiting, p...)
			if !first {
				header := packet.Header{Src: p.Src(), Dst: p.Family().Addr(packet.Broadcast), TTL: 1}
				env.Send(protocol.Out{Packet: packet.BuildUDP(nil, header, port, waiting), To: packet.Broadcast})
				waiting = nil
			}
		},
		receive: func(env protocol.Env, p packet.IP) {
			for rest, _ := p.UDP(port); len(rest) > 0; {
				inner, _ := packet.ParseIP(rest)
				env.Deliver(inner)
				rest = rest[len(inner):]
			}
		},
	}
	lossy := lab{topology: pair.topology + ", links: [{between: [a, b], loss: 0.3}]", terminals: pair.terminals}
	outcome, err := bundler.run(t.Context(), lossy, "")
	if err != nil {
		t.Fatal(err)
	}
	s := outcome.Sessions[0]
	if s.TreeDepth != 1 || s.Forwarders != 1 || s.TreeSize != 2 || s.Missed["linkLoss"] != s.Expected-s.Delivered {
		t.Errorf("tree %+v, and missed %v", s.Tree, s.Missed)
	}
}

func TestAProtocolThatFailsIsFoundInTimeAndPlace(t *testing.T) {
	for want, receive := range map[string]func(protocol.Env, packet.IP){
		"panicked: oops": func(env protocol.Env, _ packet.IP) { clock.After(env, time.Second, func() { panic("oops") }) },
		"Reset(0)": func(env protocol.Env, _ packet.IP) {
			var timer *clock.Timer
			timer = clock.After(env, time.Second, func() { timer.Reset(0) })
		},
	} {
		_, err := own{receive: receive}.run(t.Context(), pair, "")
		for _, part := range []string{want, "protocol Own", "terminal b at 1.00", "seed 7", "TestAProtocolThatFails"} {
			if !strings.Contains(fmt.Sprint(err), part) {
				t.Errorf("no %q in: %v", part, err)
			}
		}
	}
}

func TestRunGivesTheMeansAndEachSeed(t *testing.T) {
	lossy := lab{topology: pair.topology + ", links: [{between: [a, b], loss: 0.5}]", terminals: pair.terminals}
	outcome, err := hoplab.Run(t.Context(), hoplab.Experiment{Manifests: lossy.with("protocol: Flooding, " + aToB).manifests(), Seeds: 2})
	if err != nil {
		t.Fatal(err)
	}
	s := outcome.Sessions[0]
	first, second := s.Seeds[1].Delivered, s.Seeds[2].Delivered
	mean, _ := s.Value("delivered")
	if first == second || mean != float64(first+second)/2 || s.Seeds[s.WorstSeed].Delivered != min(first, second) {
		t.Errorf("%d and %d have the mean %v, and the worst seed is %d", first, second, mean, s.WorstSeed)
	}
}

func TestARunStopsInTheMiddleOfALongStep(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan struct{})
	defer close(release)
	_, err := own{receive: func(protocol.Env, packet.IP) {
		cancel()
		<-release
	}}.run(ctx, pair, "")
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
