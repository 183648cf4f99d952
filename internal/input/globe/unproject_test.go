package globe

import (
	"testing"

	"github.com/hoplab/hoplab/protocol/geo"
)

func TestUnprojectUndoesProject(t *testing.T) {
	for _, origin := range []Place{{}, {7.05, 43.6}, {179.999, -45}, {-30, 90}} {
		plane := NewPlane(origin)
		for _, point := range []geo.Point{{}, {X: 250, Y: -40}, {X: -30e3, Y: 150e3}, {X: 2e6, Y: 1e6}} {
			place := plane.Unproject(point)
			if off := plane.Project(place).Distance(point); off > 0.005 || place.Check() != nil {
				t.Errorf("about %v, %v comes back %g m away, by %v", origin, point, off, place)
			}
		}
	}
}
