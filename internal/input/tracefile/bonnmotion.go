package tracefile

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// A line is one node's waypoints. A fourth number in each is a height, or the DisasterArea model's status.
const (
	narrow = "time x y"
	wide   = "time x y z"
)

func parseBonnMotion(text string) (*File, error) {
	if strings.HasPrefix(strings.TrimSpace(text), "#3D") {
		file, _, err := readWaypointLines(text, wide)
		return file, err
	}
	file, narrowLine, narrowErr := readWaypointLines(text, narrow)
	if narrowErr == nil {
		return file, nil
	}
	file, wideLine, wideErr := readWaypointLines(text, wide)
	switch {
	case wideErr == nil:
		file.Warnings = append(file.Warnings, fmt.Sprintf(
			"line %d does not fit `%s`, so the file was read as `%s`: begin it with #3D if that is right", narrowLine, narrow, wide))
		return file, nil
	case wideLine > narrowLine:
		return nil, wideErr
	default:
		return nil, narrowErr
	}
}

func readWaypointLines(text, layout string) (file *File, failedLine int, err error) {
	file = new(File)
	names := strings.Fields(layout)
	total := 0
	for number, line := range statements(text) {
		if len(file.Nodes) == MaxNodes {
			return nil, number, lineError(number, errTooManyNodes)
		}
		points, err := readWaypoints(line, names, MaxSamples-total)
		if err != nil {
			return nil, number, lineError(number, err)
		}
		total += len(points)
		spec := mobility.Spec{Start: points[0].Position, Height: points[0].Height, Waypoints: points}
		file.Nodes = append(file.Nodes, Node{ID: strconv.Itoa(len(file.Nodes)), Mobility: spec})
	}
	return file, 0, nil
}

func readWaypoints(line string, names []string, room int) (points []mobility.Waypoint, err error) {
	values := [4]float64{3: noHeight}
	count := 0
	for field, rest := nextField(line); field != ""; field, rest = nextField(rest) {
		column := count % len(names)
		if column > 0 {
			values[column], err = parseCoordinate(names[column], field)
		} else {
			previous := values[0]
			if values[0], err = parseSeconds(field); err == nil && values[0] < previous {
				err = fmt.Errorf("time %.40s comes before the waypoint at %g", field, previous)
			}
		}
		if err != nil {
			return nil, err
		}
		if count++; column == len(names)-1 {
			if len(points) == room {
				return nil, errTooManySamples
			}
			points = append(points, mobility.Waypoint{At: duration(values[0]), Position: geo.Point{X: values[1], Y: values[2]}, Height: values[3]})
		}
	}
	if count == 0 || count%len(names) != 0 {
		return nil, fmt.Errorf("%d numbers do not make whole waypoints of `%s`", count, strings.Join(names, " "))
	}
	return points, nil
}
