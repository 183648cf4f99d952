package mobility

import (
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
)

// AfterJump is the track of a terminal that leaves this one at a time, and stands at a place from then on.
// It goes on counting the distance travelled, on which shadowing depends.
func (t *Track) AfterJump(at time.Duration, place geo.Point, height float64) *Track {
	standing := NewTrack(Spec{Start: place, Height: height}, t.seed, t.name)
	standing.odometer = []float64{t.Travelled(at) + Slant(t.At(at), place, height-t.Height(at))}
	return standing
}
