package kit_test

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

func TestAPeakCrowdCountsOnlyThoseHeardTogether(t *testing.T) {
	var crowd kit.PeakCrowd
	for n := range 40 {
		crowd.Hear(packet.Node(n+1), time.Duration(n)*250*time.Millisecond)
	}
	if crowd.Size() != 4 {
		t.Errorf("passers-by, four in a second, make a crowd of %d", crowd.Size())
	}
	for n := range 100 {
		crowd.Hear(packet.Node(n+1+n/50*1000), 10*time.Second)
	}
	crowd.Hear(1, 17*time.Second)
	if crowd.Size() != 100 {
		t.Errorf("between floods, a room of 100 counts as %d", crowd.Size())
	}
	crowd.Hear(1051, time.Minute)
	if crowd.Size() != 1 {
		t.Errorf("long after, it counts as %d", crowd.Size())
	}
}
