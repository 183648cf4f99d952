package resolve

import (
	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Every terminal keeps state for each session, and for each source of it. These bound the two, so that a run fits in memory.
const (
	MaxSessionPlaces = 500_000
	MaxSourcePlaces  = 2_000_000
)

// Load sums up what sessions ask of memory. The zero value is none.
type Load struct{ sessionPlaces, sourcePlaces, stays int }

// Add counts a session on a topology of so many Terminals. It fails once the sum is past a limit.
func (l *Load) Add(object *v1alpha1.MulticastSession, session *scenario.Session, terminals int) error {
	sources := map[packet.Node]bool{}
	for _, source := range session.Sources {
		sources[source.Node] = true
	}
	l.sessionPlaces += terminals
	l.sourcePlaces += terminals * len(sources)
	l.stays += len(session.Members) + len(session.Sources)
	var problems problem.List
	switch ref := Ref(v1alpha1.KindMulticastSession, object); {
	case l.sessionPlaces > MaxSessionPlaces:
		problems.Invalid(ref, "", "takes the sessions, times their topology's Terminals, past the limit of %d", MaxSessionPlaces)
	case l.sourcePlaces > MaxSourcePlaces:
		problems.Invalid(ref, "spec.sources", "takes the sources, times their topology's Terminals, past the limit of %d", MaxSourcePlaces)
	case l.stays > 2*MaxStays:
		problems.Invalid(ref, "", "takes the sessions past the limit of %d joins and streams in all", 2*MaxStays)
	}
	return problems.Err()
}
