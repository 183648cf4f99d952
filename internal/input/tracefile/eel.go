package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
)

// event is a line of EMANE's emulation event log. A NEM is one of EMANE's radios.
type event struct{ time, nem, kind, args string }

const pathLossAdvice = "`hoplab import FILE` turns path losses into links with times"

func nemID(field string) (id string, ok bool) {
	const prefix = "nem:"
	if len(field) <= len(prefix) || !strings.EqualFold(field[:len(prefix)], prefix) {
		return "", false
	}
	return field[len(prefix):], true
}

func isEEL(line string) bool {
	_, rest := nextField(line)
	module, _ := nextField(rest)
	_, ok := nemID(module)
	return ok
}

func parseEvent(line string) (event, error) {
	at, rest := nextField(line)
	module, rest := nextField(rest)
	kind, args := nextField(rest)
	nem, ok := nemID(module)
	if !ok || kind == "" {
		return event{}, errors.New("want `time nem:ID event ...`")
	}
	return event{time: at, nem: nem, kind: strings.ToLower(kind), args: args}, nil
}

func (e event) at() (time.Duration, error) {
	if strings.EqualFold(e.time, "-inf") { // EMANE's word for before the start
		return 0, nil
	}
	seconds, err := parseSeconds(e.time)
	return duration(seconds), err
}

// parseEEL reads the locations. As in EMANE, a node stays at each until the next.
func parseEEL(text string) (*File, error) {
	const mostKinds = 20
	var all samples
	leftOut, named := map[string]bool{}, map[string]bool{}
	for number, line := range statements(text) {
		e, err := parseEvent(line)
		if err != nil {
			return nil, lineError(number, err)
		}
		if len(named) <= MaxNodes {
			named[e.nem] = true
		}
		if e.kind != "location" {
			if len(leftOut) < mostKinds {
				leftOut[fmt.Sprintf("%.40q", e.kind)] = true
			}
		} else if err := all.addLocation(e); err != nil {
			return nil, lineError(number, err)
		}
	}
	kinds := strings.Join(slices.Sorted(maps.Keys(leftOut)), ", ")
	if leftOut[`"pathloss"`] {
		kinds += "; " + pathLossAdvice
	}
	if len(all.nodes) == 0 {
		return nil, fmt.Errorf("this EEL file gives no places, only events of the kinds %s", kinds)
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

func (s *samples) addLocation(e event) error {
	system, rest := nextField(e.args)
	place := strings.Split(strings.Join(appendFields(nil, rest), ""), ",")
	if len(place) < 2 || !strings.EqualFold(system, "gps") {
		return errors.New("want `location gps latitude,longitude,altitude`")
	}
	at, timeErr := e.at()
	latitude, latErr := parseNumber("latitude", place[0])
	longitude, lonErr := parseNumber("longitude", place[1])
	if err := cmp.Or(timeErr, latErr, lonErr); err != nil {
		return err
	}
	height := noHeight
	if len(place) > 2 {
		height = parseHeight(place[2])
	}
	_, err := s.add(e.nem, at, longitude, latitude, height)
	return err
}

func asJumps(points []mobility.Waypoint) []mobility.Waypoint {
	jumps := points[:1:1]
	for _, p := range points[1:] {
		last := jumps[len(jumps)-1]
		last.At = p.At
		if last.Position != p.Position || math.Float64bits(last.Height) != math.Float64bits(p.Height) {
			jumps = append(jumps, last, p)
		}
	}
	return jumps
}
