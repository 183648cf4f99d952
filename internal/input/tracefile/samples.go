package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// samples gathers positions from a file that gives them one at a time.
type samples struct {
	nodes []*Node
	byID  map[string]*Node
	count int
	// dated says that times count from 1970.
	dated bool
	// moved is how far nodes went in the file's units, and driven how far their stated speeds took them in metres.
	moved, driven float64
	warnings      []string
}

var errMixedTimes = errors.New("the time is not of the same kind as the first: one is a date, and one counts seconds")

func checkSeconds(seconds float64) (time.Duration, error) {
	if !(seconds >= 0 && seconds <= largest) {
		return 0, fmt.Errorf("time %g is not from 0 to %.0f seconds", seconds, largest)
	}
	return duration(seconds), nil
}

func (s *samples) node(id string) (*Node, error) {
	const longestID = 253
	node := s.byID[id]
	switch {
	case node != nil:
		return node, nil
	case id == "":
		return nil, errors.New("the node has no id")
	case len(id) > longestID:
		return nil, fmt.Errorf("the id %.40q is longer than the limit of %d bytes", id, longestID)
	case len(s.nodes) == MaxNodes:
		return nil, errTooManyNodes
	case s.byID == nil:
		s.byID = map[string]*Node{}
	}
	node = &Node{ID: strings.Clone(id)}
	s.nodes, s.byID[node.ID] = append(s.nodes, node), node
	return node, nil
}

func (s *samples) add(id string, at time.Duration, x, y, height float64) (*Node, error) {
	if s.count++; s.count > MaxSamples {
		return nil, errTooManySamples
	}
	if math.IsNaN(x + y) {
		return nil, errors.New("a coordinate is not a finite number")
	}
	node, err := s.node(id)
	if err := cmp.Or(err, checkCoordinate("x", x), checkCoordinate("y", y)); err != nil {
		return nil, err
	}
	node.Mobility.Waypoints = append(node.Mobility.Waypoints, mobility.Waypoint{At: at, Position: geo.Point{X: x, Y: y}, Height: height})
	return node, nil
}

// noteSpeed takes the speed that the file states for a node's last sample.
func (s *samples) noteSpeed(node *Node, speed float64) {
	if points := node.Mobility.Waypoints; len(points) > 1 && speed > 0 && speed < largest {
		before, last := points[len(points)-2], points[len(points)-1]
		s.moved += before.Position.Distance(last.Position)
		s.driven += speed * math.Abs((last.At - before.At).Seconds())
	}
}

// unitsOfXY works out what columns that are named x and y hold. SUMO, for one, writes degrees under those names.
func (s *samples) unitsOfXY(given Units, claimsDegrees bool) (Units, error) {
	if given != "" {
		return given, nil
	}
	low, high := geo.Point{X: math.Inf(1), Y: math.Inf(1)}, geo.Point{X: math.Inf(-1), Y: math.Inf(-1)}
	for _, node := range s.nodes {
		for _, w := range node.Mobility.Waypoints {
			low, high = geo.Point{X: min(low.X, w.Position.X), Y: min(low.Y, w.Position.Y)}, geo.Point{X: max(high.X, w.Position.X), Y: max(high.Y, w.Position.Y)}
		}
	}
	const degreesForAMetre = 1e-3 // at most, away from the poles
	switch extent := low.Distance(high); {
	case max(-low.X, high.X) > 180 || max(-low.Y, high.Y) > 90:
		return Metres, nil
	case s.driven > 1 && s.moved > s.driven*degreesForAMetre:
		return Metres, nil
	case s.driven > 1 && s.moved > 0, claimsDegrees:
		return Degrees, nil
	case extent > 0 && extent < 1 && low.Distance(geo.Point{}) > 1:
		return "", errors.New("every x and y is within a distance of 1, so they could be metres or degrees: " +
			"name the columns lon and lat, or say which in the manifest as trace: {units: Degrees} or {units: Metres}")
	case extent > 0 && extent < 10 && low.Distance(geo.Point{}) > 5*extent:
		s.warnings = append(s.warnings, "x and y are read as metres, but lie as close together as degrees would: say which with trace: {units: Degrees} or {units: Metres}")
		return Metres, nil
	default:
		return Metres, nil
	}
}

func earlier(a, b mobility.Waypoint) int { return cmp.Compare(a.At, b.At) }

func (s *samples) sort() {
	for _, node := range s.nodes {
		if !slices.IsSortedFunc(node.Mobility.Waypoints, earlier) {
			slices.SortStableFunc(node.Mobility.Waypoints, earlier)
		}
	}
}

// span needs the samples sorted.
func (s *samples) span() (first, last time.Duration) {
	first = mobility.Forever
	for _, node := range s.nodes {
		points := node.Mobility.Waypoints
		first, last = min(first, points[0].At), max(last, points[len(points)-1].At)
	}
	return first, last
}

func (s *samples) checkOnGlobe() error {
	for _, node := range s.nodes {
		for _, w := range node.Mobility.Waypoints {
			if err := onGlobe(w.Position).Check(); err != nil {
				return fmt.Errorf("node %.40q: %w", node.ID, err)
			}
		}
	}
	return nil
}

// file has each node enter at its first sample.
func (s *samples) file(units Units) (*File, error) {
	file := &File{InDegrees: units == Degrees, Warnings: s.warnings}
	if file.InDegrees {
		if err := s.checkOnGlobe(); err != nil {
			return nil, err
		}
	}
	s.sort()
	start, end := s.span()
	if !s.dated {
		start = 0
	} else if file.Epoch = time.Unix(0, 0).Add(start); end-start > largest*time.Second {
		return nil, fmt.Errorf("the times span more than the limit of 30 years, from %s: remove any row whose clock was not yet set",
			file.Epoch.UTC().Format(time.DateTime))
	}
	for _, node := range s.nodes {
		spec := node.Mobility.Shifted(-start)
		spec.Start = spec.Waypoints[0].Position
		spec.Height = spec.Waypoints[0].Height
		if enters := spec.Waypoints[0].At; enters > 0 {
			spec.Absent = slices.Insert(spec.Absent, 0, mobility.Span{Until: enters})
		}
		file.Nodes, node.Mobility = append(file.Nodes, Node{ID: node.ID, Mobility: spec}), mobility.Spec{}
	}
	return file, nil
}
