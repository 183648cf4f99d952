package hoplab_test

import (
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Limited floods, but one named terminal never forwards.
var limited = protocol.Define("Limited", limits{Hops: 9}, func(env protocol.Env, p limits) protocol.Protocol {
	return &limiter{env: env, limits: p}
}).With(protocol.Traits{Counters: []string{"refusals"}})

type limits struct {
	Hops   uint8
	Silent string
	Timers struct{ Wait protocol.Duration }
}

func (l limits) Validate() error {
	if l.Hops == 0 {
		return protocol.ParameterError{Field: "hops", Cause: "must be at least 1"}
	}
	return nil
}

type limiter struct {
	protocol.Base
	limits
	env  protocol.Env
	seen kit.Seen
}

func (l *limiter) Originate(p packet.IP) {
	id, _ := p.DataID()
	l.seen.Add(id, l.env.Now())
	l.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: l.Hops})
}

func (l *limiter) Receive(in protocol.In) {
	if id, _ := in.Packet.DataID(); !l.seen.Add(id, l.env.Now()) {
		return
	}
	if l.env.Deliver(in.Packet); l.env.Self() == l.env.Named(l.Silent) {
		l.env.Decline(in.Packet)
		l.env.Count("refusals", 1)
	} else {
		kit.Rebroadcast(l.env, in.Packet, l.Timers.Wait.Duration)
	}
}

const row = `apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: row}
spec: {area: [600, 1], fleets: [{name: hop, count: 3, placement: Grid}]}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: news}
spec:
  topology: row
  group: 239.1.1.1
  duration: 2s
  members: [{terminals: [hop-2]}]
  sources: [{terminals: [hop-0], stop: 1s}]
`

func run(t *testing.T, spec string) (*hoplab.Outcome, error) {
	return hoplab.Run(t.Context(), hoplab.Experiment{Manifests: row + spec, Protocols: []protocol.Definition{limited}, Explain: true})
}

func TestAChoiceNotToForwardIsCountedAndIsNotABrokenTree(t *testing.T) {
	outcome, err := run(t, "  protocol: Limited\n  parameters: {silent: hop-1}\n  expect: [{metric: counters.refusals, max: 9}]")
	if err != nil {
		t.Fatal(err)
	}
	news := outcome.Session("news")
	if outcome.Passed() || !strings.Contains(news.Message, "counters.refusals is 10") || news.Missed[results.NotForwarded] != 10 {
		t.Errorf("%s; missed %v", news.Message, news.Missed)
	}
	// One run's parameters must not become the next one's defaults.
	if outcome, err = run(t, "  protocol: Limited"); err != nil || outcome.Sessions[0].Delivered != 10 || outcome.Sessions[0].DataTransmissions != 30 {
		t.Errorf("with the defaults: %+v, %v", outcome, err)
	}
}

func TestMistakesAreReportedWithTheirLine(t *testing.T) {
	const tuned = "  protocol: Limited\n  parameters:\n    "
	for spec, want := range map[string][]string{
		"  protocol: Limitd":         {"Manifests:15:", "it has AMRoute, ", "did you mean Limited?"},
		"  protocol: odmrp":          {"Manifests:15:", "did you mean ODMRP?"},
		tuned + "hopz: 3":            {"Manifests:17:", "spec.parameters.hopz", "did you mean hops?"},
		tuned + "hops: many":         {"Manifests:17:", "spec.parameters.hops"},
		tuned + "hops: 300":          {"Manifests:17:", "255"},
		tuned + "hops: 0":            {"Manifests:17:", "spec.parameters.hops: must be at least 1"},
		tuned + "timers: {wait: 10}": {"Manifests:17:", "spec.parameters.timers.wait", "unit"},
		"  protocol: Limited\n  expect: [{metric: counters.refusal, min: 1}]": {"Manifests:16:", "did you mean refusals?"},
	} {
		_, err := run(t, spec)
		for _, part := range want {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%q: got %v, want %q", spec, err, part)
			}
		}
	}
}

func TestADefinitionThatCannotWorkIsRefused(t *testing.T) {
	type timed struct{ Wait time.Duration }
	for want, definition := range map[string]protocol.Definition{
		"protocol.Define":                {Name: "Bare"},
		"another protocol has that name": protocol.Define("MRDC", struct{}{}, nil),
		"start with a capital":           protocol.Define("my protocol", struct{}{}, nil),
		"make it a protocol.Duration":    protocol.Define("Timed", timed{}, nil),
		"its own defaults are not valid": protocol.Define("Limited", limits{}, nil),
	} {
		if _, err := hoplab.Run(t.Context(), hoplab.Experiment{Protocols: []protocol.Definition{definition}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
