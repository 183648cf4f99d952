package traffic

import (
	"math/rand/v2"
	"time"

	"github.com/hoplab/hoplab/internal/world/scenario"
)

// Stays gives the stays in the group of one member with churn, in order.
type Stays struct {
	membership scenario.Membership
	random     *rand.Rand
	// join is when the next stay begins.
	join time.Duration
}

// NewStays starts in the steady state: the terminal is in the group at first as often as at any later time.
func NewStays(membership scenario.Membership, random *rand.Rand) *Stays {
	s := &Stays{membership: membership, random: random, join: membership.Join}
	churn := membership.Churn
	if random.Float64()*float64(churn.Stay+churn.Away) >= float64(churn.Stay) {
		s.join += exponential(random, churn.Away)
	}
	return s
}

// Next gives the times of a stay, from the session's start. After the last, ok is false.
func (s *Stays) Next() (join, leave time.Duration, ok bool) {
	end := s.membership.Leave
	if end == 0 {
		end = never
	}
	join = s.join
	leave = min(join+exponential(s.random, s.membership.Churn.Stay), end)
	s.join = leave + exponential(s.random, s.membership.Churn.Away)
	return join, leave, join < end
}
