package main

import (
	"testing"

	"github.com/hoplab/hoplab/protocol/protocoltest"
)

// A tree has no second copy of a packet that collides, as some do with the beacons of a crowd.
func TestProperties(t *testing.T) { protocoltest.Suite{Protocol: SignalTree, Delivery: 0.8}.Run(t) }

func FuzzMessages(f *testing.F) { protocoltest.FuzzMessages(f, SignalTree, port) }
