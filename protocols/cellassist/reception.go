package cellassist

import (
	"math"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// A spell is the stretch of a stream that a member judges at a time. It has at least so many packets, and lasts so long.
	spellPackets, spellTime = 24, time.Second
	// A member begins to report once a spell loses this share, in so many separate gaps. A single gap is a break, which repair mends.
	poorShare, poorGaps = 0.1, 3
	// It stops once it loses less than this.
	goodShare = 0.02
	// spellWeight is the weight of the latest spell in the reported share.
	spellWeight = 0.3
	// sourceMemory is how long the number of a silent source's last packet is trusted.
	sourceMemory = time.Minute
	// lossCounter counts the Inf_Loss messages.
	lossCounter = "lossReports"
)

// LossScale is the value that a share of 1 has in an Inf_Loss.
const LossScale = math.MaxUint8

// reception is a member's tally of what the trees fail to bring it. Like an RTP receiver, it goes by gaps in the packets' numbers.
type reception struct {
	newest kit.Table[packet.Node, uint16]
	spell  spell
	// reported is the smoothed share lost that the network was last told, and 0 while all is well.
	reported float64
	// retriesUntil is when the member stops asking for unicasts.
	retriesUntil time.Duration
}

type spell struct {
	began                   time.Duration
	expected, arrived, gaps int
	// gapOf is the source of the last packet, if that one followed a gap.
	gapOf packet.Node
}

// tally takes each packet that is delivered.
func (a *agent) tally(id packet.DataID, via packet.Via) {
	if !params.On(a.timing.LossReports) && !params.On(a.timing.LinkRetries) {
		return
	}
	r := &a.reception
	now := a.env.Now()
	step := r.advance(id, now)
	if via == packet.Cell { // It says nothing of the trees.
		r.spell = spell{began: now}
		return
	}
	r.spell.add(id.Source, step)
	if r.spell.expected >= spellPackets && now-r.spell.began >= spellTime {
		a.judgeSpell()
		r.spell = spell{began: now}
	}
}

func (s *spell) add(source packet.Node, step int) {
	s.arrived++
	s.expected += step
	if step <= 1 {
		s.gapOf = packet.NoNode
		return
	}
	// One break leaves a gap in every source's numbers.
	if s.gapOf == packet.NoNode || s.gapOf == source {
		s.gaps++
	}
	s.gapOf = source
}

// advance gives how many packets this one shows to have been sent since the last: 0 if it is late.
func (r *reception) advance(id packet.DataID, now time.Duration) int {
	newest, known := r.newest.Get(id.Source, now)
	if known && !packet.SeqAfter(id.Seq, newest) {
		return 0
	}
	r.newest.Set(id.Source, id.Seq, now, sourceMemory)
	if !known {
		return 1
	}
	// A longer leap may be a source that has restarted.
	return min(int(id.Seq-newest), spellPackets)
}

func (a *agent) judgeSpell() {
	r := &a.reception
	lost := max(0, 1-float64(r.spell.arrived)/float64(r.spell.expected))
	poor := lost >= poorShare && r.spell.gaps >= poorGaps
	switch {
	case poor && params.On(a.timing.LinkRetries) && !a.asksForRetries(): // This costs the cell nothing, so it comes first.
		r.retriesUntil = a.env.Now() + retriesLast
		a.passOnRetries()
	case r.reported > 0, poor && params.On(a.timing.LossReports):
		a.reportLoss(lost)
	}
}

func (a *agent) reportLoss(lost float64) {
	r := &a.reception
	r.reported += float64(spellWeight * (lost - r.reported))
	if r.reported < goodShare {
		r.reported = 0
	}
	a.env.Count(lossCounter, 1)
	a.inform(InfLoss, uint8(math.Round(r.reported*LossScale)))
}
