package radio_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/packet"
)

func TestNeighboursAreAllWhoAreInRangeAsTheyMove(t *testing.T) {
	r := newRig(radio.Config{}, 1)
	last := packet.Node(r.addFile(t, fixture(t, "walkers-50.tcl")))
	for at := time.Duration(0); at < 120*time.Second; at += 333 * time.Millisecond {
		r.clock.RunUntil(at)
		for a := packet.Node(1); a <= last; a++ {
			var want []packet.Node
			for b := packet.Node(1); b <= last; b++ {
				if a != b && r.Position(a).Distance(r.Position(b)) <= 250 {
					want = append(want, b)
				}
			}
			if got := r.Neighbours(nil, a); !slices.Equal(got, want) {
				t.Fatalf("at %v, %v has the neighbours %v, want %v", at, a, got, want)
			}
		}
	}
}
