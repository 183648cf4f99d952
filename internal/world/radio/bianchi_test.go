package radio_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The figures are from the model in Bianchi, "Performance analysis of the IEEE 802.11 distributed
// coordination function", with an EIFS after each collision.
func TestSaturatedThroughputIsBianchis(t *testing.T) {
	for rate, row := range map[float64]map[int]float64{
		2:  {5: 1.617, 10: 1.508, 20: 1.385, 50: 1.212},
		11: {5: 6.382, 10: 6.027, 20: 5.577, 50: 4.910},
	} {
		for stations, want := range row {
			t.Run(fmt.Sprintf("%v Mbps %d stations", rate, stations), func(t *testing.T) {
				const payload, length = 1500, 20 * time.Second
				r := newRig(radio.Config{RateMbps: rate, RetryLimit: math.MaxInt, QueueDelay: length}, 1)
				delivered := 0
				r.received = func(at packet.Node, f *frames.Frame) {
					delivered++
					r.send(f.From, at, payload, 0)
				}
				for i := range stations {
					n := packet.Node(i + 1)
					r.Add(n, n.String(), fixedAt(float64(i), 0))
					r.send(n, packet.Node((i+1)%stations+1), payload, 0)
				}
				r.clock.RunUntil(length)
				got := float64(delivered) * payload * 8 / length.Seconds() / 1e6
				t.Logf("%.3f Mbit/s, %+.1f%%", got, 100*(got/want-1))
				if math.Abs(got/want-1) > 0.05 {
					t.Errorf("want %.3f Mbit/s within 5%%", want)
				}
			})
		}
	}
}
