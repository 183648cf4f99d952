package radio_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (r *rig) addFile(t testing.TB, data []byte) (nodes int) {
	t.Helper()
	file, err := tracefile.Parse(data, tracefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, node := range file.Nodes {
		number, _ := node.Number()
		n := packet.Node(number + 1)
		r.Add(n, n.String(), mobility.NewTrack(node.Mobility, 0, ""))
	}
	return len(file.Nodes)
}

// flooded counts as ns-3 does: offered includes the frames that died in a queue.
type flooded struct{ ratio, delayMs, offered float64 }

// flood has the first 5 nodes send 512 bytes of UDP to the first 20, and all forward within 10 ms.
func flood(t testing.TB, data []byte, cfg radio.Config, oddRange float64, perSecond int, length time.Duration, seed int64) flooded {
	return newRig(cfg, seed).flood(t, data, oddRange, perSecond, length, seed)
}

func (r *rig) flood(t testing.TB, data []byte, oddRange float64, perSecond int, length time.Duration, seed int64) (result flooded) {
	const sources, members, payload = 5, 20, 512 + 28
	nodes := r.addFile(t, data)
	for n := 2; n <= nodes; n += 2 {
		r.SetRange(packet.Node(n), oddRange)
	}
	random := rng.Stream(seed, "jitter")
	var (
		sentAt    []time.Duration
		seen      [][]bool
		delivered float64
	)
	r.received = func(at packet.Node, f *frames.Frame) {
		serial := int(f.Session)
		if seen[serial][at] {
			return
		}
		seen[serial][at] = true
		if at <= members {
			delivered++
			result.delayMs += (r.clock.Now() - sentAt[serial]).Seconds() * 1e3
		}
		result.offered++
		clock.After(&r.clock, rng.Jitter(random, 10*time.Millisecond), func() { r.send(at, packet.Broadcast, payload, serial) })
	}
	for at := 5 * time.Second; at < length-2*time.Second; at += time.Second / time.Duration(perSecond*sources) {
		r.clock.RunUntil(at)
		serial := len(sentAt)
		source := packet.Node(serial%sources + 1)
		sentAt, seen = append(sentAt, at), append(seen, make([]bool, nodes+1))
		seen[serial][source] = true
		result.offered++
		r.send(source, packet.Broadcast, payload, serial)
	}
	r.clock.RunUntil(length)
	result.ratio, result.delayMs = delivered/float64(len(sentAt)*(members-1)), result.delayMs/delivered
	return result
}

// The movement is that which hack/bench generates. The figures are those of ns-3 3.37 on it, with one seed.
func TestFloodingAgreesWithNS3(t *testing.T) {
	for _, c := range []struct {
		file      string
		perSecond int
		length    time.Duration
		want      flooded
	}{
		{"walkers-50.tcl", 2, 60 * time.Second, flooded{0.981, 13.67, 26243}},
		{"walkers-50.tcl", 5, 60 * time.Second, flooded{0.9457, 19.05, 63337}},
		{"walkers-50.tcl", 10, 60 * time.Second, flooded{0.7339, 58.91, 99184}},
		{"walkers-50.tcl", 20, 60 * time.Second, flooded{0.436, 207.03, 121606}},
		{"walkers-500.tcl", 2, 17 * time.Second, flooded{0.9995, 64.9, 49947}},
	} {
		got := flood(t, fixture(t, c.file), radio.Config{}, 0, c.perSecond, c.length, 1)
		t.Logf("%s at %d packets/s: %+v, ns-3 %+v", c.file, c.perSecond, got, c.want)
		if math.Abs(got.ratio-c.want.ratio) > 0.03 || math.Abs(got.offered/c.want.offered-1) > 0.05 || math.Abs(got.delayMs/c.want.delayMs-1) > 0.25 {
			t.Error("too far apart")
		}
	}
}

// The figures are those of hack/bench/ns3/flood.cc, with one seed.
func TestFloodingAgreesWithNS3UnderPathLossFadingAndUnequalRanges(t *testing.T) {
	for _, c := range []struct{ m, oddRange, ratio, offered float64 }{{0, 0, 0.8286, 38012}, {1, 0, 0.8284, 38398}, {0, 125, 0.6483, 30580}} {
		cfg := radio.Config{Propagation: radio.LogDistance, Fading: radio.Fading{M: c.m}}
		got := flood(t, fixture(t, "walkers-50.tcl"), cfg, c.oddRange, 8, 30*time.Second, 1)
		if math.Abs(got.ratio-c.ratio) > 0.015 || math.Abs(got.offered/c.offered-1) > 0.03 {
			t.Errorf("got %+v, and ns-3 %+v", got, c)
		}
	}
}
