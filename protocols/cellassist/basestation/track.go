package basestation

import (
	"math"

	"github.com/hoplab/hoplab/protocol/geo"
)

const (
	// jumpSpeed, in m/s, is beyond any vehicle: the terminal was put somewhere else, and is not going on.
	jumpSpeed = 100
	// drift is how much a terminal's velocity is taken to vary in a second, and firstSpeed how fast a new one may be, in m/s.
	drift, firstSpeed = 0.2, 3
	// A fix that is more than this many deviations from the forecast shows a turn, a start or a stop.
	turnDeviations = 3
)

// track is a Kalman filter of one terminal's fixes, for steady movement with sudden turns.
type track struct {
	position geo.Point
	// velocity is the part of estimate that stands out from the noise, which is all that is worth planning for.
	velocity, estimate geo.Point
	// The variances of position and of estimate along each axis, and their covariance.
	placeVariance, speedVariance, covariance float64
}

// fixVariance is that of an error that is uniform within a circle.
func fixVariance(positionError float64) float64 { return positionError * positionError / 4 }

func newTrack(fix geo.Point, positionError float64) track {
	return track{position: fix, placeVariance: fixVariance(positionError), speedVariance: firstSpeed * firstSpeed}
}

// doubt is how far the position may well be wrong.
func (t *track) doubt() float64 { return 2 * math.Sqrt(t.placeVariance) }

func (t *track) update(fix geo.Point, seconds, positionError float64) {
	if fix.Distance(t.position) >= jumpSpeed*seconds+2*positionError {
		*t = newTrack(fix, positionError)
		return
	}
	if positionError == 0 {
		t.position, t.velocity = fix, along(geo.Point{}, between(t.position, fix), 1/seconds)
		return
	}
	forecast, noise := along(t.position, t.estimate, seconds), fixVariance(positionError)
	miss, missSquared := between(forecast, fix), forecast.DistanceSquared(fix)
	place := t.placeVariance + 2*seconds*t.covariance + seconds*seconds*t.speedVariance
	both, speed := t.covariance+seconds*t.speedVariance, t.speedVariance+drift*drift*seconds
	if excess := missSquared - turnDeviations*turnDeviations*(place+noise); excess > 0 {
		place, both, speed = place+excess, both+excess/(2*seconds), speed+excess/(2*seconds*seconds)
	}
	placeGain, speedGain := place/(place+noise), both/(place+noise)
	t.position, t.estimate = along(forecast, miss, placeGain), along(t.estimate, miss, speedGain)
	t.placeVariance, t.covariance, t.speedVariance = (1-placeGain)*place, (1-placeGain)*both, speed-speedGain*both

	t.velocity = geo.Point{}
	if squared := t.estimate.DistanceSquared(geo.Point{}); squared > 2*t.speedVariance {
		t.velocity = along(geo.Point{}, t.estimate, 1-2*t.speedVariance/squared)
	}
}

func between(from, to geo.Point) geo.Point { return geo.Point{X: to.X - from.X, Y: to.Y - from.Y} }

func along(from, step geo.Point, times float64) geo.Point {
	return geo.Point{X: from.X + float64(step.X*times), Y: from.Y + float64(step.Y*times)}
}
