package mobileip_test

import (
	"testing"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocols/mobileip"
)

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata/pim", mobileip.RemoteSubscription)
	testbed.Scripts(t, "testdata/homeagent", mobileip.HomeAgent)
}

func TestProperties(t *testing.T) {
	// PIM's own timers would keep a silent source's entry for longer than the suite waits.
	const quick = "{keepalive: 10s, registerSuppression: 4s, registerProbe: 1s, joinPruneInterval: 5s}"
	for _, d := range []protocol.Definition{mobileip.RemoteSubscription, mobileip.HomeAgent} {
		t.Run(d.Name, testbed.Suite{Protocol: testbed.Tuned(t, d, quick), Prepare: testbed.AddBackbone, Reachable: testbed.NearBackbone}.Run)
	}
}
