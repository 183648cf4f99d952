package medium

import (
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// maxCellBacklog bounds the frames on their way in each direction, whatever a terminal sends.
const maxCellBacklog = 1 << 15

// CellChannel carries one session's packets between the base station and terminals, as the
// network's plan says, and charges for the power. It implements cell.Base.
type CellChannel struct {
	session       *Session
	medium        *Medium
	exponent      float64
	positionError float64
	// strays holds the gateways that were lately reported to be outside the MZONE.
	strays   kit.Table[packet.Node, struct{}]
	delay    time.Duration
	network  cell.Network
	plan     cell.Plan
	up, down *delayLine
	charged  time.Duration

	fixes          []cell.Fix
	listeners      []radio.Outcome
	built, stamped packet.IP
}

func newCellChannel(s *Session) *CellChannel {
	p := params.Or(s.spec.Params.CellularAssisted, params.DefaultCellularAssisted)
	c := &CellChannel{session: s, medium: s.medium, exponent: p.PowerExponent, positionError: p.PositionError, delay: p.CellDelay.Duration, charged: s.start + s.spec.MeasureFrom}
	c.up = newDelayLine(s.clock, s.medium.pool, c.arriveUp)
	c.down = newDelayLine(s.clock, s.medium.pool, c.arriveDown)
	var tick *clock.Timer
	tick = clock.After(s.clock, 0, func() {
		c.charge()
		c.locate()
		tick.Reset(cell.LocateInterval)
	})
	return c
}

// Connect puts a cellular network in control. With none, data still follows the last plan.
func (c *CellChannel) Connect(network cell.Network) { c.network = network }

// Plan is the plan in force.
func (c *CellChannel) Plan() cell.Plan { return c.plan }

// Apply implements cell.Base.
func (c *CellChannel) Apply(plan cell.Plan) {
	c.charge()
	c.plan = plan
	for _, o := range c.medium.observers {
		o.Planned(c.session, plan)
	}
}

// Downlink implements cell.Base.
func (c *CellChannel) Downlink(to packet.Node, p packet.IP) { c.sendDown(to, p, frames.Label{}) }

// Serves reports whether the plan brings the group's packets straight to a terminal now.
func (c *CellChannel) Serves(n packet.Node) bool {
	return c.inMZone(n) || c.Covers(n) && slices.Contains(c.plan.Unicast, n)
}

// Covers reports whether a terminal can exchange packets with the base station now.
func (c *CellChannel) Covers(n packet.Node) bool { return c.within(n, math.Inf(1)) }

func (c *CellChannel) inMZone(n packet.Node) bool {
	return c.plan.MZoneRadius > 0 && c.within(n, c.plan.MZoneRadius)
}

func (c *CellChannel) within(n packet.Node, radius float64) bool {
	return c.medium.CellWorks() && c.hasRadio(n) && c.distance(n) <= min(radius, c.medium.topology.Cell.Radius)
}

func (c *CellChannel) hasRadio(n packet.Node) bool {
	return c.medium.Works(n) && c.medium.wired.HasRadio(n)
}

func (c *CellChannel) distance(n packet.Node) float64 {
	return mobility.Slant(c.medium.Position(n), c.medium.topology.Cell.Position, c.medium.Height(n))
}

// charge accounts for the power used since the last call. A session with no channel has none to pay.
func (c *CellChannel) charge() {
	if c == nil {
		return
	}
	span := max(c.session.clock.Now()-c.charged, 0)
	c.charged += span
	if span == 0 || !c.medium.CellWorks() {
		return
	}
	site := c.medium.topology.Cell
	c.session.meter.ChargeMulticast(site.Power(c.plan.MZoneRadius, c.exponent), span)
	for _, n := range c.plan.Unicast {
		if c.Covers(n) {
			c.session.meter.ChargeUnicast(n, site.Power(c.distance(n), c.exponent), span)
		}
	}
}

func (c *CellChannel) uplink(f *frames.Frame) {
	if !c.Covers(f.From) {
		c.medium.discard(f, drop.OutOfCell)
		return
	}
	c.carry(c.up, f)
}

func (c *CellChannel) arriveUp(f *frames.Frame) {
	if id, isData := f.IP().DataID(); isData {
		c.distribute(f.IP(), id)
	} else if c.network != nil {
		c.network.Uplink(f.From, f.IP())
	}
}

func (c *CellChannel) originate(payloadBytes int) {
	id := packet.DataID{Source: packet.BaseStation, Seq: c.session.meter.NextSeq(packet.BaseStation)}
	c.built = frames.BuildStream(c.built, id.Source, c.session.spec.Group, payloadBytes)
	if c.session.setup.Scrambled {
		frames.Scramble(c.built, id.Seq)
	}
	c.stamped, _ = packet.Stamp(c.stamped, c.built, id.Seq)
	c.medium.Report(terminal.Report{
		Kind: terminal.Sent, Session: c.session.ID(), Terminal: id.Source,
		Label: frames.Label{Kind: frames.Data, Data: id}, Bytes: uint16(len(c.stamped)), Digest: frames.Digest(c.stamped),
	})
	c.distribute(c.stamped, id)
}

func (c *CellChannel) distribute(p packet.IP, id packet.DataID) {
	label := frames.Label{Kind: frames.Data, Data: id}
	send := func(to packet.Node, reach float64) {
		c.sendDown(to, p, label)
		if c.medium.CellWorks() && c.session.Measuring() {
			c.session.meter.ChargeData(to, c.medium.topology.Cell.Power(reach, c.exponent), len(p))
		}
	}
	if c.plan.MZoneRadius > 0 {
		send(packet.Broadcast, c.plan.MZoneRadius)
	}
	for _, n := range c.plan.Unicast {
		send(n, c.distance(n))
	}
	c.reportStrayGateways()
}

// reportStrayGateways tells the network of those that a packet has just missed.
func (c *CellChannel) reportStrayGateways() {
	watcher, watches := c.network.(cell.GatewayWatcher)
	if !watches {
		return
	}
	now := c.session.clock.Now()
	for _, n := range c.plan.Gateways {
		if !c.inMZone(n) && c.Covers(n) && !c.strays.Has(n, now) {
			c.strays.Set(n, struct{}{}, now, cell.LocateInterval)
			watcher.Missed(n)
		}
	}
}

func (c *CellChannel) sendDown(to packet.Node, p packet.IP, label frames.Label) {
	f := c.medium.pool.Get()
	f.Bytes = frames.AppendEthernet(f.Bytes, packet.BaseStation, to, p)
	f.From, f.To, f.Via, f.Session, f.Label = packet.BaseStation, to, packet.Cell, c.session.ID(), label
	if !c.medium.CellWorks() {
		c.medium.discard(f, drop.OutOfCell)
		return
	}
	c.carry(c.down, f)
}

func (c *CellChannel) carry(line *delayLine, f *frames.Frame) {
	if line.len() >= maxCellBacklog {
		c.medium.discard(f, drop.QueueOverflow)
		return
	}
	c.medium.transmitted(f, 1)
	line.push(f, c.delay)
}

// audience lists the terminals in the MZONE. It is valid until the next call.
func (c *CellChannel) audience() []radio.Outcome {
	c.listeners = c.listeners[:0]
	if c.plan.MZoneRadius <= 0 || !c.medium.CellWorks() {
		return nil
	}
	reach := min(c.plan.MZoneRadius, c.medium.topology.Cell.Radius)
	for n := range packet.Node(len(c.medium.ports)) {
		if c.hasRadio(n) && c.distance(n) <= reach {
			c.listeners = append(c.listeners, radio.Outcome{At: n})
		}
	}
	return c.listeners
}

func (c *CellChannel) arriveDown(f *frames.Frame) {
	switch {
	case f.To == packet.Broadcast:
		c.medium.arrived(f, c.audience())
	case c.Covers(f.To):
		c.medium.received(f.To, f)
	default:
		c.medium.Lose(f.To, f, drop.OutOfCell)
	}
}
