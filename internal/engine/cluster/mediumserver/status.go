//go:build linux

package mediumserver

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// statusGap is the least time between statuses, so that a hundred terminals attaching make only a few.
const statusGap = 50 * time.Millisecond

// reporter paces statuses. Its times are uptimes.
type reporter struct {
	reported          time.Duration
	changed, changing bool
}

func (r *reporter) reportSoon() { r.changed = true }

func (l *loop) reportDue() time.Duration {
	switch {
	case l.operator == nil:
		return sidecarapi.Never
	case l.changed:
		return l.reported + statusGap
	case l.changing:
		return l.reported + operatorapi.StatusInterval
	default:
		return sidecarapi.Never
	}
}

func (l *loop) report() {
	now := l.pace.uptime()
	if now < l.reportDue() {
		return
	}
	moving := func(t scenario.Terminal) bool {
		points := t.Mobility.Waypoints
		_, roams := t.Mobility.Roams()
		return roams || len(points) > 0 && points[len(points)-1].At >= l.queue.Now()
	}
	l.reporter = reporter{reported: now, changing: len(l.running) > 0 || slices.ContainsFunc(l.medium.Topology().Terminals, moving)}
	l.operator.setStatus(l.status())
}

func (l *loop) status() *operatorapi.Status {
	status := &operatorapi.Status{Incarnation: l.incarnation, Error: l.refusal, ClockRunning: l.clockRunning}
	if l.clockRunning {
		status.Now = l.queue.Now()
	}
	for _, t := range l.topology.Terminals {
		status.Terminals = append(status.Terminals, operatorapi.TerminalStatus{
			Name: t.Name, Node: t.Node, Attached: l.peers[t.Node] != nil, Position: l.medium.Position(t.Node),
			Steered: l.medium.IsSteered(t.Node),
		})
	}
	for _, r := range l.runs {
		status.Runs = append(status.Runs, r.status())
	}
	return status
}
