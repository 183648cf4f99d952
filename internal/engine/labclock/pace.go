//go:build linux && amd64

package labclock

import (
	"maps"
	"slices"
	"time"
)

// The causes, of which the earlier is given where several hold.
const (
	tcpInFlight    Cause = "TCP had data in flight"
	tcpKeepAlive   Cause = "a TCP connection had keep-alives on"
	queueing       Cause = "a program set a queueing discipline"
	neverSleeps    Cause = "a program did not sleep"
	visitor        Cause = "hoplab exec was in use"
	groupQuery     Cause = "the kernel had an IGMP or MLD query to answer"
	groupReports   Cause = "the kernel had a join or a leave to report"
	interfaceSetUp Cause = "a program changed an interface or an address"
)

var causes = []Cause{tcpInFlight, tcpKeepAlive, queueing, neverSleeps, visitor, groupQuery, groupReports, interfaceSetUp}

// isStrict says that a lab which falls behind the wall clock gives wrong results. For the other causes it is enough not to run ahead.
func (c Cause) isStrict() bool { return c == tcpInFlight || c == tcpKeepAlive || c == queueing }

// longestPacedWait bounds how long a program that the kernel wakes can go unnoticed.
const longestPacedWait = time.Millisecond

// pace holds the lab to the wall clock while a timer of the kernel's matters.
type pace struct {
	// until has the lab's time at which each cause that lasts for a known time ends.
	until map[Cause]time.Duration
	// visitors counts those of all machines.
	visitors int
	// cause is the one in force, and empty if none is. The lab's time is then at most the wall clock's since origin.
	cause  Cause
	origin time.Time
	// stillUntil is when new machines will have sent their first reports. The lab stands longest at the instants when it starts
	// a program, so a report that came later would most likely collide with that program's first frame.
	stillUntil time.Time
}

func (p *pace) active() bool { return p.cause != "" }

// paceFor holds the lab to the wall clock for a time from now.
func (c *tracer) paceFor(cause Cause, span time.Duration) {
	if c.pace.until == nil {
		c.pace.until = map[Cause]time.Duration{}
	}
	c.pace.until[cause] = max(c.pace.until[cause], c.Now()+span)
	c.reviewPace()
}

func (c *tracer) holds(cause Cause) bool {
	switch cause {
	case tcpInFlight, tcpKeepAlive:
		return slices.ContainsFunc(c.watched, func(m *machine) bool { return m.tcpCause() == cause })
	case neverSleeps:
		return slices.ContainsFunc(c.watched, func(m *machine) bool { return m.work.restless })
	case visitor:
		return c.pace.visitors > 0
	}
	return c.pace.until[cause] > c.Now()
}

func (c *tracer) reviewPace() {
	p := &c.pace
	before := p.cause
	p.cause = ""
	if len(p.until) > 0 {
		maps.DeleteFunc(p.until, func(_ Cause, until time.Duration) bool { return until <= c.Now() })
	}
	if len(p.until) == 0 && len(c.watched) == 0 {
		return
	}
	if i := slices.IndexFunc(causes, c.holds); i >= 0 {
		p.cause = causes[i]
	}
	// Time that was lost is made up only if it counts against the run.
	behind := time.Since(p.origin) - c.Now()
	if before == "" || !before.isStrict() && (p.cause.isStrict() || behind > 2*longestPacedWait) {
		p.origin = time.Now().Add(-c.Now())
	}
}

// paced gives how far towards a time the clock may go, and if that is short of it, how long to wait.
func (c *tracer) paced(to time.Duration) (allowed, wait time.Duration) {
	c.reviewPace()
	if !c.pace.active() {
		if left := time.Until(c.pace.stillUntil); left > 0 {
			return c.Now(), min(left, longestPacedWait)
		}
		return to, 0
	}
	// Short steps let the cause be seen to end.
	allowed = max(min(to, time.Since(c.pace.origin), c.Now()+tcpRecheck), c.Now())
	if c.report.Paced == nil {
		c.report.Paced = map[Cause]time.Duration{}
	}
	c.report.Paced[c.pace.cause] += allowed - c.Now()
	return allowed, max(min(to-time.Since(c.pace.origin), longestPacedWait), 0)
}

func (c *tracer) Lateness() (late time.Duration, matters bool) {
	if !c.pace.cause.isStrict() {
		return 0, false
	}
	return max(time.Since(c.pace.origin)-c.Now(), 0), true
}
