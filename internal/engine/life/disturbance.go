package life

import "time"

// MaxDisturbances bounds the list of a run.
const MaxDisturbances = 20

// DisturbanceKind is a fault of the lab itself, which the manifests did not ask for.
type DisturbanceKind string

// The kinds of disturbance.
const (
	TerminalDetached DisturbanceKind = "TerminalDetached"
	OperatorAway     DisturbanceKind = "OperatorAway" // recorded only for a run that uses the cell
	TwinParted       DisturbanceKind = "TwinParted"   // a sidecar and the medium's copy of its protocols did different things
	// NeighbourTableFull says that the machine of a local run had no room for the neighbours of its terminals.
	NeighbourTableFull DisturbanceKind = "NeighbourTableFull"
)

// Disturbance is a time for which a part of the lab was missing. Times count from the run's start.
type Disturbance struct {
	Kind DisturbanceKind
	// Terminal is the name of the one that it befell, if any.
	Terminal string
	// Until is 0 if it has not ended.
	At, Until time.Duration
}

// Disturb begins a disturbance of a run.
func (r *Run) Disturb(kind DisturbanceKind, terminal string) {
	r.disturbanceCount++
	if len(r.disturbances) < MaxDisturbances {
		r.disturbances = append(r.disturbances, Disturbance{Kind: kind, Terminal: terminal, At: r.elapsed()})
	}
}

func (r *Run) elapsed() time.Duration {
	if r.session == nil {
		return r.final.Elapsed
	}
	return r.session.Elapsed()
}

// Calm ends it.
func (r *Run) Calm(kind DisturbanceKind, terminal string) {
	for i, d := range r.disturbances {
		if d.Kind == kind && d.Terminal == terminal && d.Until == 0 {
			r.disturbances[i].Until = max(r.session.Elapsed(), 1)
		}
	}
}
