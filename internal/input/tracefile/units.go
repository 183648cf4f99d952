package tracefile

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

func scalesByName(names map[float64]string) map[string]float64 {
	scales := map[string]float64{}
	for scale, list := range names {
		for name := range strings.FieldsSeq(list) {
			scales[name] = scale
		}
	}
	return scales
}

var (
	timeScales = scalesByName(map[float64]string{
		1e-9:  "ns nsec nsecs nanos nanosec nanosecond nanoseconds",
		1e-6:  "us µs μs usec µsec μsec micros microsecond microseconds",
		1e-3:  "ms msec msecs millis millisec millisecond milliseconds",
		1:     "s sec secs second seconds",
		60:    "min mins minute minutes",
		3600:  "h hr hrs hour hours",
		86400: "d day days " + serialDays,
	})
	lengthScales = scalesByName(map[float64]string{
		0.001:    "mm millimetres millimeters",
		0.01:     "cm centimetres centimeters",
		0.3048:   "ft foot feet",
		1:        "m metre metres meter meters",
		1000:     "km kilometres kilometers",
		1609.344: "mi miles",
	})
	angleScales = scalesByName(map[float64]string{
		1e-7:              "e7 1e7 dege7",
		1e-6:              "e6 1e6 microdegrees",
		180.0 / (1 << 31): "semicircles",
		1:                 "deg degs degree degrees dd",
		-1:                "w west degw degreeswest s south degreessouth",
		180 / math.Pi:     "rad radians",
	})
	unitScales = [roles]map[string]float64{
		timeRole: timeScales, xRole: lengthScales, yRole: lengthScales, heightRole: lengthScales,
		longitudeRole: angleScales, latitudeRole: angleScales, speedRole: {"ms": 1, "mps": 1},
	}
	// remarks may stand with a unit, or in its place, and change no number.
	remarks = strings.Fields("in utc gmt local unix epoch posix sim elapsed decimal wgs84 wgs 84 gps n e north east " + dayFirst + " " + monthFirst + " " + yearFirst + " " + packedClock)
)

// These say how a time is written, in the place of a unit.
const dayFirst, monthFirst, yearFirst, packedClock, stopwatch = "dmy", "mdy", "ymd", "hhmmss", "mm:ss"

// serialDays is the unit of a spreadsheet's dates, which count days from the end of 1899.
const serialDays, serialDaysTo1970 = "excel", 25569

// scaleOf is 0 for a unit that is not known.
func scaleOf(r role, unit string) float64 {
	if unit == "" || r == idRole || r == dateRole {
		return 1
	}
	if scale := unitScales[r][letters(unit)]; scale != 0 {
		return scale
	}
	if tick := tickOf(unit); r == timeRole && tick > 0 {
		return tick
	}
	scale, named := 1.0, false
	for _, word := range splitWords(unit) {
		switch own := unitScales[r][word]; {
		case named && (word == "since" || word == "from"):
			return scale
		case own != 0 && !named:
			scale, named = own, true
		case !slices.Contains(remarks, word):
			return 0
		}
	}
	return scale
}

// tickOf reads the length of a frame or a step, as 40ms or 25fps, in seconds. It gives 0 for anything else.
func tickOf(unit string) float64 {
	text := strings.ToLower(strings.ReplaceAll(unit, " ", ""))
	if tick, err := time.ParseDuration(text); err == nil {
		return tick.Seconds()
	}
	number := strings.TrimSuffix(strings.TrimSuffix(text, "fps"), "hz")
	rate, err := strconv.ParseFloat(number, 64)
	if err != nil || number == text || !(rate > 1e-9) {
		return 0
	}
	return 1 / rate
}

// unitName is the usual name of the unit that a column was read in.
func (c *column) unitName() string {
	for _, name := range [...]string{"s", "ms", "µs", "ns", "min", "h", "m", "km", "ft", "degrees"} {
		if math.Abs(unitScales[c.role][name]-c.scale) < c.scale*1e-9 {
			return name
		}
	}
	if c.role != timeRole && c.scale == angleScales["e7"] {
		return "1e-7 degrees"
	}
	return c.unit
}
