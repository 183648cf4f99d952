package radio_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/packet"
)

// unreachable is setdest's hop count between partitions.
const unreachable = 16777215

func (r *rig) hops(from, to packet.Node) int {
	distance := map[packet.Node]int{from: 0}
	for frontier := []packet.Node{from}; len(frontier) > 0; frontier = frontier[1:] {
		if frontier[0] == to {
			return distance[to]
		}
		for _, n := range r.Neighbours(nil, frontier[0]) {
			if _, seen := distance[n]; !seen {
				distance[n], frontier = distance[frontier[0]]+1, append(frontier, n)
			}
		}
	}
	return unreachable
}

// setdest works out shortest paths at 250 m for itself, and writes each change at the instant that it happens.
func TestHopCountsAreSetdests(t *testing.T) {
	data := readShared(t, "setdest-50.tcl")
	r := newRig(radio.Config{}, 1)
	r.addFile(t, data)
	checked := 0
	for line := range strings.Lines(string(data)) {
		var seconds float64
		var a, b, want int
		if _, err := fmt.Sscanf(line, "$god_ set-dist %d %d %d", &a, &b, &want); err != nil {
			if _, err := fmt.Sscanf(line, `$ns_ at %f "$god_ set-dist %d %d %d`, &seconds, &a, &b, &want); err != nil {
				continue
			}
		}
		r.clock.RunUntil(time.Duration(seconds*1e9) + time.Microsecond)
		if got := r.hops(packet.Node(a+1), packet.Node(b+1)); got != want {
			t.Fatalf("%d hops, against %s", got, line)
		}
		checked++
	}
	if want := strings.Count(string(data), "set-dist"); checked != want {
		t.Errorf("checked %d of %d hop counts", checked, want)
	}
}
