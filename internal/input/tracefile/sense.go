package tracefile

import (
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/hoplab/hoplab/internal/input/globe"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// This file measures what was read, whatever the format, says it in a line, and warns of what makes no sense.

const (
	// impossibleSpeed is that of sound, in m/s, and crawl a speed that nothing on a journey stays below.
	impossibleSpeed, crawl = 343, 0.1
	// A place may be far from the others from nearestOutlier on, in metres.
	nearestOutlier  = 8e3
	metresPerDegree = 111_195
)

// interval is the range of some numbers. The zero value is empty.
type interval struct {
	low, high float64
	filled    bool
}

func (i *interval) add(value float64) {
	switch {
	case !i.filled:
		*i = interval{value, value, true}
	case value < i.low:
		i.low = value
	case value > i.high:
		i.high = value
	}
}

func (i *interval) size() float64 { return i.high - i.low }

// metric is the distance between two of a file's places, in metres.
type metric func(a, b geo.Point) float64

func distanceIn(degrees bool) metric {
	if !degrees {
		return geo.Point.Distance
	}
	return func(a, b geo.Point) float64 {
		east, north := a.X-b.X, a.Y-b.Y
		if math.Abs(east)+math.Abs(north) > 5 {
			return onGlobe(a).Distance(onGlobe(b))
		}
		east *= math.Cos(a.Y * math.Pi / 180)
		return metresPerDegree * math.Sqrt(east*east+north*north)
	}
}

func onGlobe(p geo.Point) globe.Place { return globe.Place{Longitude: p.X, Latitude: p.Y} }

// places yields each place of each node.
func places(nodes []Node) iter.Seq2[*Node, geo.Point] {
	return func(yield func(*Node, geo.Point) bool) {
		for i := range nodes {
			spec := &nodes[i].Mobility
			startsElsewhere := len(spec.Waypoints) == 0 || spec.Waypoints[0].Position != spec.Start
			if startsElsewhere && !yield(&nodes[i], spec.Start) {
				return
			}
			for _, w := range spec.Waypoints {
				if !yield(&nodes[i], w.Position) {
					return
				}
			}
		}
	}
}

// crowd is where most of a file's places are.
type crowd struct {
	middle geo.Point
	// metres has the length of a unit of x and of y at the middle, and reach is the distance from which a place is far from the others.
	metres  geo.Point
	reach   float64
	degrees bool
}

func findCrowd(nodes []Node, degrees bool) crowd {
	const sampled = 1000
	total := 0
	for i := range nodes {
		total += len(nodes[i].Mobility.Waypoints) + 1
	}
	var xs, ys []float64
	skip := 0
	for _, p := range places(nodes) {
		if skip == 0 {
			xs = append(xs, p.X)
			ys = append(ys, p.Y)
			skip = total/sampled + 1
		}
		skip--
	}
	c := crowd{middle: geo.Point{X: quantile(xs, 0.5), Y: quantile(ys, 0.5)}, metres: geo.Point{X: 1, Y: 1}, degrees: degrees}
	if degrees {
		c.metres = geo.Point{X: metresPerDegree * math.Cos(c.middle.Y*math.Pi/180), Y: metresPerDegree}
	}
	c.reach = globe.Beyond(func(yield func(float64) bool) {
		for _, p := range places(nodes) {
			if !yield(c.distance(p)) {
				return
			}
		}
	}, nearestOutlier)
	return c
}

// offset is roughly how far east and north of the middle a place is, in metres.
func (c *crowd) offset(p geo.Point) (east, north float64) {
	east = p.X - c.middle.X
	if c.degrees && math.Abs(east) > 180 {
		east -= math.Copysign(360, east)
	}
	return east * c.metres.X, (p.Y - c.middle.Y) * c.metres.Y
}

func (c *crowd) distance(p geo.Point) float64 {
	east, north := c.offset(p)
	return math.Sqrt(float64(east*east) + float64(north*north))
}

// review gives the file its Region, Span and Summary, and warns of what makes no sense.
func (f *File) review() {
	extent := f.reviewPlaces()
	top := f.reviewSpeeds(extent)
	parts := []string{plural(len(f.Nodes), "node")}
	if f.Span.Until > 0 {
		parts = append(parts, f.describeSpan())
	}
	parts = append(parts, length(extent.X)+" by "+length(extent.Y))
	if top > 0 {
		parts = append(parts, "at up to "+figure(top)+" m/s")
	} else {
		parts = append(parts, "with no travel")
	}
	f.Summary = f.format + ": " + strings.Join(parts, ", ")
	f.timeAdvice = nil // It holds the file's text.
}

func (f *File) describeSpan() string {
	from, until := f.Span.From.Round(time.Millisecond), f.Span.Until.Round(time.Millisecond)
	switch {
	case f.Epoch.IsZero():
		return fmt.Sprintf("from %v to %v", from, until)
	case f.Epoch.Year() <= firstYear:
		return fmt.Sprintf("%v from %s with no date", until, f.Epoch.UTC().Format(time.TimeOnly))
	default:
		return fmt.Sprintf("%v from %s UTC", until, f.Epoch.UTC().Format(time.DateTime))
	}
}

func (f *File) reviewPlaces() (extent geo.Point) {
	c := findCrowd(f.Nodes, f.InDegrees)
	var across, up interval
	var far []string
	var farthest geo.Point
	for node, p := range places(f.Nodes) {
		east, north := c.offset(p)
		across.add(east)
		up.add(north)
		away := c.distance(p)
		if f.InDegrees && away < max(c.reach, globe.Distorting) {
			f.Region.Add(onGlobe(p))
		}
		if away < c.reach {
			continue
		}
		if far == nil || away > c.distance(farthest) {
			farthest = p
		}
		if far == nil || far[len(far)-1] != node.ID {
			far = append(far, node.ID)
		}
	}
	if far != nil {
		f.warnf("these nodes have a place far from all the others, up to %s away at %s: %s; correct or remove those that are mistakes",
			length(distanceIn(f.InDegrees)(c.middle, farthest)), f.describePlace(farthest), listSome(far, 5))
	}
	return geo.Point{X: across.size(), Y: up.size()}
}

func (f *File) describePlace(p geo.Point) string {
	if f.InDegrees {
		return fmt.Sprintf("latitude %.7g, longitude %.7g", p.Y, p.X)
	}
	return fmt.Sprintf("x %.0f, y %.0f", p.X, p.Y)
}

// reviewSpeeds gives the highest speed. A jump has none.
func (f *File) reviewSpeeds(extent geo.Point) (top float64) {
	const noise = 5 // metres, which rounding or a late time stamp can turn into any speed
	distance := distanceIn(f.InDegrees)
	var fastest *Node
	var fastestAt time.Duration
	var legs, tooFast, longAndTooFast int
	f.Span.From = mobility.Forever
	for i := range f.Nodes {
		spec := &f.Nodes[i].Mobility
		f.Span.From = min(f.Span.From, entersAt(spec))
		previous := mobility.Waypoint{Position: spec.Start}
		for _, w := range spec.Waypoints {
			metres, took := distance(previous.Position, w.Position), w.At-previous.At
			previous = w
			if metres == 0 || took < f.jumpTime+time.Microsecond {
				continue
			}
			speed := metres / took.Seconds()
			legs++
			if speed > impossibleSpeed {
				tooFast++
				if metres > noise {
					longAndTooFast++
				}
			}
			if speed > top {
				top, fastest, fastestAt = speed, &f.Nodes[i], w.At
			}
		}
		f.Span.Until = max(f.Span.Until, previous.At)
	}
	mostly := tooFast*2 > legs
	switch {
	case longAndTooFast > 0 || mostly:
		advice := "correct or remove the places that are mistakes, and check the units and the ids"
		if mostly && f.timeAdvice != nil {
			meaning, unit := f.slowerUnit(top)
			advice = fmt.Sprintf("check the units and the ids; if the times count %s, write %s", meaning, f.timeAdvice(unit))
		}
		f.warnf("node %.40q moves at %s m/s before %v, and %d of the file's %d moves are faster than sound: %s",
			fastest.ID, figure(top), fastestAt.Round(time.Millisecond), tooFast, legs, advice)
	case f.timeAssumed && f.startsOnSerialDay() && f.Span.Until > f.Span.From && f.Span.Until-f.Span.From < 10*time.Second:
		f.warnf("the times state no unit, and span under 10 s from %.0f: if they count a spreadsheet's days, write %s", f.Span.From.Seconds(), f.timeAdvice(serialDays))
	case f.timeAssumed && top > 0 && top < crawl && max(extent.X, extent.Y) > noise && f.Span.Until > time.Hour:
		unit := "ms"
		if top < crawl/1000 {
			unit = "us"
		}
		f.warnf("nothing moves faster than %s m/s, and the times state no unit: if they count %s, write %s", figure(top), unit, f.timeAdvice(unit))
	}
	return top
}

// slowerUnit is the unit of time that would most likely give a possible speed.
func (f *File) slowerUnit(top float64) (meaning, unit string) {
	switch {
	case f.startsOnSerialDay() && top > 60*impossibleSpeed:
		return "a spreadsheet's days", serialDays
	case top > 10*impossibleSpeed:
		return "hours", "h"
	default:
		return "minutes", "min"
	}
}

func (f *File) startsOnSerialDay() bool {
	first := f.Span.From.Seconds()
	return first > serialDaysTo1970 && first < 3*serialDaysTo1970
}

func entersAt(spec *mobility.Spec) time.Duration {
	if present, until := spec.Presence(0); !present {
		return until
	}
	return 0
}

func (f *File) warnf(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

func plural(count int, thing string) string {
	if count == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", count, thing)
}

// figure has three digits, or all those of a larger whole number.
func figure(value float64) string {
	if value >= 999.5 {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', 3, 64)
}

func length(metres float64) string {
	if metres >= 10_000 {
		return figure(metres/1000) + " km"
	}
	return figure(metres) + " m"
}
