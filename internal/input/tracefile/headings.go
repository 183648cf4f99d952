package tracefile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/hoplab/hoplab/internal/input/textfile"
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
	heightRole
	speedRole
	roles
)

// roleWords name the roles in a layout.
var roleWords = [roles]string{"time", "date", "id", "x", "y", "lon", "lat", "height", "speed"}

// A heading's doubt is one of these, plus its rank among its role's names.
const (
	// stated is a role that the layout gives.
	stated = -100
	// plain is a heading that means its role wherever it stands.
	plain = 0
	// likely is a heading that takes its role only if the rows bear that out.
	likely = 10
	// qualified is a name after other words, as in OSD.latitude.
	qualified = 20
	// aside is a name after words that make it another thing's, as in HOME.latitude.
	aside = 40
	// unclear is a name before words that are no known unit, as in time_ticks.
	unclear = 60
)

// plainNames and likelyNames are each role's names, the surest first. A space parts equally sure ones.
var (
	plainNames = [roles][]string{
		timeRole: {
			"time timestamp datetime simtime timesteptime simulationtime timeutc utc gpstime unixtime elapsed elapsedtime",
			"t ts seconds sec secs epoch timestep zeit",
		},
		dateRole: {"date"},
		idRole: {
			"nodeid vehicleid vehid terminalid deviceid hostid userid personid agentid trackid carid taxiid uavid droneid mmsi",
			"node vehicle veh terminal device host user person agent track car taxi uav drone nem",
			"id uid",
			"name nodename label",
		},
		xRole:         {"x posx xpos positionx xposition xcoord xcoordinate easting"},
		yRole:         {"y posy ypos positiony yposition ycoord ycoordinate northing"},
		longitudeRole: {"longitude lon lng long"},
		latitudeRole:  {"latitude lat"},
		heightRole:    {"z posz zpos positionz height altitude alt elevation ele"},
		speedRole:     {"speed"},
	}
	likelyNames = [roles][]string{
		timeRole: {"basedatetime updatetime recordedattime recordedat timestamps", "flytime flighttime offsettime timeboot", "frame frames step tick"},
		dateRole: {"day datum"},
		idRole: {
			"vehicleref vehicleno vehiclenumber vid busid shipid vesselid driverid cabid objectid imei icao icao24 mac macaddress",
			"bus ship vessel driver cab plate callsign imo vesselname shipname",
			"trajectoryid trajid tripid flightid journeyid",
		},
		xRole: {"locationx locx localx coordx utmx"},
		yRole: {"locationy locy localy coordy utmy"},
	}
)

// The doubts of a bare id, which may number the rows, and of a journey's id, which may change under one node.
const bareID, journeyID = plain + 2, likely + 2

var (
	ownWords   = strings.Fields("osd gps vehicle position pos location drone aircraft")
	otherWords = strings.Fields("home origin destination dest target start end pickup dropoff stop rc app max min total expected scheduled arrival departure")
)

// column is a heading as it was understood.
type column struct {
	role         role
	index, doubt int
	name         string
	// unit is as the heading or the layout writes it. scale turns it into seconds, metres or degrees, and is 0 if it is not known.
	unit  string
	scale float64
}

// columns has the one that was chosen for each role, or nil.
type columns [roles]*column

func letters(text string) string { return strings.Join(splitWords(text), "") }

// splitWords parts text at punctuation, and where a capital follows a small letter. The words are in lower case.
func splitWords(text string) []string {
	var spaced strings.Builder
	var previous rune
	for _, r := range textfile.AsUTF8(text) {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

type meaning struct {
	role  role
	doubt int
}

var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	for doubt, table := range map[int][roles][]string{plain: plainNames, likely: likelyNames} {
		for r, ranks := range table {
			for rank, names := range ranks {
				for name := range strings.FieldsSeq(names) {
					all[name] = meaning{role(r), doubt + rank}
				}
			}
		}
	}
	return all
}()

var bracketed = regexp.MustCompile(`^(.+?)\s*[(\[](.*)[)\]]\s*$`)

func cutBrackets(name string) (base, within string) {
	if parts := bracketed.FindStringSubmatch(name); parts != nil {
		return parts[1], parts[2]
	}
	return name, ""
}

// readHeading reads a heading as a qualifier, a name and a unit, in the least doubtful way. It gives nil for one that means nothing here.
func readHeading(name string) *column {
	const mostWords = 8
	base, brackets := cutBrackets(textfile.AsUTF8(name))
	words := splitWords(base)
	if len(words) > mostWords {
		return nil
	}
	var best *column
	for end := len(words); end > 0; end-- {
		for start := range end {
			found := readParts(words[:start], strings.Join(words[start:end], ""), words[end:], brackets)
			if found == nil {
				continue
			}
			if end < len(words) && !strings.ContainsAny(base, " _/") { // TimeUS
				found.doubt += likely
			}
			if best == nil || found.doubt < best.doubt {
				best = found
			}
		}
	}
	whole, known := meanings[letters(name)]
	switch scale := unitScales[timeRole][letters(name)]; {
	case known && whole.doubt < likely && (best == nil || best.scale == 0 || best.role != whole.role):
		best = &column{role: whole.role, doubt: whole.doubt, scale: 1}
	case best == nil && scale > 0 && scale < 1: // millis
		best = &column{role: timeRole, doubt: likely + 1, unit: name, scale: scale}
	case best == nil:
		return nil
	}
	best.name = name
	return best
}

func readParts(qualifier []string, name string, suffix []string, brackets string) *column {
	m, known := meanings[name]
	if !known {
		return nil
	}
	c := &column{role: m.role, doubt: m.doubt, unit: strings.TrimSpace(strings.Join(suffix, " ") + " " + brackets)}
	counts := m.role == timeRole && m.doubt == likely+2
	if counts && c.unit == "" {
		c.unit = name
	}
	c.scale = scaleOf(c.role, c.unit)
	switch {
	case c.role == speedRole && c.scale == 0, len(suffix) > 0 && (c.role == idRole || counts):
		return nil
	case c.role == heightRole && c.scale == 0 && len(name) > 1: // height_above_takeoff(feet)
		c.doubt += likely
		c.scale = scaleOf(c.role, brackets)
	case len(suffix) > 0 && (c.scale == 0 || c.role == dateRole):
		c.doubt += unclear
	}
	if len(qualifier) == 0 {
		return c
	}
	tooCommon := len(name) < 3 || counts || c.role == speedRole || c.role == idRole && m.doubt != plain && m.doubt != likely
	switch {
	case tooCommon || c.doubt >= unclear:
		return nil
	case containsAny(qualifier, otherWords):
		c.doubt += aside
	case m.doubt >= likely, containsAny(qualifier, ownWords):
		c.doubt = qualified + m.doubt%likely
	default:
		c.doubt = qualified + likely/2
	}
	return c
}

func containsAny(words, wanted []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(wanted, word) })
}
