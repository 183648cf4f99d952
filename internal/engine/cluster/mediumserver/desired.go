//go:build linux

package mediumserver

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// leadInPerTerminal is time for the sidecars to set a session up, before its clock leaves 0.
const leadInPerTerminal, longestLeadIn = 2 * time.Millisecond, time.Second

func (l *loop) update(u *operatorapi.Update) {
	l.unsettled, l.refusal = true, ""
	if err := checkUpdate(u); err != nil {
		l.refusal = err.Error()
		l.log.Error("refused the desired state", "cause", err)
		return
	}
	if u.Incarnation == "" || u.Incarnation == l.incarnation {
		l.setRuns(u.Runs)
	}
	if u.Topology != nil {
		l.setTopology(*u.Topology)
	}
}

// checkUpdate refuses what would break the loop, which holds results that exist nowhere else.
func checkUpdate(u *operatorapi.Update) error {
	ids := map[string]bool{}
	for _, r := range u.Runs {
		if ids[r.ID] {
			return fmt.Errorf("two runs have the ID %q", r.ID)
		}
		ids[r.ID] = true
	}
	if u.Topology == nil {
		return nil
	}
	last := packet.NoNode
	for _, t := range u.Topology.Terminals {
		if t.Node <= last || t.Node > packet.LastTerminal {
			return fmt.Errorf("terminal %s has the number %d, but numbers must rise from 1 to at most %d", t.Name, t.Node, packet.LastTerminal)
		}
		last = t.Node
	}
	return u.Topology.ValidateAir()
}

func (l *loop) setRuns(wanted []operatorapi.Run) {
	old := l.runs
	l.runs = make([]*run, len(wanted))
	for i, w := range wanted {
		if j := slices.IndexFunc(old, func(r *run) bool { return r.ID == w.ID }); j >= 0 {
			l.runs[i] = old[j]
			old = slices.Delete(old, j, j+1)
		} else {
			l.runs[i] = &run{Run: w, loop: l}
		}
	}
	for _, dropped := range old {
		if dropped.underWay() {
			dropped.life.Interrupt()
		}
	}
}

func (l *loop) setTopology(topology scenario.Topology) {
	names := make(map[packet.Node]string, len(topology.Terminals))
	for _, t := range topology.Terminals {
		names[t.Node] = t.Name
	}
	for node, p := range l.peers {
		if names[node] != p.name {
			l.detach(p, errRemoved)
		}
	}
	sameAir := l.topology.SameAir(&topology)
	sameNames := slices.EqualFunc(l.topology.Terminals, topology.Terminals, func(a, b scenario.Terminal) bool {
		return a.Name == b.Name && a.Node == b.Node && a.Bare == b.Bare
	})
	if l.topology = topology; !sameNames {
		for _, p := range l.peers {
			p.tellNames()
		}
	}
	l.pace.programs = l.pace.programs || topology.HasPrograms()
	for _, r := range l.runs {
		if (r.running() || r.unproven != 0) && !sameAir {
			r.life.Interrupt()
		} else if !r.refused {
			continue
		}
		*r = run{Run: r.Run, loop: l}
	}
	if sameAir {
		l.medium.Update(l.topologyInForce())
	} else {
		l.clockRunning = false
		l.restartClock()
	}
}

func (l *loop) topologyInForce() scenario.Topology {
	if !l.clockRunning {
		return l.topology.AtRest()
	}
	return l.topology
}

// restartClock makes the medium afresh, so that a run meets the same air as on the virtual engine.
func (l *loop) restartClock() {
	l.sealTrails()
	l.recorder = nil
	l.queue = lockstep.NewLeader()
	l.pace.programs = l.topology.HasPrograms()
	l.medium = medium.New(l.queue, &l.pool, l.topologyInForce())
	l.medium.Protocols = l.protocols
	l.medium.Switched = l.switched
	l.medium.Observe(&observer{loop: l})
	for _, w := range l.watchers {
		w.watch(l)
	}
	l.pace.restart(min(time.Duration(len(l.peers))*leadInPerTerminal, longestLeadIn))
	if l.operator != nil {
		l.operator.restart()
	}
	for _, t := range l.topology.Terminals {
		if p := l.peers[t.Node]; p != nil {
			p.restart()
			l.medium.Attach(p.node, p)
		}
	}
}

// settle starts whatever can start.
func (l *loop) settle() {
	for _, r := range l.runs {
		if r.running() && r.life.IsVoid() {
			r.life.End()
		}
	}
	l.unsettled = false
	l.reportSoon()
	missing := l.missingTerminals()
	var ready []*run
	for _, r := range l.runs {
		if !r.waiting() {
			continue
		}
		if err := l.checkSession(&r.Session); err != nil {
			r.refuse(err)
			continue
		}
		r.message = cmp.Or(missing, l.missingOperator(r))
		if r.message == "" {
			ready = append(ready, r)
		}
	}
	if missing == "" && (!l.clockRunning && len(l.peers) > 0 || len(ready) > 0 && !slices.ContainsFunc(l.runs, (*run).underWay)) {
		l.clockRunning = true
		l.restartClock()
	}
	for _, r := range ready {
		l.start(r)
	}
	for _, p := range l.peers {
		p.tellPower()
	}
}

func (l *loop) missingTerminals() string {
	missing := len(l.topology.Terminals) - len(l.peers)
	if missing == 0 {
		return ""
	}
	i := slices.IndexFunc(l.topology.Terminals, func(t scenario.Terminal) bool { return l.peers[t.Node] == nil })
	if missing == 1 {
		return fmt.Sprintf("waiting for the terminal %s to attach", l.topology.Terminals[i].Name)
	}
	return fmt.Sprintf("waiting for %s and %d more of %d terminals to attach", l.topology.Terminals[i].Name, missing-1, len(l.topology.Terminals))
}
