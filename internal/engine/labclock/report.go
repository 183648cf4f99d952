//go:build linux && amd64

package labclock

import (
	"fmt"
	"maps"
	"slices"
)

// mostNotes bounds a report, whatever the programs do. Denials stop at mostDenials, so that they cannot crowd out a warning.
const mostNotes, mostDenials = 20, 10

// report is a Report in the making.
type report struct {
	Report
	// noted has the kind of each note.
	noted []string
}

func (c *tracer) Report() Report {
	c.lookForUnseen()
	return Report{Paced: maps.Clone(c.report.Paced), Notes: slices.Clone(c.report.Notes)}
}

func (c *tracer) ForgetPacing() { clear(c.report.Paced) }

// note reports whether it is the first of its kind.
func (r *report) note(kind, text string) bool {
	if slices.Contains(r.noted, kind) || len(r.Notes) == mostNotes {
		return false
	}
	r.noted = append(r.noted, kind)
	r.Notes = append(r.Notes, text)
	return true
}

// escaped names, once for each kind and program, something that the user must know to trust the results.
func (m *machine) escaped(kind, program, what string) {
	text := fmt.Sprintf("%s on %s %s", program, m.name, what)
	if m.clock.report.note(kind+" "+program, text) {
		m.clock.config.Warn("in virtual time, " + text)
	}
}

// denied gives no warning, since many programs only ask whether they can have a thing, and do well without.
func (m *machine) denied(program, what string) {
	if len(m.clock.report.Notes) < mostDenials {
		m.clock.report.note(what+" "+program, fmt.Sprintf("%s on %s was denied %s", program, m.name, what))
	}
}
