package globe_test

import (
	"math"
	"testing"

	"github.com/hoplab/hoplab/internal/input/globe"
)

// At 60° on WGS 84, a degree of latitude is 111,412 m and one of longitude 55,800 m.
func TestAPlaneIsInMetresToTheEastAndNorth(t *testing.T) {
	plane := globe.NewPlane(globe.Place{Longitude: 179.995, Latitude: 60})
	if p := plane.Project(globe.Place{Longitude: -179.995, Latitude: 60.01}); math.Abs(p.X-558) > 0.3 || math.Abs(p.Y-1114.1) > 0.3 {
		t.Errorf("got %v", p)
	}
}

func TestAQuarterOfTheGlobe(t *testing.T) {
	if km := (globe.Place{Longitude: 20}).Distance(globe.Place{Latitude: 90}) / 1000; math.Abs(km-10007.5) > 0.1 {
		t.Errorf("got %v km", km)
	}
}

func TestARegionMaySpanTheDateLine(t *testing.T) {
	var region globe.Region
	region.Add(globe.Place{Longitude: -179, Latitude: 5})
	region.Add(globe.Place{Longitude: 179, Latitude: 6})
	if got := region.SouthWest(); got != (globe.Place{Longitude: 179, Latitude: 5}) {
		t.Errorf("got %v", got)
	}
}
