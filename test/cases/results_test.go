package cases_test

import (
	"fmt"
	"strings"
	"testing"
)

var row = lab{topology: "radio: {standard: Ideal}", terminals: []string{"c0 0 0", "c1 200 0", "c2 400 0", "c3 600 0", "c4 800 0", "far 5000 0"}}

func TestAWaitThatNeverEndedOrNeverBeganMeetsNoBound(t *testing.T) {
	for want, spec := range map[string][3]string{
		"1 of 2 joins were never served":      {"MRDC", "{terminals: [c1, far], join: 10s}", "joinLatencyMs"},
		"the stream never stopped after 1 of": {"Flooding", "{terminals: [c2], leave: 10s}", "leaveLatencyMs"},
		"no join was timed":                   {"MRDC", "{terminals: [c1]}", "joinLatencyMs"},
		"no hand-off was timed":               {"MRDC", "{terminals: [c1]}", "handoffLatencyMs"},
		"no sampled packet reached a member":  {"MRDC", "{terminals: [far]}", "treeSize"},
	} {
		s := row.with(fmt.Sprintf("protocol: %s, duration: 30s, members: [%s], sources: [{terminals: [c0], start: 2s, stop: 28s}], "+
			"expect: [{metric: %s, max: 9999}]", spec[0], spec[1], spec[2])).run(t).Sessions[0]
		if s.Passed || !strings.Contains(s.Message, want) {
			t.Errorf("got %q, want %q", s.Message, want)
		}
	}
}

func TestTheTreesShapeCountsEachSourceByItsPackets(t *testing.T) {
	const session = "protocol: Flooding, duration: 62s, members: [{terminals: [c4]}], "
	row.with(session + "sources: [{terminals: [c0, c3], packetsPerSecond: 4}], expect: [{metric: treeDepth, min: 2.49, max: 2.51}]").pass(t)
	row.with(session + "sources: [{terminals: [c0], packetsPerSecond: 1}, {terminals: [c3], packetsPerSecond: 5}], " +
		"expect: [{metric: treeDepth, min: 1.49, max: 1.51}]").pass(t)
}

func TestAFullBufferIsAQueueOverflowInEveryProtocol(t *testing.T) {
	for _, name := range []string{"HOMRP", "AMRoute"} {
		s := row.with("protocol: " + name + ", duration: 2s, members: [{terminals: [c1]}], sources: [{terminals: [c0], packetsPerSecond: 2000, stop: 100ms}]").pass(t)
		if s.Missed["queueOverflow"] != 200-64 {
			t.Errorf("%s: missed %v", name, s.Missed)
		}
	}
}
