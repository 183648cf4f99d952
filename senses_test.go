package hoplab_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// probing is how a probe sends, and what it records beside its readings.
type probing struct {
	RateMbps, BelowDB float64
	Extra             string
}

// probe sends each packet three times, one hop, and records what it senses.
type probe struct {
	protocol.Base
	probing
	env protocol.Env
}

func (p *probe) Originate(data packet.IP) {
	for range 3 {
		p.env.Send(protocol.Out{Packet: data, To: packet.Broadcast, RateMbps: p.RateMbps, BelowFullPowerDB: p.BelowDB})
	}
	clock.After(p.env, time.Microsecond, func() {
		readings := p.env.Readings()
		p.env.Record("x", readings.Position.X)
		p.env.Record("vx", readings.Velocity.X)
		p.env.Record("queue", float64(readings.QueueLength))
		p.env.Record("battery", readings.BatteryJoules)
		if p.Extra != "" {
			p.env.Record(p.Extra, math.NaN())
		}
	})
}

func (p *probe) Receive(in protocol.In) {
	if in.Signal > 0 {
		p.env.Record("dbm", in.Signal.DBm())
	}
}

var probeTraits = protocol.Traits{Distributions: []string{"x", "vx", "queue", "battery", "dbm"}, TakesReadings: true}

// runProbe has a terminal walk from 100 m to 10 m towards another, and send each second.
func runProbe(t *testing.T, traits protocol.Traits, radio, spec string) (*hoplab.Outcome, error) {
	definition := protocol.Define("Probe", probing{}, func(env protocol.Env, p probing) protocol.Protocol { return &probe{probing: p, env: env} })
	manifests := `
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: t},
 spec: {radio: {energy: {transmitWatts: 1, receiveWatts: 1, idleWatts: 1}, ` + radio + `}}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: a},
 spec: {topology: t, position: [100, 0], batteryJoules: 50, mobility: {waypoints: [{at: 10s, position: [0, 0]}]}}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: b}, spec: {topology: t, position: [0, 0]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: s},
 spec: {topology: t, group: 239.1.1.1, protocol: Probe, duration: 10s, members: [{terminals: [b]}],
        sources: [{terminals: [a], packetsPerSecond: 1, start: 0s}], ` + spec + `}}`
	return hoplab.Run(t.Context(), hoplab.Experiment{Manifests: manifests, Protocols: []protocol.Definition{definition.With(traits)}})
}

const powered = "propagation: LogDistance, txPowerDBm: 16"

func TestAProtocolSensesItsTerminalAndChoosesItsFramesPowerAndRate(t *testing.T) {
	for spec, wants := range map[string]map[results.Metric]float64{
		"": {
			"distributions.x.max": 100, "distributions.x.mean": 55, "distributions.x.count": 10, "distributions.vx.p50": -10,
			"distributions.queue.min": 3, "distributions.battery.max": 50, "distributions.battery.min": 41,
			"distributions.dbm.count": 30, "distributions.dbm.min": -90.68, "airtimeSeconds": 30 * 0.002496,
		},
		"measureFrom: 5s": {"distributions.x.max": 50, "distributions.x.count": 5},
		// 11 Mbit/s reaches 79 m at full power, and so 37 m at a tenth of it.
		"parameters: {rateMbps: 11, belowDB: 10}": {"distributions.dbm.count": 9, "distributions.dbm.min": -84.99, "airtimeSeconds": 30 * 0.000611},
	} {
		outcome, err := runProbe(t, probeTraits, powered, spec)
		if err != nil {
			t.Fatal(err)
		}
		for metric, want := range wants {
			got, measured := outcome.Sessions[0].Value(metric)
			if !measured || math.Abs(got/want-1) > 0.001 {
				t.Errorf("%q: %s is %v, want %v", spec, metric, got, want)
			}
		}
	}
}

func TestADistributionWithNoValuesMeetsNoBound(t *testing.T) {
	outcome, err := runProbe(t, probeTraits, "", "expect: [{metric: distributions.dbm.mean, max: 0}]")
	if err != nil {
		t.Fatal(err)
	}
	if s := outcome.Sessions[0]; s.Passed || !strings.Contains(s.Message, "recorded no such value") {
		t.Error(s.Message)
	}
}

func TestAskingForWhatTheRadioOrTheTraitsLackSaysSo(t *testing.T) {
	for _, c := range []struct {
		traits            protocol.Traits
		radio, spec, want string
	}{
		{probeTraits, "", "parameters: {belowDB: 3}", "write radio: {propagation: LogDistance}"},
		{probeTraits, powered, "parameters: {belowDB: -3}", "must be at least 0"},
		{probeTraits, powered, "parameters: {rateMbps: 54}", "only the rates [1 2 5.5 11]"},
		{probeTraits, "standard: Ideal", "parameters: {rateMbps: -1}", "must be from"},
		{probeTraits, "", "parameters: {extra: other}", "Traits.Distributions does not name"},
		{probeTraits, "", "parameters: {extra: dbm}", "records NaN"},
		{probeTraits, "", "expect: [{metric: distributions.queu.p95, max: 1}]", "did you mean queue?"},
		{protocol.Traits{}, "", "", "does not set Traits.TakesReadings"},
		{protocol.Traits{Distributions: []string{"a.b"}}, "", "", "letters and digits"},
	} {
		if _, err := runProbe(t, c.traits, c.radio, c.spec); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.spec, err, c.want)
		}
	}
}
