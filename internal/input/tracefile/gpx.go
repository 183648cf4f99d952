package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/hoplab/hoplab/internal/input/xmlfile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// readGPX makes a node of each track, with its name or else its number as the id. A file with no track gives a still node for each waypoint.
func readGPX(r *xmlfile.Reader) (*File, error) {
	tracks, places, routes := samples{dated: true}, samples{}, 0
	for e := range r.Children() {
		switch e.Name {
		case "trk":
			name, points := readTrack(r, MaxSamples-tracks.count)
			r.Fail(tracks.addNamed(name, points))
		case "wpt":
			point, name, _ := readGPXPoint(r, e)
			r.Fail(places.addNamed(name, []mobility.Waypoint{{Position: point}}))
		case "rte":
			routes++
		}
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	if len(tracks.nodes) == 0 && routes > 0 {
		return nil, errors.New("the file has planned routes and no track, so it does not say when anything was where")
	}
	if len(tracks.nodes) == 0 {
		return places.file(Degrees)
	}
	tracks.markAbsences()
	file, err := tracks.file(Degrees)
	if err == nil && len(places.nodes)+routes > 0 {
		file.Warnings = append(file.Warnings, fmt.Sprintf("only tracks are read, so %d waypoints and %d routes are left out", len(places.nodes), routes))
	}
	return file, err
}

func (s *samples) addNamed(name string, points []mobility.Waypoint) error {
	id := cmp.Or(name, strconv.Itoa(len(s.nodes)))
	for s.byID[id] != nil {
		id += " " + strconv.Itoa(len(s.nodes))
	}
	for _, p := range points {
		if _, err := s.add(id, p.At, p.Position.X, p.Position.Y); err != nil {
			return err
		}
	}
	return nil
}

func readTrack(r *xmlfile.Reader, room int) (name string, points []mobility.Waypoint) {
	for part := range r.Children() {
		if part.Name == "name" {
			name = r.Text()
		} else if part.Name == "trkseg" {
			for e := range r.Children() {
				if e.Name != "trkpt" {
					continue
				}
				position, _, date := readGPXPoint(r, e)
				at, ok := parseDate(date)
				switch {
				case date == "":
					r.Fail(errors.New("a track's point has no <time>"))
				case !ok:
					r.Fail(fmt.Errorf("time %.40q is not a date such as 2024-05-17T09:30:00Z", date))
				case len(points) == room:
					r.Fail(errTooManySamples)
				}
				points = append(points, mobility.Waypoint{At: at, Position: position})
			}
		}
	}
	return name, points
}

func readGPXPoint(r *xmlfile.Reader, e xmlfile.Element) (position geo.Point, name, date string) {
	longitude, lonErr := parseNumber("lon", e.Get("lon"))
	latitude, latErr := parseNumber("lat", e.Get("lat"))
	r.Fail(cmp.Or(lonErr, latErr))
	for child := range r.Children() {
		switch child.Name {
		case "name":
			name = r.Text()
		case "time":
			date = r.Text()
		}
	}
	return geo.Point{X: longitude, Y: latitude}, name, date
}
