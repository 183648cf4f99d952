package operatorapi

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// A lab keeps its medium through an upgrade of the operator, until its runs have ended.
func TestAWakeFiresOneTimerUnlessTheMediumIsOfAnEarlierRelease(t *testing.T) {
	for rank, want := range map[lockstep.Rank]int{lockstep.Lend(lockstep.NewLeader()).Rank: 1, 0: 3} {
		networks := Networks{Create: func(of Cell) cell.Network {
			for range 3 {
				clock.After(of.Clock, time.Second, func() { of.Base.Apply(cell.Plan{}) })
			}
			return struct{ cell.Network }{}
		}}
		answer, err := networks.Answer([]Signal{
			{Kind: Begin, Moment: lockstep.Moment{Rank: rank}, Run: &Run{ID: "a"}},
			{Kind: Wake, Moment: lockstep.Moment{At: time.Second, Rank: rank}},
		})
		if err != nil || len(answer.Actions) != want || (answer.Next == nil) != (want == 3) {
			t.Errorf("with the rank %d: %+v, %v", rank, answer, err)
		}
	}
}
