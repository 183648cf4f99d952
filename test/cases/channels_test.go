package cases_test

import (
	"strings"
	"testing"
)

const (
	twoChannels = "channels: [{name: second}]"
	onBoth      = " channels: [main, second]"
	onSecond    = " channels: [second]"
)

func TestOnlyARelayWithBothRadiosJoinsTwoChannels(t *testing.T) {
	apart := lab{twoChannels, []string{"a 0 0", "b 10 0", "c 20 0" + onSecond}, []string{alongALine}}.run(t).Sessions[0]
	if apart.Delivered != 0 || *apart.BestDeliveryRatio != 0 || missedFor(apart, "noPath") != 100 {
		t.Errorf("with no relay: delivered %d, and missed %v", apart.Delivered, apart.Missed)
	}
	joined := lab{twoChannels, []string{"a 0 0", "b 10 0" + onBoth, "c 20 0" + onSecond}, []string{alongALine}}.pass(t)
	if joined.Delivered != 100 || *joined.BestDeliveryRatio != 1 || joined.DataTransmissions != 400 {
		t.Errorf("with a relay: %+v", joined.Totals)
	}
	for name, channel := range joined.Channels {
		checkFigure(t, "the airtime of "+name, channel.AirtimeSeconds, 200*frameSeconds)
	}
}

func TestABusyChannelLeavesAnotherAlone(t *testing.T) {
	const flood = "protocol: Flooding, duration: 20s, members: [{terminals: [z]}], sources: [{terminals: [x], packetsPerSecond: 2000}]"
	delay := func(jammers string) float64 {
		terminals := []string{"a 0 0", "c 10 0", "x 0 10" + jammers, "z 10 10" + jammers}
		return lab{twoChannels, terminals, []string{alongALine, flood}}.run(t).Sessions[0].MeanDelayMs
	}
	alone := lab{twoChannels, []string{"a 0 0", "c 10 0"}, []string{alongALine}}.pass(t).MeanDelayMs
	if apart, together := delay(onSecond), delay(""); apart != alone || together < 1.5*alone {
		t.Errorf("the delay is %v ms alone, %v beside a busy channel and %v on it", alone, apart, together)
	}
}

func TestALinkThatNamesAChannelWinsThereAndItsLossIsBlamedOnIt(t *testing.T) {
	const links = ", links: [{between: [a, c], channel: second, loss: 0.5}, {between: [a, c], down: true}]"
	s := lab{twoChannels + links, []string{"a 0 0" + onBoth, "c 10 0" + onBoth}, []string{alongALine}}.run(t).Sessions[0]
	missed := s.Expected - s.Delivered
	if missed < 30 || missed > 70 || s.Channels["second"].Missed["linkLoss"] != missed || len(s.Channels["main"].Drops) > 0 {
		t.Errorf("missed %d, with %+v", missed, s.Channels)
	}
}

func TestOneBatteryFeedsAllOfATerminalsRadios(t *testing.T) {
	const topology = "radio: {energy: {transmitWatts: 1, receiveWatts: 1, idleWatts: 1}}, " +
		"channels: [{name: second, radio: {energy: {transmitWatts: 3, receiveWatts: 3, idleWatts: 3}}}]"
	s := lab{topology, []string{"a 0 0", "b 10 0 batteryJoules: 8," + onBoth, "c 20 0" + onSecond}, []string{alongALine}}.run(t).Sessions[0]
	checkFigure(t, "the lifetime", s.FirstDepletionSeconds, 2)
	checkFigure(t, "the main channel's energy", s.Channels["main"].EnergyJoules, 20+2)
	checkFigure(t, "the second's energy", s.Channels["second"].EnergyJoules, 60+6)
	checkFigure(t, "all energy", s.EnergyJoules, 88)
	if s.Delivered != 20 {
		t.Errorf("the relay passed on %d packets, want those of 2 s", s.Delivered)
	}
}

