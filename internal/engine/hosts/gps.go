package hosts

import "strconv"

// The ports of a terminal's loopback on which its GPS is served.
const (
	SelfPort = 6474
	NMEAPort = 6475
)

// MostGPSConnections bounds those that one terminal's programs may have open to the two.
const MostGPSConnections = 32

// Variable is one of a program's environment.
type Variable struct{ Name, Value string }

// GPSVariables tell the programs of a terminal with gps: true where those are.
func GPSVariables() []Variable {
	return []Variable{
		{"HOPLAB_SELF", "http://127.0.0.1:" + strconv.Itoa(SelfPort) + "/"},
		{"HOPLAB_NMEA", "tcp://127.0.0.1:" + strconv.Itoa(NMEAPort)},
	}
}
