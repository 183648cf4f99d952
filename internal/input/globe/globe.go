// Package globe projects latitudes and longitudes on to a plane in metres.
package globe

import (
	"fmt"
	"math"

	"github.com/hoplab/hoplab/protocol/geo"
)

// Distorting is the distance, in metres, from which an origin stretches the distances between places.
const Distorting = 200e3

// The ellipsoid of WGS 84, and the mean radius, in metres.
const (
	equatorRadius, eccentricitySquared = 6378137, 6.69437999014e-3
	meanRadius                         = 6371008.8
)

// Place is a longitude and a latitude, in degrees.
type Place struct{ Longitude, Latitude float64 }

// Check refuses a place that is not on the globe.
func (p Place) Check() error {
	if math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180 {
		return nil
	}
	return fmt.Errorf("latitude %g and longitude %g are not within ±90 and ±180 degrees", p.Latitude, p.Longitude)
}

type vector [3]float64

func (a vector) dot(b vector) float64 {
	return float64(a[0]*b[0]) + float64(a[1]*b[1]) + float64(a[2]*b[2])
}

// frame gives a place's position from the centre of the earth, and the directions there.
func (p Place) frame() (position, east, north, up vector) {
	sinLon, cosLon := math.Sincos(p.Longitude * math.Pi / 180)
	sinLat, cosLat := math.Sincos(p.Latitude * math.Pi / 180)
	radius := equatorRadius / math.Sqrt(1-float64(eccentricitySquared*sinLat*sinLat))
	up = vector{cosLat * cosLon, cosLat * sinLon, sinLat}
	return vector{radius * up[0], radius * up[1], radius * (1 - eccentricitySquared) * up[2]},
		vector{-sinLon, cosLon, 0}, vector{-sinLat * cosLon, -sinLat * sinLon, cosLat}, up
}

// Distance is along the great circle, in metres.
func (p Place) Distance(q Place) float64 {
	_, east, north, up := p.frame()
	_, _, _, other := q.frame()
	return meanRadius * math.Atan2(math.Hypot(other.dot(east), other.dot(north)), other.dot(up))
}

// Plane has x to the east of its origin and y to the north. Distances and bearings from the origin are true.
type Plane struct{ origin, east, north, up vector }

// NewPlane returns the plane about an origin.
func NewPlane(origin Place) (p Plane) {
	p.origin, p.east, p.north, p.up = origin.frame()
	return p
}

// Project is to the millimetre.
func (p *Plane) Project(place Place) geo.Point {
	at, _, _, up := place.frame()
	offset := vector{at[0] - p.origin[0], at[1] - p.origin[1], at[2] - p.origin[2]}
	unbend := 1.0 // from the shadow on the tangent plane to the length along the ground
	if sine := math.Hypot(up.dot(p.east), up.dot(p.north)); sine > 1e-9 {
		unbend = math.Atan2(sine, up.dot(p.up)) / sine
	}
	metres := func(axis vector) float64 { return math.Round(offset.dot(axis)*unbend*1e3) / 1e3 }
	return geo.Point{X: metres(p.east), Y: metres(p.north)}
}

// Region is the box round some places. The zero value is empty.
type Region struct {
	south, north float64
	// Longitudes are kept both from -180 and from 0, since one of the two ranges does not break within the box.
	west, east [2]float64
	filled     bool
}

// Add widens the region to hold a place.
func (r *Region) Add(p Place) {
	longitudes := [2]float64{p.Longitude, math.Mod(p.Longitude+360, 360)}
	r.Join(Region{p.Latitude, p.Latitude, longitudes, longitudes, true})
}

// Join widens the region to hold another.
func (r *Region) Join(other Region) {
	if !r.filled {
		*r = other
	} else if other.filled {
		r.south = min(r.south, other.south)
		r.north = max(r.north, other.north)
		for i := range r.west {
			r.west[i], r.east[i] = min(r.west[i], other.west[i]), max(r.east[i], other.east[i])
		}
	}
}

// SouthWest is the region's corner.
func (r *Region) SouthWest() Place {
	west, _ := r.sides()
	return Place{west, r.south}
}

func (r *Region) sides() (west, east float64) {
	if r.east[0]-r.west[0] > 180 && r.east[1]-r.west[1] < 180 {
		return r.west[1], r.east[1]
	}
	return r.west[0], r.east[0]
}

// Middle is halfway between the region's sides.
func (r *Region) Middle() Place {
	west, east := r.sides()
	return Place{math.Remainder((west+east)/2, 360), (r.south + r.north) / 2}
}

// Gap is about how far apart two regions are, in metres. It is negative if they overlap.
func (r *Region) Gap(other *Region) float64 {
	radius := func(of *Region) float64 { return of.Middle().Distance(of.SouthWest()) }
	return r.Middle().Distance(other.Middle()) - radius(r) - radius(other)
}
