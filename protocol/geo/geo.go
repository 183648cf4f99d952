// Package geo holds points on the plane, in metres.
package geo

import "math"

// Point is a place on the plane.
type Point struct{ X, Y float64 }

// DistanceSquared avoids the square root where only an order or a threshold matters.
func (p Point) DistanceSquared(q Point) float64 {
	dx, dy := p.X-q.X, p.Y-q.Y
	return dx*dx + dy*dy
}

// Distance is the length of the straight line from p to q.
func (p Point) Distance(q Point) float64 { return math.Sqrt(p.DistanceSquared(q)) }
