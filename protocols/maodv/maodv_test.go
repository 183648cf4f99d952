package maodv_test

import (
	"testing"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/maodv"
)

func TestScripts(t *testing.T) { testbed.Scripts(t, "testdata", maodv.Definition) }

func TestProperties(t *testing.T) {
	testbed.Suite{Protocol: maodv.Definition, Settled: checkOneLeaderInEachPartition}.Run(t)
}

func TestPropertiesWhenSourcesCrash(t *testing.T) {
	testbed.Suite{Protocol: maodv.Definition, Prepare: testbed.CrashSourcesAndMembers, Settled: checkOneLeaderInEachPartition}.Run(t)
}

func TestPropertiesAsPublishedWithUnicast(t *testing.T) {
	published := testbed.Tuned(t, maodv.Definition, "{yielding: false, broadcast: false}")
	testbed.Suite{Protocol: published, Prepare: func(*testbed.World) {}, Settled: checkOneLeaderInEachPartition}.Run(t)
}

func checkOneLeaderInEachPartition(t *testing.T, lab *testbed.Network, _ *testbed.World) {
	for _, member := range lab.Nodes() {
		if !lab.Session.IsMember(member) {
			continue
		}
		var leaders []packet.Node
		for n := range lab.Hops(member) {
			if lab.StateOf(n).Role == "leader" {
				leaders = append(leaders, n)
			}
		}
		if len(leaders) != 1 || !lab.Session.IsMember(leaders[0]) {
			t.Errorf("%v can reach the leaders %v", member, leaders)
		}
	}
}

// The stream begins at once, so the first search is cut short.
func TestSustainedStream(t *testing.T) {
	testbed.CheckSustainedStream(t, testbed.Tuned(t, maodv.Definition, "{ttlThreshold: 0, requestRetries: 0, replyWait: 150ms}"))
}

func FuzzMessages(f *testing.F) { testbed.FuzzMessages(f, maodv.Definition, maodv.Port) }
