package globe

import (
	"math"

	"github.com/hoplab/hoplab/protocol/geo"
)

// Unproject is the place that Project puts at a point.
func (p *Plane) Unproject(point geo.Point) Place {
	// A sphere is wrong by less than one part in a hundred, and so is each correction.
	const corrections = 5
	aim := point
	for range corrections {
		reached := p.Project(p.onSphere(aim))
		aim.X += point.X - reached.X
		aim.Y += point.Y - reached.Y
	}
	return p.onSphere(aim)
}

func (p *Plane) onSphere(point geo.Point) Place {
	sinArc, cosArc := math.Sincos(point.Distance(geo.Point{}) / meanRadius)
	north, east := math.Sincos(math.Atan2(point.Y, point.X))
	var up vector
	for i := range up {
		up[i] = p.up[i]*cosArc + (p.east[i]*east+p.north[i]*north)*sinArc
	}
	const degrees = 180 / math.Pi
	return Place{Longitude: math.Atan2(up[1], up[0]) * degrees, Latitude: math.Atan2(up[2], math.Hypot(up[0], up[1])) * degrees}
}
