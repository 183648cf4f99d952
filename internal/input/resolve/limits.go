package resolve

import (
	"fmt"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Every terminal keeps state for each session, and for each source of it. These bound the two, so that a run fits in memory.
const (
	MaxSessionPlaces = 200_000
	MaxSourcePlaces  = 2_000_000
)

// MaxSessions bounds those of one input.
const MaxSessions = 10_000

// MaxPositions bounds those of all movement files. Each topology's copy of a file in degrees, or with dates, counts too.
const MaxPositions = 25_000_000

// Load sums up what sessions and movement files ask of memory. The zero value is none.
type Load struct{ sessions, sessionPlaces, sourcePlaces, stays, positions int }

// addPositions does nothing with no Load.
func (l *Load) addPositions(count int) error {
	if l == nil {
		return nil
	}
	if l.positions += count; l.positions > MaxPositions {
		return fmt.Errorf("the movement files are past the limit of %d positions in all", MaxPositions)
	}
	return nil
}

// Add counts a session on a topology of so many Terminals. It fails once the sum is past a limit.
func (l *Load) Add(object *v1alpha1.MulticastSession, session *scenario.Session, terminals int) error {
	sources := map[packet.Node]bool{}
	for _, source := range session.Sources {
		sources[source.Node] = true
	}
	l.sessions++
	l.sessionPlaces += terminals
	l.sourcePlaces += terminals * len(sources)
	l.stays += len(session.Members) + len(session.Sources)
	var problems problem.List
	switch ref := Ref(v1alpha1.KindMulticastSession, object); {
	case l.sessions > MaxSessions:
		problems.Invalid(ref, "", "takes the sessions past the limit of %d in all", MaxSessions)
	case l.sessionPlaces > MaxSessionPlaces:
		problems.Invalid(ref, "", "takes the sessions, times their topology's Terminals, past the limit of %d", MaxSessionPlaces)
	case l.sourcePlaces > MaxSourcePlaces:
		problems.Invalid(ref, "spec.sources", "takes the sources, times their topology's Terminals, past the limit of %d", MaxSourcePlaces)
	case l.stays > 2*MaxStays:
		problems.Invalid(ref, "", "takes the sessions past the limit of %d joins and streams in all", 2*MaxStays)
	}
	return problems.Err()
}
