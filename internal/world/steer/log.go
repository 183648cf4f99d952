package steer

import (
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
)

// MostLogged bounds a log, to about 50 MB.
const MostLogged = 1 << 20

// LogPath is where a cluster's medium serves its Log, as JSON.
const LogPath = "/steering"

// Log is what steering has done to a medium. Its lists are in order of time, and only ever grow.
type Log struct {
	Jumps []Jump
	// Switches are the orders for links and power.
	Switches []Switch
	// Full says that the lists lack some orders. Unbounded keeps that from happening.
	Full, Unbounded bool
	// Edited says that an edit of the manifests has also moved a terminal.
	Edited bool
}

// Jump is a terminal's move to a place.
type Jump struct {
	At       time.Duration
	Terminal string
	Place    geo.Point
	Height   float64
}

// Switch is an order, as a line.
type Switch struct {
	At   time.Duration
	Line string
}

// AddJump notes a move.
func (l *Log) AddJump(jump Jump) {
	if l.makeRoom() {
		l.Jumps = append(l.Jumps, jump)
	}
}

// AddSwitch notes any other order.
func (l *Log) AddSwitch(change Switch) {
	if l.makeRoom() {
		l.Switches = append(l.Switches, change)
	}
}

func (l *Log) makeRoom() bool {
	l.Full = !l.Unbounded && len(l.Jumps)+len(l.Switches) >= MostLogged
	return !l.Full
}
