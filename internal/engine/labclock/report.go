//go:build linux && amd64

package labclock

import (
	"fmt"
	"maps"
	"slices"
	"time"
)

// mostNotes bounds a report, whatever the programs do.
const mostNotes = 20

// Report says where the lab's clock did not rule alone.
type Report struct {
	// Paced has how much of the lab's time has kept to the wall clock, for each cause.
	Paced map[Cause]time.Duration
	// Notes name what escaped the clock, and the calls that were denied. Each names the first terminal where it was seen.
	Notes []string
	noted []string
}

// Report is the run so far.
func (c *Clock) Report() Report {
	c.lookForUnseen()
	return Report{Paced: maps.Clone(c.report.Paced), Notes: slices.Clone(c.report.Notes)}
}

// ForgetPacing starts the report's times again from 0.
func (c *Clock) ForgetPacing() { clear(c.report.Paced) }

// note reports whether it is the first of its kind.
func (r *Report) note(kind, text string) bool {
	if slices.Contains(r.noted, kind) || len(r.Notes) == mostNotes {
		return false
	}
	r.noted = append(r.noted, kind)
	r.Notes = append(r.Notes, text)
	return true
}

// escaped names, once for each kind and program, something that the user must know to trust the results.
func (m *Machine) escaped(kind, program, what string) {
	text := fmt.Sprintf("%s on %s %s", program, m.name, what)
	if m.clock.report.note(kind+" "+program, text) {
		m.clock.config.Warn("in virtual time, " + text)
	}
}

// denied gives no warning, since many programs only ask whether they can have a thing, and do well without.
func (m *Machine) denied(program, what string) {
	m.clock.report.note(what+" "+program, fmt.Sprintf("%s on %s was denied %s", program, m.name, what))
}
