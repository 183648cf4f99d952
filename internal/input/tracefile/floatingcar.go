package tracefile

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/internal/input/xmlfile"
	"github.com/hoplab/hoplab/internal/world/mobility"
)

// SUMO copies its options into a comment.
var geoOption = regexp.MustCompile(`<fcd-output\.geo value="(true|1|yes|on)"`)

// readFloatingCars reads SUMO's --fcd-output. A vehicle or a person is present from each step that lists it to the next step.
func readFloatingCars(r *xmlfile.Reader, opts Options) (*File, error) {
	var all samples
	var present, listed []*Node
	previous, kinds := time.Duration(-1), map[string]string{}
	for step := range r.Children() {
		if step.Name != "timestep" {
			continue
		}
		now, err := sumoTime(step.Get("time"))
		if r.Fail(err); now <= previous {
			r.Fail(errors.New("the time does not come after that of the step before"))
		}
		for e := range r.Children() {
			if e.Name != "vehicle" && e.Name != "person" {
				continue
			}
			id := e.Get("id")
			if kinds[id] == "" {
				kinds[id] = e.Name
			} else if kinds[id] != e.Name { // SUMO lets a person and a vehicle share an id.
				id = e.Name + " " + id
			}
			node, err := all.addCar(id, e, now)
			r.Fail(err)
			listed = append(listed, node)
		}
		for _, node := range present {
			if node != nil && lastAt(node) < now {
				node.Mobility.Absent = append(node.Mobility.Absent, mobility.Span{From: now, Until: mobility.Forever})
			}
		}
		present, listed, previous = listed, present[:0], now
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	units, err := all.unitsOfXY(opts.Units, geoOption.MatchString(r.Comments))
	if err != nil {
		return nil, err
	}
	return all.file(units)
}

func lastAt(node *Node) time.Duration {
	return node.Mobility.Waypoints[len(node.Mobility.Waypoints)-1].At
}

func (s *samples) addCar(id string, e xmlfile.Element, now time.Duration) (*Node, error) {
	x, xErr := parseNumber("x", e.Get("x"))
	y, yErr := parseNumber("y", e.Get("y"))
	if err := cmp.Or(xErr, yErr); err != nil {
		return nil, err
	}
	if node := s.byID[id]; node != nil && len(node.Mobility.Absent) > 0 {
		// It is back, as after a teleport, and did not drive the way between.
		if gap := &node.Mobility.Absent[len(node.Mobility.Absent)-1]; gap.Until == mobility.Forever {
			stood := node.Mobility.Waypoints[len(node.Mobility.Waypoints)-1]
			gap.Until, stood.At = now, now
			node.Mobility.Waypoints = append(node.Mobility.Waypoints, stood)
		}
	}
	node, err := s.add(id, now, x, y, parseHeight(e.Get("z")))
	if speed, speedErr := strconv.ParseFloat(e.Get("speed"), 64); err == nil && speedErr == nil {
		s.noteSpeed(node, speed)
	}
	return node, err
}

// sumoTime reads seconds, or the [d:]hh:mm:ss of --human-readable-time.
func sumoTime(text string) (time.Duration, error) {
	if at, ok := parseClock(text); ok {
		return at, nil
	}
	seconds, err := parseSeconds(text)
	return duration(seconds), err
}
