package tracefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// role is what a table's column holds.
type role int

const (
	timeRole role = iota
	dateRole
	idRole
	xRole
	yRole
	longitudeRole
	latitudeRole
	speedRole
	roles
)

// headings are, for each role, the names that columns have for it, the surest first. A | joins equally sure ones.
var headings = [roles][]string{
	timeRole:      {"time|timestamp|datetime|simtime|timesteptime|simulationtime|timeutc|utc|gpstime|unixtime|elapsed|elapsedtime", "t|ts|seconds|sec|secs|epoch|timestep|zeit"},
	dateRole:      {"date"},
	idRole:        {"nodeid|vehicleid|vehid|terminalid|deviceid|hostid|userid|personid|agentid|trackid|carid|taxiid|uavid|droneid|mmsi", "node|vehicle|veh|terminal|device|host|user|person|agent|track|car|taxi|uav|drone|nem", "id|uid", "name|nodename|label"},
	xRole:         {"x|posx|xpos|positionx|xposition|xcoord|xcoordinate|easting"},
	yRole:         {"y|posy|ypos|positiony|yposition|ycoord|ycoordinate|northing"},
	longitudeRole: {"longitude|lon|lng|long"},
	latitudeRole:  {"latitude|lat"},
	speedRole:     {"speed"},
}

// scales turn a role's units into seconds, metres or degrees.
var scales = func() [roles]map[string]float64 {
	lengths := map[string]float64{"m": 1, "metres": 1, "meters": 1, "km": 1000, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
	angles := map[string]float64{"deg": 1, "degrees": 1, "dd": 1, "wgs84": 1}
	return [roles]map[string]float64{
		timeRole: {"s": 1, "sec": 1, "secs": 1, "seconds": 1, "utc": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "minutes": 60, "h": 3600, "hours": 3600},
		xRole:    lengths, yRole: lengths, longitudeRole: angles, latitudeRole: angles, speedRole: {"ms": 1, "mps": 1},
	}
}()

// column is where a role is. Its scale is 0 if the table has none for it.
type column struct {
	index, doubt int
	scale        float64
	name         string
}

type columns [roles]column

func (c *columns) has(r role) bool { return c[r].scale != 0 }

func (c *columns) placed() bool {
	return c.has(xRole) && c.has(yRole) || c.has(longitudeRole) && c.has(latitudeRole)
}

func letters(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

var unitSuffix = regexp.MustCompile(`^(.+?)\s*(?:[(\[](.*)[)\]]|[ _/](\pL+))\s*$`)

// readHeading gives a column with no scale for a name that means nothing here.
func readHeading(name string) (role, column, error) {
	forms := [][2]string{{letters(name), ""}}
	parts := unitSuffix.FindStringSubmatch(name)
	if parts != nil {
		forms = append(forms, [2]string{letters(parts[1]), letters(parts[2] + parts[3])})
	}
	for _, form := range forms {
		for r := range roles {
			doubt := slices.IndexFunc(headings[r], func(names string) bool { return strings.Contains("|"+names+"|", "|"+form[0]+"|") })
			switch scale := scales[r][form[1]]; {
			case doubt < 0:
			case form[1] == "":
				return r, column{doubt: doubt, scale: 1, name: name}, nil
			case scale != 0:
				return r, column{doubt: doubt, scale: scale, name: name}, nil
			case parts[2] != "" && (r == xRole || r == yRole):
				return r, column{scale: 1, name: name}, fmt.Errorf("the column %.40q is in a unit that is not known: use m, km, cm, mm or ft, or name it lon or lat", name)
			case parts[2] != "" && r != speedRole:
				return r, column{doubt: doubt, scale: 1, name: name}, nil
			}
		}
	}
	return 0, column{}, nil
}

// readHeader gives one set of columns, or for SUMO's CSV one for vehicles and one for persons. It gives none for a line that is no header.
func readHeader(names []string) (sets []columns, err error) {
	for _, prefix := range []string{"vehicle_", "person_"} {
		if slices.Contains(names, prefix+"x") {
			own := make([]string, len(names))
			for i, name := range names {
				if rest, ok := strings.CutPrefix(name, prefix); ok || name == "timestep_time" {
					own[i] = rest
				}
			}
			if c, err := readColumns(own); err == nil && c.placed() {
				sets = append(sets, c)
			}
		}
	}
	if c, err := readColumns(names); sets == nil && c.placed() {
		return []columns{c}, err
	}
	return sets, nil
}

func readColumns(names []string) (c columns, err error) {
	var rivals [roles]string
	for i, name := range names {
		r, found, unitErr := readHeading(strings.TrimSpace(name))
		if found.index = i; unitErr != nil {
			err = unitErr
		}
		switch {
		case found.scale == 0:
		case !c.has(r) || found.doubt < c[r].doubt:
			c[r], rivals[r] = found, ""
		case found.doubt == c[r].doubt && r != speedRole:
			rivals[r] = name
		}
	}
	for r, rival := range rivals {
		if rival != "" {
			err = fmt.Errorf("the columns %.40q and %.40q mean the same: rename one, or name all the columns in the manifest, as in trace: {layout: time id x y -}", c[r].name, rival)
		}
	}
	if c.has(dateRole) && !c.has(timeRole) {
		c[timeRole], c[dateRole] = c[dateRole], column{}
	}
	return c, err
}
