// Package basestation is the cellular network's side of Hauge's protocol, for one session: membership,
// resource validation, the MZONE and the gateways. It is a state machine that both engines drive.
package basestation

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/membership"
)

const (
	// resumeDelay lets a restored network hear from its members, and see them move, before it judges their plan.
	resumeDelay = 5 * cell.LocateInterval / 2
	// never is the time of something that has not happened.
	never = -1000 * time.Hour
)

// Network implements cell.Network. It is not safe for concurrent use.
type Network struct {
	clock clock.Clock
	base  cell.Base
	cfg   Config

	// terminals are those in the cell at the last Locate, in order.
	terminals []*terminal
	known     map[packet.Node]*terminal
	members   map[packet.Node]*member
	terrain   terrain

	plan cell.Plan
	// gatewayNames lets a reason name a gateway that has vanished.
	gatewayNames map[packet.Node]string
	// spendable is the power that this review may spend.
	spendable float64
	// round numbers each building of the trees.
	round                  uint16
	locatedAt, queriedAt   time.Duration
	resizedAt, refreshedAt time.Duration
	// resuming lasts from Restore to the first decision, which is not made before resumeAt.
	resuming    bool
	resumeAt    time.Duration
	reviewTimer *clock.Timer

	message packet.Writer
	packet  packet.IP
}

// Snapshot is what a network needs to resume. It changes only when the plan does.
type Snapshot struct {
	Mode        cell.Mode     `json:"mode,omitempty"`
	MZoneRadius float64       `json:"mzoneRadius,omitempty"`
	Gateways    []packet.Node `json:"gateways,omitempty"`
	Unicast     []packet.Node `json:"unicast,omitempty"`
}

// New returns a network with no member.
func New(c clock.Clock, base cell.Base, cfg Config) *Network {
	n := &Network{
		clock: c, base: base, cfg: cfg, known: map[packet.Node]*terminal{}, members: map[packet.Node]*member{},
		// Starting from the clock puts its rounds after those of any earlier network.
		round:     uint16(c.Now() / cellassist.GatherDelay),
		locatedAt: never, resizedAt: never, refreshedAt: never,
		message: packet.Writer{Family: packet.FamilyOf(cfg.Group)},
	}
	n.cfg.Budget = cmp.Or(cfg.Budget, new(Budget))
	n.reviewTimer = c.NewTimer(n.review)
	return n
}

// Restore returns a network that resumes from a snapshot, which may be stale. The joins of the
// current members may be replayed through Uplink straight after. The zero Snapshot gives New's network.
func Restore(c clock.Clock, base cell.Base, cfg Config, from Snapshot) *Network {
	n := New(c, base, cfg)
	if from.Mode != "" {
		n.plan = cell.Plan{
			Mode: from.Mode, MZoneRadius: from.MZoneRadius,
			Gateways: slices.Sorted(slices.Values(from.Gateways)), Unicast: slices.Sorted(slices.Values(from.Unicast)),
		}
		n.resuming, n.resumeAt = true, c.Now()+resumeDelay+2*cfg.Params.CellDelay.Duration
		n.resizedAt, n.refreshedAt = n.resumeAt, n.resumeAt
	}
	return n
}

// Snapshot records the plan in force.
func (n *Network) Snapshot() Snapshot {
	p := n.plan
	return Snapshot{Mode: p.Mode, MZoneRadius: p.MZoneRadius, Gateways: slices.Clone(p.Gateways), Unicast: slices.Clone(p.Unicast)}
}

// Uplink implements cell.Network.
func (n *Network) Uplink(from packet.Node, p packet.IP) {
	if changes, ok := membership.ParseReport(p); ok {
		for _, change := range changes {
			if change.Group == n.cfg.Group {
				n.setMember(from, change.Join)
			}
		}
		return
	}
	message, ok := cellassist.Parse(p)
	m := n.members[from]
	if !ok || m == nil || message.Group != n.cfg.Group {
		return
	}
	switch message.Type {
	case cellassist.InfNoRoute:
		m.lostRoute(n.clock.Now())
	case cellassist.InfNOH:
		m.trouble = trouble{}
		m.longPath, m.longPathAt = int(message.Hops), n.clock.Now()
	case cellassist.InfLoss:
		n.noteLoss(m, message.Hops)
		return // The next fix brings a review soon enough.
	default:
		return
	}
	n.reviewSoon()
}

func (n *Network) reviewSoon() {
	if !n.reviewTimer.Running() {
		n.reviewTimer.Reset(cellassist.GatherDelay)
	}
}

func (n *Network) since(t time.Duration) time.Duration { return n.clock.Now() - t }

// instruct sends an Instr_MQuery or an Instr_MConn.
func (n *Network) instruct(to packet.Node, kind cellassist.Type, flags cellassist.Flags, ttl int32) {
	m := cellassist.Message{Type: kind, Flags: flags, Hops: uint8(ttl), Seq: n.round, Group: n.cfg.Group}
	n.message.Bytes = n.message.Bytes[:0]
	m.Encode(&n.message)
	family := n.message.Family
	header := packet.Header{Src: family.Addr(packet.BaseStation), Dst: family.Addr(to), TTL: 1}
	n.packet = packet.BuildUDP(n.packet, header, cellassist.Port, n.message.Bytes)
	n.base.Downlink(to, n.packet)
}
