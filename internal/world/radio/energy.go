package radio

import (
	"math"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Use is what one terminal's radio has done so far.
type Use struct {
	// Receiving is the time for which it followed a frame, whoever that was for and whether or not it was decoded.
	Sending, Receiving time.Duration
	Joules             float64
}

// meter adds up a radio's use. A frame is charged whole: as it starts to be sent, and once it has been received.
// Times are kept and joules worked out from them, so that reading a meter cannot change its sums.
type meter struct {
	// on leaves out the present stretch, which began at onSince.
	on, onSince        time.Duration
	isOn               bool
	sending, receiving time.Duration
	// amplifying is sending, with each frame weighed by its share of full power.
	amplifying time.Duration
	// unpaid is the part of some last frames that empty batteries could not supply.
	unpaid  float64
	battery *battery
}

// battery is empty once the meters of the radios that it feeds add up to emptyAt.
type battery struct {
	node    packet.Node
	feeds   []*Channel
	emptyAt float64
	// check is due at checkAt, which is never after idling alone would have emptied it.
	check   *clock.Timer
	checkAt time.Duration
}

const (
	never = time.Duration(math.MaxInt64)
	// finestCheck is the wait below which a battery's check is set for the very moment that it runs out.
	finestCheck = time.Millisecond
)

// drawn is what the radio has asked for by now, which within an instant can be more than its battery had.
func (c *Channel) drawn(m *meter) float64 {
	on := m.on
	if m.isOn {
		on += c.clock.Now() - m.onSince
	}
	draw := &c.cfg.Energy
	// The conversions forbid fused multiply-add, which would make the sum differ between processors.
	idling := float64(draw.IdleWatts * seconds(on))
	sending := float64((draw.TransmitWatts - draw.IdleWatts) * seconds(m.amplifying))
	receiving := float64((draw.ReceiveWatts - draw.IdleWatts) * seconds(m.receiving))
	return max(idling+sending+receiving-m.unpaid, 0)
}

// Use is zero unless energy is metered. It goes on from that of any earlier terminal with the same number.
func (c *Channel) Use(n packet.Node) Use {
	if int(n) >= len(c.meters) {
		return Use{}
	}
	m := &c.meters[n]
	use := Use{Sending: m.sending, Receiving: m.receiving, Joules: c.drawn(m)}
	if m.battery != nil {
		use.Joules = min(use.Joules, m.battery.emptyAt)
	}
	return use
}

// Battery is the joules that a terminal has left, and infinite if it has no battery.
func (c *Channel) Battery(n packet.Node) float64 {
	if int(n) >= len(c.meters) || c.meters[n].battery == nil {
		return math.Inf(1)
	}
	b := c.meters[n].battery
	drawn, _ := b.load()
	return max(b.emptyAt-drawn, 0)
}

// SetBattery fits a full battery, or with 0 none. The terminal's radios on other channels may draw on it too.
// The listener hears when it is empty.
func (c *Channel) SetBattery(n packet.Node, joules float64, others ...*Channel) {
	if int(n) >= len(c.meters) {
		return
	}
	if old := c.meters[n].battery; old != nil {
		old.check.Stop()
		for _, fed := range old.feeds {
			fed.meters[n].battery = nil
		}
	}
	if joules <= 0 {
		return
	}
	b := &battery{node: n, feeds: append([]*Channel{c}, others...), checkAt: never}
	b.check = c.clock.NewTimer(func() { c.checkBattery(b) })
	for _, fed := range b.feeds {
		fed.meters = including(fed.meters, n)
		fed.meters[n].battery = b
	}
	drawn, _ := b.load()
	b.emptyAt = drawn + joules
	c.watchBattery(b)
}

// load is what its radios have asked for by now, and what those that work draw while idle.
func (b *battery) load() (drawn, idleWatts float64) {
	for _, c := range b.feeds {
		m := &c.meters[b.node]
		drawn += c.drawn(m)
		if m.isOn {
			idleWatts += c.cfg.Energy.IdleWatts
		}
	}
	return drawn, idleWatts
}

// watchBattery brings the check forward if idling would empty the battery first.
// It is set for halfway, so that most frames need not move it.
func (c *Channel) watchBattery(b *battery) {
	now := c.clock.Now()
	drawn, idleWatts := b.load()
	left := b.emptyAt - drawn
	if left > 0 && left >= idleWatts*seconds(b.checkAt-now) {
		return
	}
	var life time.Duration
	if left > 0 {
		life = time.Duration(min(math.Ceil(left/idleWatts*1e9), float64(never/2)))
	}
	if life > finestCheck {
		life /= 2
	}
	b.checkAt = now + life
	b.check.ResetAt(b.checkAt)
}

// seconds is quicker than Duration.Seconds, which divides.
func seconds(d time.Duration) float64 { return float64(d) * 1e-9 }

func (c *Channel) checkBattery(b *battery) {
	b.checkAt = never
	drawn, _ := b.load()
	overdrawn := drawn - b.emptyAt
	if overdrawn < 0 {
		c.watchBattery(b)
		return
	}
	for _, fed := range b.feeds {
		m := &fed.meters[b.node]
		if drawn > 0 {
			m.unpaid += float64(overdrawn * (fed.drawn(m) / drawn))
		}
	}
	c.listener.Drained(b.node)
}

// switchMeter notes that a radio has begun or ceased to work. One that is down draws nothing.
func (c *Channel) switchMeter(n packet.Node, on bool) {
	if !c.cfg.Energy.Metered {
		return
	}
	c.meters = including(c.meters, n)
	m := &c.meters[n]
	if m.isOn {
		m.on += c.clock.Now() - m.onSince
	}
	m.isOn = on
	m.onSince = c.clock.Now()
	if on && m.battery != nil {
		c.watchBattery(m.battery)
	}
}

// chargeSending is for a transmission at a share of full power.
func (c *Channel) chargeSending(s *station, length time.Duration, gain float64) {
	m := &c.meters[s.node]
	m.sending += length
	m.amplifying += time.Duration(float64(length) * gain)
	if m.battery != nil {
		c.watchBattery(m.battery)
	}
}

func (c *Channel) chargeReceiving(s *station, length time.Duration) {
	m := &c.meters[s.node]
	m.receiving += length
	if m.battery != nil {
		c.watchBattery(m.battery)
	}
}