func TestAFaultCanCutOnlyTheWireOrOnlyTheRadio(t *testing.T) {
	const stream = ", duration: 20s, members: [{terminals: [c]}], sources: [{terminals: [a], packetsPerSecond: 10, start: 10s, stop: 19s}]"
	for only, want := range map[string][2]bool{"": {false, false}, "only: Wire": {true, false}, "only: Radio": {false, true}} {
		l := lab{wires("a-c") + ", faults: [{at: 0s, between: [a, c], " + only + "}]", []string{"a Gateway 0 0", "c Gateway 10 0"}, nil}
		sessions := l.with("protocol: Flooding"+stream, "protocol: PIM"+stream).run(t).Sessions
		if got := [2]bool{sessions[0].Delivered > 0, sessions[1].Delivered > 0}; got != want {
			t.Errorf("%q: the radio and the wire deliver %v, want %v", only, got, want)
		}
	}
}

func TestSettingsOfChannelsThatMaySurpriseGetAWarning(t *testing.T) {
	const unusual = "radio: {standard: 802.11g, propagation: TwoRayGround, range: 100}, "
	const backhaul = "channels: [{name: second, radio: {range: 1200}}]"
	for _, c := range []struct{ topology, a, want string }{
		{unusual + "channels: [{name: second, radio: {rateMbps: 1}}]", onBoth, "has {standard: 802.11b, propagation: Disk, range: 250}"},
		{unusual + "channels: [{name: second, radio: {standard: 802.11b, propagation: FreeSpace, txPowerDBm: 0}}]", onBoth, ""},
		{unusual + twoChannels, " range: 300," + onBoth, ""},
		{backhaul, " range: 300," + onBoth, "a reaches 300 m on both"},
		{backhaul, " range: 300," + onSecond, ""},
	} {
		outcome := lab{c.topology, []string{"a 0 0" + c.a, "c 10 0" + onBoth}, []string{alongALine}}.run(t)
		said := strings.Join(outcome.Warnings, "\n")
		if !strings.Contains(said, c.want) || c.want == "" && said != "" {
			t.Errorf("%+v: the warnings are %q", c, said)
		}
	}
}

func TestChannelsAndInterfacesThatCannotWorkAreRefused(t *testing.T) {
	plain := []string{"a 0 0", "b 0 0", "c 0 0"}
	mixed := []string{"a 0 0", "b 0 0" + onBoth, "c 0 0" + onSecond}
	const watts = "energy: {transmitWatts: 1, receiveWatts: 1}"
	for want, l := range map[string]lab{
		`has no channel "second", only main`: {"", mixed, nil},
		"main is the channel that":           {"channels: [{name: main}]", plain, nil},
		"names main again":                   {"", []string{"a 0 0 channels: [main, main]", "c 0 0"}, nil},
		"a Router has no radio":              {"", []string{"a Router channels: [main]", "c 0 0"}, nil},
		"a Host with a wire has no radio":    {wires("a-c"), []string{"a Host channels: [main]", "c 0 0"}, nil},
		"channels[0].radio: rateMbps 3":      {"channels: [{name: second, radio: {rateMbps: 3}}]", plain, nil},
		"needs spec.radio.energy too":        {"channels: [{name: second, radio: {" + watts + "}}]", plain, nil},
		"a and c share no channel":           {twoChannels + ", links: [{between: [a, c]}]", mixed, nil},
		"do not both have a radio on second": {twoChannels + ", links: [{between: [a, b], channel: second}]", mixed, nil},
		"no wire joins a and c":              {"faults: [{at: 1s, between: [a, c], only: Wire}]", plain, nil},
		"a and c do not both have a radio":   {wires("a-c") + ", faults: [{at: 1s, between: [a, c], only: Radio}]", []string{"a Host", "c Gateway 0 0"}, nil},
		"needs between":                      {"faults: [{at: 1s, terminal: a, only: Wire}]", plain, nil},
		"a cannot have eth0":                 {"wires: [{between: [a, c], interface: eth0}]", plain, nil},
		"c cannot have eth1: it has another": {"wires: [{between: [a, c], interface: eth1}, {between: [b, c], interface: eth1}]", plain, nil},
	} {
		l.with(alongALine).refused(t, want)
	}
	lab{twoChannels, plain, []string{alongALine + ", expect: [{metric: channels.third.airtimeSeconds, max: 1}]"}}.refused(t, `no channel "third"`)
}
