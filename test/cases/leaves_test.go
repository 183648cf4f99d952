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
