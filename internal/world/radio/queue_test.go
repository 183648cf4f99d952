package radio_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/packet"
)

func TestControlGoesFirstAndDisplacesDataFromAFullQueue(t *testing.T) {
	r := pair(radio.Config{QueuePackets: 4}, 10, 1)
	var order []frames.SessionID
	r.received = func(_ packet.Node, f *frames.Frame) { order = append(order, f.Session) }
	for serial, kind := range []frames.Kind{frames.Data, frames.Other, frames.Control, frames.Data, frames.Routing, frames.Data} {
		r.Send(&frames.Frame{From: 1, To: 2, Session: frames.SessionID(serial), Label: frames.Label{Kind: kind}})
	}
	if r.clock.RunUntil(time.Second); !slices.Equal(order, []frames.SessionID{2, 4, 0, 1}) {
		t.Errorf("the order was %v", order)
	}
}

func TestAPurgeFailsOnlyOneSessionsFramesForOneNeighbour(t *testing.T) {
	r := pair(radio.Config{}, 10, 1)
	var failed, received int
	r.failed, r.received = func(*frames.Frame) { failed++ }, func(packet.Node, *frames.Frame) { received++ }
	r.send(1, 2, 10, 7)
	r.send(1, packet.Broadcast, 10, 7)
	r.send(1, 2, 10, 8)
	r.send(1, 2, 10, 7)
	r.Purge(1, 2, 7)
	if r.clock.RunUntil(time.Second); failed != 2 || received != 2 {
		t.Errorf("%d failed, and %d were received", failed, received)
	}
}
