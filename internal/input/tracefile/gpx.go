package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/internal/input/xmlfile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// readGPX makes a node of each track, with its name or else its number as the id. A file with no track gives a still node for each waypoint.
func readGPX(r *xmlfile.Reader) (*File, error) {
	tracks, places, routes := samples{}, samples{}, 0
	for e := range r.Children() {
		switch e.Name {
		case "trk":
			name, points := tracks.readTrack(r)
			r.Fail(tracks.addNamed(name, points))
		case "wpt":
			point, name, _ := readGPXPoint(r, e)
			r.Fail(places.addNamed(name, []mobility.Waypoint{point}))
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
	file, err := tracks.log(Degrees)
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
		if _, err := s.add(id, p.At, p.Position.X, p.Position.Y, p.Height); err != nil {
			return err
		}
	}
	return nil
}

func (s *samples) readTrack(r *xmlfile.Reader) (name string, points []mobility.Waypoint) {
	for part := range r.Children() {
		if part.Name == "name" {
			name = r.Text()
		} else if part.Name == "trkseg" {
			for e := range r.Children() {
				if e.Name != "trkpt" {
					continue
				}
				point, _, text := readGPXPoint(r, e)
				at, dated, err := gpxTime(text)
				switch before := s.count + len(points); {
				case err != nil:
					r.Fail(err)
				case before > 0 && dated != s.dated:
					r.Fail(errMixedTimes)
				case before == MaxSamples:
					r.Fail(errTooManySamples)
				}
				s.dated = dated
				point.At = at
				points = append(points, point)
			}
		}
	}
	return name, points
}

// gpxTime reads a date, or the seconds that SUMO writes in its place.
func gpxTime(text string) (at time.Duration, dated bool, err error) {
	if text == "" {
		return 0, false, errors.New("a track's point has no <time>")
	}
	reader := timeReader{cells: cellReader{decimal: '.'}, column: &column{scale: 1}}
	return reader.read([]string{text})
}

func readGPXPoint(r *xmlfile.Reader, e xmlfile.Element) (point mobility.Waypoint, name, date string) {
	longitude, lonErr := parseNumber("lon", e.Get("lon"))
	latitude, latErr := parseNumber("lat", e.Get("lat"))
	r.Fail(cmp.Or(lonErr, latErr))
	point = mobility.Waypoint{Position: geo.Point{X: longitude, Y: latitude}, Height: noHeight}
	for child := range r.Children() {
		switch child.Name {
		case "name":
			name = r.Text()
		case "ele":
			point.Height = parseHeight(r.Text())
		case "time":
			date = r.Text()
		}
	}
	return point, name, date
}
