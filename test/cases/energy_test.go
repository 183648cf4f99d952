package cases_test

import (
	"math"
	"strings"
	"testing"
)

const (
	metered = "radio: {energy: {transmitWatts: 2, receiveWatts: 1, idleWatts: 0.5}}"
	// frameSeconds is the airtime of 512 bytes of UDP at 2 Mbit/s.
	frameSeconds = 192e-6 + (512+28+36)*8/2e6
	alongALine   = "protocol: Flooding, duration: 20s, members: [{terminals: [c]}], sources: [{terminals: [a], packetsPerSecond: 10, start: 0s, stop: 10s}]"
)

func checkFigure(t *testing.T, name string, got *float64, want float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is absent, want %v", name, want)
	} else if math.Abs(*got-want) > 1e-5 {
		t.Errorf("%s is %v, want %v", name, *got, want)
	}
}

func TestAirtimeAndEnergyAreGivenForMembersAndRelays(t *testing.T) {
	s := lab{metered, []string{"a 0 0", "b 200 0", "c 400 0", "far 900 0"}, []string{alongALine}}.pass(t)
	const hop = 100 * frameSeconds
	checkFigure(t, "airtime", s.AirtimeSeconds, 3*hop)
	checkFigure(t, "energy", s.EnergyJoules, 4*10+1.5*3*hop+0.5*4*hop)
	checkFigure(t, "energy for each delivery", s.EnergyPerDelivered, *s.EnergyJoules/100)
	checkFigure(t, "the member's energy", s.Members[0].EnergyJoules, 10+2*hop)
	if len(s.Relays) != 3 || s.Relays[1].Name != "b" || s.Relays[1].DataTransmissions != 100 {
		t.Fatalf("relays: %+v", s.Relays)
	}
	checkFigure(t, "the relay's time receiving", s.Relays[1].ReceiveSeconds, 2*hop)
	checkFigure(t, "the energy of one that only idles", s.Relays[2].EnergyJoules, 10)
}

func TestAirtimeAndEnergyCountFromMeasureFrom(t *testing.T) {
	s := lab{metered, []string{"a 0 0", "c 200 0 batteryJoules: 7.8"}, []string{alongALine + ", measureFrom: 4950ms"}}.pass(t)
	const hop = 50 * frameSeconds
	checkFigure(t, "airtime", s.AirtimeSeconds, 2*hop)
	checkFigure(t, "the source's energy", s.Relays[0].EnergyJoules, 0.5*15.05+2*hop)
	checkFigure(t, "the lifetime, which counts the warm-up", s.FirstDepletionSeconds, (7.8-2*2*hop)/0.5)
}

func TestSessionsHaveTheirOwnAirtimeAndStopCountingWhenTheyEnd(t *testing.T) {
	short := "protocol: Flooding, duration: 5s, members: [{terminals: [a]}], sources: [{terminals: [c], packetsPerSecond: 1, start: 50ms, stop: 1s}]"
	sessions := lab{"radio: {energy: {transmitWatts: 1, receiveWatts: 1, idleWatts: 1}}", []string{"a 0 0", "c 200 0"}, []string{alongALine, short}}.run(t).Sessions
	checkFigure(t, "the long one's airtime", sessions[0].AirtimeSeconds, 200*frameSeconds)
	checkFigure(t, "the short one's airtime", sessions[1].AirtimeSeconds, 2*frameSeconds)
	checkFigure(t, "the short one's energy", sessions[1].EnergyJoules, 10)
}

func TestARelayWithAnEmptyBatteryStaysDown(t *testing.T) {
	// It draws 0.5 W, and a further 2.5 W while a frame's time passes for each packet.
	const lifetime = 2.8 / (0.5 + 10*2.5*frameSeconds)
	s := lab{
		metered + ", faults: [{terminal: b, at: 7s, until: 8s}]", []string{"a 0 0", "b 200 0 batteryJoules: 2.8", "c 400 0"}, []string{alongALine},
	}.run(t).Sessions[0]
	if s.FirstDepletionSeconds == nil || math.Abs(*s.FirstDepletionSeconds-lifetime) > 0.02 || s.Delivered != 50 {
		t.Errorf("%d delivered, with %+v", s.Delivered, s.RadioUse)
	}
	checkFigure(t, "depletedTerminals", s.DepletedTerminals, 1)
	checkFigure(t, "the relay's energy", s.Relays[1].EnergyJoules, 2.8)
}

func TestEnergyThatWasNotMeasuredMeetsNoBound(t *testing.T) {
	for _, c := range []struct{ topology, a, metric, why string }{
		{"", "", "energyJoules", "sets no radio.energy"},
		{metered, "", "depletedTerminals", "no terminal has batteryJoules"},
		{metered, "batteryJoules: 1000", "firstDepletionSeconds", "no battery ran out"},
		{metered, "", "energyPerDelivered", "nothing was delivered"},
	} {
		session := alongALine + ", expect: [{metric: " + c.metric + ", max: 1000}]"
		s := lab{c.topology, []string{"a 0 0 " + c.a, "c 900 0"}, []string{session}}.run(t).Sessions[0]
		if s.Passed || !strings.Contains(s.Message, c.why) {
			t.Errorf("%s: %s", c.metric, s.Message)
		}
	}
}

func TestPowersAndBatteriesThatMeanNothingAreRefused(t *testing.T) {
	const powered = "radio: {propagation: LogDistance, txPowerDBm: 16"
	for _, c := range []struct{ topology, a, want string }{
		{"radio: {txPowerDBm: 16}", "0 0", "txPowerDBm: means nothing with Disk"},
		{"radio: {hardwareSpreadDB: 2}", "0 0", "hardwareSpreadDB: means nothing with Disk"},
		{powered + ", range: 100}", "0 0", "spec.radio.range: cannot be set beside"},
		{powered + "}", "0 0 range: 100", "spec.range: cannot be set beside"},
		{"", "0 0 batteryJoules: 5", "does not say what the radio draws"},
		{"fleets: [{name: f, count: 2, batteryJoules: 5}]", "0 0", "spec.fleets[0].batteryJoules"},
		{metered, "Router batteryJoules: 5", "a Router has none"},
	} {
		lab{c.topology, []string{"a " + c.a, "b 100 0"}, []string{fromAToB}}.refused(t, c.want)
	}
}

func TestWithATransmitPowerASlowerMulticastRateReachesFarther(t *testing.T) {
	for rate, want := range map[string]float64{"1": 1, "11": 0} {
		topology := "radio: {propagation: LogDistance, txPowerDBm: 16, rateMbps: 11, multicastRateMbps: " + rate + "}"
		s := lab{topology, []string{"a 0 0", "b 140 0"}, []string{fromAToB}}.run(t).Sessions[0]
		if s.DeliveryRatio != want || *s.BestDeliveryRatio != want {
			t.Errorf("at %s Mbit/s: delivery %v of a best %v", rate, s.DeliveryRatio, *s.BestDeliveryRatio)
		}
	}
}
