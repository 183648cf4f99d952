package controllers

import (
	"slices"
	"sync"

	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocols/cellassist/basestation"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// decisionLog makes the cellular networks of one medium's runs, and keeps the reasons for their decisions until
// they are Events. The networks answer on the medium's connection, so no decision waits for the API server.
type decisionLog struct {
	mu      sync.Mutex
	reasons map[string][]string // by run
	// budget is used only on the medium's connection.
	budget basestation.Budget
}

// mostDecisions bounds what a run keeps while the API server is away.
const mostDecisions = 8

func (d *decisionLog) newNetwork(c operatorapi.Cell) cell.Network {
	inForce := basestation.Snapshot{Mode: c.Plan.Mode, MZoneRadius: c.Plan.MZoneRadius, Gateways: c.Plan.Gateways, Unicast: c.Plan.Unicast}
	return basestation.Restore(c.Clock, loggingBase{c.Base, d, c.Run.ID}, scenario.BaseStationConfig(c.Topology, &c.Run.Session, &d.budget), inForce)
}

type loggingBase struct {
	cell.Base
	log *decisionLog
	run string
}

func (b loggingBase) Apply(plan cell.Plan) {
	b.log.add(b.run, plan.Reason)
	cellularDecisions.Inc()
	b.Base.Apply(plan)
}

func (d *decisionLog) add(run, reason string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.reasons == nil {
		d.reasons = map[string][]string{}
	}
	reasons := append(d.reasons[run], reason)
	d.reasons[run] = reasons[max(len(reasons)-mostDecisions, 0):]
}

func (d *decisionLog) take(run string) []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	reasons := d.reasons[run]
	delete(d.reasons, run)
	return slices.Compact(reasons)
}
