package cases_test

import (
	"strings"
	"testing"
)

func TestAPauseOfTheSourceIsNotTheEndOfAStream(t *testing.T) {
	for _, pace := range []string{"packetsPerSecond: 0.5", "packetsPerSecond: 50, bursts: {length: 500ms, gap: 3s, distribution: Fixed}"} {
		// Flooding never stops reaching c. MAODV does, once b is pruned.
		for protocol, stops := range map[string]bool{"Flooding": false, "MAODV": true} {
			session := "protocol: " + protocol + ", duration: 80s, members: [{terminals: [c], leave: 11s}], sources: [{terminals: [a], " + pace + "}], " +
				"expect: [{metric: leaveLatencyMs, max: 40000}]"
			s := lab{"", []string{"a 0 0", "b 200 0", "c 400 0"}, []string{session}}.run(t).Sessions[0]
			if s.Passed != stops || !stops && !strings.Contains(s.Message, "never stopped") {
				t.Errorf("%s with %s: %s", protocol, pace, s.Message)
			}
		}
	}
}

func TestATerminalThatIsDownDoesNotShowThatAStreamStopped(t *testing.T) {
	const session = "protocol: Flooding, duration: 20s, members: [{terminals: [b], leave: 10s}], sources: [{terminals: [a]}], expect: [{metric: leaveLatencyMs, max: 9999}]"
	for fails, want := range map[string]string{"5s": "no leave was timed", "10500ms": "no leave was timed", "15s": "never stopped"} {
		s := lab{"faults: [{terminal: b, at: " + fails + "}]", []string{"a 0 0", "b 200 0"}, []string{session}}.run(t).Sessions[0]
		if s.Passed || !strings.Contains(s.Message, want) {
			t.Errorf("down from %s: %s", fails, s.Message)
		}
	}
}
