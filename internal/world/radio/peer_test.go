package radio_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// saturate offers a 1500-byte frame each 5 ms at each sender, which goes hop by hop to sink, and gives the throughput in Mbit/s.
func saturate(r *rig, senders []packet.Node, sink packet.Node, next func(packet.Node) packet.Node) float64 {
	const length = time.Minute
	received := 0
	r.received = func(at packet.Node, _ *frames.Frame) {
		if at == sink {
			received++
		} else {
			r.send(at, next(at), 1500, 0)
		}
	}
	for i, n := range senders {
		var offer *clock.Timer
		offer = clock.After(&r.clock, time.Duration(i+1)*700*time.Microsecond, func() {
			r.send(n, next(n), 1500, 0)
			offer.Reset(5 * time.Millisecond)
		})
	}
	r.clock.RunUntil(length)
	return float64(received) * 1500 * 8 / length.Seconds() / 1e6
}

func hidden(senders int, rts bool, seed int64) float64 {
	r := newRig(radio.Config{RTS: rts}, seed)
	r.Add(1, "sink", fixedAt(0, 0))
	var nodes []packet.Node
	for i := range senders {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(senders))
		nodes = append(nodes, packet.Node(i+2))
		r.Add(nodes[i], nodes[i].String(), fixedAt(200*cos, 200*sin))
	}
	return saturate(r, nodes, 1, func(packet.Node) packet.Node { return 1 })
}

func chain(hops int, rts bool, seed int64) float64 {
	r := newRig(radio.Config{RTS: rts}, seed)
	for i := range hops + 1 {
		r.Add(packet.Node(i+1), fmt.Sprint(i), fixedAt(200*float64(i), 0))
	}
	return saturate(r, []packet.Node{1}, packet.Node(hops+1), func(n packet.Node) packet.Node { return n + 1 })
}

// The figures are those of ns-3 3.37, from hack/bench/ns3/unicast.cc, as means of three seeds.
func TestSaturatedUnicastAgreesWithNS3(t *testing.T) {
	for _, c := range []struct {
		name   string
		run    func(size int, rts bool, seed int64) float64
		rts    bool
		want   map[int]float64
		within float64
	}{
		{"hidden senders", hidden, false, map[int]float64{1: 1.725, 2: 0.423, 3: 0.138, 8: 0.008}, 0.05},
		{"hidden senders", hidden, true, map[int]float64{1: 1.601, 2: 1.570, 3: 1.546}, 0.02},
		{"hidden senders", hidden, true, map[int]float64{8: 1.476}, 0.07}, // ns-3 never gives up on an RTS
		{"hops", chain, false, map[int]float64{2: 0.880, 3: 0.573, 4: 0.534, 5: 0.537, 6: 0.524, 7: 0.533, 8: 0.519}, 0.05},
		{"hops", chain, true, map[int]float64{2: 0.815, 3: 0.485, 4: 0.209, 5: 0.193, 6: 0.219, 7: 0.221, 8: 0.215}, 0.05},
	} {
		for _, size := range slices.Sorted(maps.Keys(c.want)) {
			got, want := (c.run(size, c.rts, 1)+c.run(size, c.rts, 2)+c.run(size, c.rts, 3))/3, c.want[size]
			t.Logf("%d %s, RTS %v: %.3f Mbit/s, ns-3 %.3f", size, c.name, c.rts, got, want)
			if math.Abs(got-want) > max(c.within*want, 0.002) {
				t.Error("too far apart")
			}
		}
	}
}
