package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/internal/world/mobility"
)

func isEEL(line string) bool {
	_, rest := nextField(line)
	module, _ := nextField(rest)
	return strings.HasPrefix(strings.ToLower(module), "nem:")
}

// parseEEL reads the locations in EMANE's emulation event log. As in EMANE, a node stays at each until the next.
func parseEEL(text string) (*File, error) {
	const mostKinds = 20
	var all samples
	var fields []string
	leftOut, named := map[string]bool{}, map[string]bool{}
	for number, line := range statements(text) {
		if fields = appendFields(fields[:0], line); len(fields) < 3 || !isEEL(line) {
			return nil, lineError(number, errors.New("want `time nem:ID event ...`"))
		}
		id, kind := fields[1][len("nem:"):], strings.ToLower(fields[2])
		if len(named) <= MaxNodes {
			named[id] = true
		}
		if kind != "location" {
			if len(leftOut) < mostKinds {
				leftOut[fmt.Sprintf("%.40q", kind)] = true
			}
		} else if err := all.addLocation(id, fields); err != nil {
			return nil, lineError(number, err)
		}
	}
	kinds := strings.Join(slices.Sorted(maps.Keys(leftOut)), ", ")
	if len(all.nodes) == 0 {
		return nil, fmt.Errorf("this EEL file gives no places, only events of the kinds %s: hoplab reads its `location` events alone, so write path losses as the topology's links", kinds)
	}
	file, err := all.file(Degrees)
	if err != nil {
		return nil, err
	}
	for i := range file.Nodes {
		file.Nodes[i].Mobility.Waypoints = asJumps(file.Nodes[i].Mobility.Waypoints)
	}
	if kinds != "" {
		file.Warnings = append(file.Warnings, "only locations are read, so events of these kinds are left out: "+kinds)
	}
	if unplaced := len(named) - len(file.Nodes); unplaced > 0 {
		file.Warnings = append(file.Warnings, fmt.Sprintf("%d NEMs have no location, and are left out", unplaced))
	}
	return file, nil
}

func (s *samples) addLocation(id string, fields []string) error {
	place := strings.SplitN(strings.Join(fields[min(4, len(fields)):], ""), ",", 3)
	if len(place) < 2 || !strings.EqualFold(fields[3], "gps") {
		return errors.New("want `location gps latitude,longitude,altitude`")
	}
	if strings.EqualFold(fields[0], "-inf") { // EMANE's word for before the start
		fields[0] = "0"
	}
	seconds, timeErr := parseSeconds(fields[0])
	latitude, latErr := parseNumber("latitude", place[0])
	longitude, lonErr := parseNumber("longitude", place[1])
	if err := cmp.Or(timeErr, latErr, lonErr); err != nil {
		return err
	}
	if len(place) > 2 {
		height, _, _ := strings.Cut(place[2], ",")
		s.noteHeight(height)
	}
	_, err := s.add(id, duration(seconds), longitude, latitude)
	return err
}

func asJumps(points []mobility.Waypoint) []mobility.Waypoint {
	jumps := points[:1:1]
	for _, p := range points[1:] {
		if last := jumps[len(jumps)-1].Position; last != p.Position {
			jumps = append(jumps, mobility.Waypoint{At: p.At, Position: last}, p)
		}
	}
	return jumps
}
