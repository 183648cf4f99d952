package gps

import (
	"fmt"
	"math"
	"time"

	"github.com/hoplab/hoplab/internal/input/globe"
	"github.com/hoplab/hoplab/protocol/geo"
)

// FixInterval is the time between two fixes on $HOPLAB_NMEA.
const FixInterval = time.Second

const knotsPerMetreASecond = 3600.0 / 1852

// Fix is the terminal's place and movement as NMEA 0183 sentences. It is exact, and the satellites are made up.
func (r Receiver) Fix() []byte {
	readings := r.Medium.Readings(r.Node)
	plane := globe.NewPlane(globe.Place(*r.Medium.GPS(r.Node)))
	place := plane.Unproject(readings.Position)
	where := angle(place.Latitude, 2, "N", "S") + "," + angle(place.Longitude, 3, "E", "W")
	date := r.Date.UTC()
	when := date.Format("150405.00")
	knots := readings.Velocity.Distance(geo.Point{}) * knotsPerMetreASecond
	course := math.Mod(rounded(math.Atan2(readings.Velocity.X, readings.Velocity.Y)*180/math.Pi, 1)+360, 360)

	fix := sentence(nil, fmt.Sprintf("GPRMC,%s,A,%s,%.3f,%.1f,%s,,,A", when, where, knots, course, date.Format("020106")))
	fix = sentence(fix, "GPGSA,A,3,01,02,03,04,05,06,07,08,,,,,1.4,1.0,1.0")
	return sentence(fix, fmt.Sprintf("GPGGA,%s,%s,1,08,1.0,%.2f,M,0.0,M,,", when, where, r.Medium.Height(r.Node)))
}

// angle is degrees and minutes, to 2 cm, and the hemisphere.
func angle(degrees float64, digits int, positive, negative string) string {
	const perMinute = 100_000
	units := int64(math.Round(math.Abs(degrees) * 60 * perMinute))
	hemisphere := positive
	if degrees < 0 && units > 0 {
		hemisphere = negative
	}
	return fmt.Sprintf("%0*d%02d.%05d,%s", digits, units/(60*perMinute), units/perMinute%60, units%perMinute, hemisphere)
}

func sentence(to []byte, fields string) []byte {
	var checksum byte
	for _, b := range []byte(fields) {
		checksum ^= b
	}
	return fmt.Appendf(to, "$%s*%02X\r\n", fields, checksum)
}
