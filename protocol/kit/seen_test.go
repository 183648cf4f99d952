package kit

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

func TestSeenAgreesWithASetThroughWrapsAndReordering(t *testing.T) {
	r := rng.Stream(1)
	var seen Seen
	var newest [20]int
	truth := map[[2]int]bool{}
	for range 200_000 {
		source := r.IntN(len(newest))
		newest[source] += r.IntN(16)
		number := newest[source] - r.IntN(50)*r.IntN(50)
		id := packet.DataID{Source: packet.Node(99 - source), Seq: uint16(number)}
		had := truth[[2]int{source, number}]
		if seen.Has(id, 0) != had || seen.Add(id, 0) == had {
			t.Fatalf("packet %d of source %d: seen before is %v", number, source, had)
		}
		truth[[2]int{source, number}] = true
	}
}

func TestSeenTakesUpASourceAgainAfterALongAbsence(t *testing.T) {
	var seen Seen
	seen.Add(packet.DataID{Source: 1, Seq: 100}, 0)
	wrapped := packet.DataID{Source: 1, Seq: 40_000}
	if seen.Add(wrapped, time.Second) {
		t.Error("a packet far behind the newest counts as new")
	}
	if !seen.Add(wrapped, time.Minute) {
		t.Error("a source that has moved on since is still ignored")
	}
}
