package main

import (
	"testing"

	"github.com/hoplab/hoplab"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/protocoltest"
)

func TestScripts(t *testing.T) { protocoltest.Scripts(t, "testdata", Gossip) }

// Gossip loses packets by design, so it promises only a share of them.
func TestProperties(t *testing.T) { protocoltest.Suite{Protocol: Gossip, Delivery: 0.7}.Run(t) }

func TestACrowdNeedsFewerTransmissionsThanItHasTerminals(t *testing.T) {
	outcome, err := hoplab.Run(t.Context(), hoplab.Experiment{Paths: []string{"crowd.yaml"}, Protocols: []protocol.Definition{Gossip}})
	if err != nil {
		t.Fatal(err)
	}
	news := outcome.Session("news")
	if !news.Passed || news.DataTransmissions > 35*news.PacketsSent {
		t.Errorf("%s, with %d transmissions for %d packets", news.Message, news.DataTransmissions, news.PacketsSent)
	}
}
