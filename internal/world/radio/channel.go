package radio

import (
	"math/rand/v2"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Listener learns what becomes of frames. It only borrows them, and may call the Channel back.
type Listener interface {
	// Transmitting says that a transmission starts. attempt is 1, or more for a retry.
	Transmitting(f *frames.Frame, attempt int)
	// Arrived hands a frame to its receivers, once each however often it was retried, and names the intended ones in range
	// that lost it. Unicast for others comes only to a station that overhears.
	Arrived(f *frames.Frame, outcomes []Outcome)
	// Discarded says that the sender gave a frame up, as for the queue's drops, RetryLimit, TerminalDown and TooLarge.
	Discarded(f *frames.Frame, why drop.Reason)
	// Failed follows Discarded with RetryLimit: a unicast frame was never acknowledged,
	// or in Ideal had no addressee in range.
	Failed(f *frames.Frame)
	// OnAir gives the length of each transmission as it starts. An ACK, an RTS or a CTS has the session of its frame.
	OnAir(from packet.Node, on packet.Channel, session frames.SessionID, length time.Duration)
	// Drained says that a terminal's battery is empty. The listener must take the terminal down.
	Drained(n packet.Node)
}

// Channel is the air that the radios on one frequency share. It is not safe for concurrent use.
type Channel struct {
	clock    *clock.Queue
	pool     *frames.Pool
	listener Listener
	cfg      Config
	seed     int64
	id       packet.Channel

	phy         phy
	propagation propagation
	grid        *grid
	walls       *walls
	fades       bool
	hasHeights  bool // some terminal has had one
	dice        *dice
	stations    []*station // by number
	links       map[packet.Node][]Link
	rates       []*rate

	// These are by number, and nil unless they are in use, which keeps them out of every station.
	hardware      []hardware
	meters        []meter
	backlogs      []backlog
	watchesQueues bool

	// Kept for reuse.
	nearby                    []nearby
	neighbours, idealAudience []arrival
	outcomes                  []Outcome
	spareTransmissions        []*transmission
	spareDelays               []*delayed
	delays                    int // how many have been made
}

// station is one terminal's radio. It fills eight cache lines, of which a search reads the second,
// and a signal the first and the fourth.
type station struct {
	receiver
	node             packet.Node
	down, overhearer bool
	place
	access
	random rand.PCG
	transmitter
	queue queue
	links []Link // each with A as this station, in order of B
	// key stands for the name in the fading and shadowing of a pair, and fading draws for frames with no coherence.
	key    uint64
	fading rand.PCG
}

// chance is uniform in [0, 1).
func (s *station) chance() float64 { return float64(s.random.Uint64()>>11) / (1 << 53) }

// New returns a channel with no stations. cfg must be valid.
func New(q *clock.Queue, pool *frames.Pool, cfg Config, seed int64, l Listener) *Channel {
	c := &Channel{clock: q, pool: pool, listener: l, cfg: cfg.WithDefaults(), seed: seed, id: packet.MainChannel}
	if c.cfg.Standard != Ideal {
		c.phy = newPHY(c.cfg)
	}
	c.propagation = newPropagation(c.cfg, &c.phy)
	c.fades, c.dice = c.cfg.Fading.M > 0 && c.cfg.HasPower(), newDice()
	c.grid = newGrid(c.propagation.transmitter(c.cfg.Range, 1).reach)
	return c
}

func (c *Channel) station(n packet.Node) *station {
	if int(n) < len(c.stations) {
		return c.stations[n]
	}
	return nil
}

// Add gives a terminal a radio, in place of any that it had. name picks its random stream.
func (c *Channel) Add(n packet.Node, name string, track *mobility.Track) {
	for c.station(n) != nil { // the listener may add it again on hearing of its lost frames
		c.Remove(n)
	}
	s := &station{node: n, random: rng.Source(c.seed, "radio", name), links: c.links[n]}
	c.drawHardware(n, name)
	if c.cfg.HasPower() {
		s.fading = rng.Source(c.seed, "fading", name)
		s.key = s.fading.Uint64()
	}
	s.queue.ring = s.queue.small[:]
	if c.cfg.Standard == Ideal {
		s.timer = *c.clock.NewTimer(func() { c.arriveIdeally(s) })
	} else {
		s.window = c.phy.cwMin
		s.timer = *c.clock.NewTimer(func() { c.expire(s) })
	}
	c.stations = including(c.stations, n)
	c.stations[n] = s
	c.Move(n, track)
	c.SetRange(n, 0)
	c.switchMeter(n, true)
}

// Remove takes a terminal's radio away. What it had queued is lost.
func (c *Channel) Remove(n packet.Node) {
	if s := c.station(n); s != nil {
		c.stations[n] = nil
		c.grid.remove(s)
		c.SetBattery(n, 0)
		c.fail(s)
	}
}

// Move puts a terminal on another track, at once.
func (c *Channel) Move(n packet.Node, track *mobility.Track) {
	if s := c.station(n); s != nil {
		c.hasHeights = c.hasHeights || track.LeavesGround()
		c.grid.put(s, track, c.clock.Now())
	}
}

// SetDown fails or restores a terminal. A failed one neither sends nor hears, and its queue is dropped.
func (c *Channel) SetDown(n packet.Node, down bool) {
	switch s := c.station(n); {
	case s == nil:
	case down:
		c.fail(s)
	case s.down:
		s.down = false
		c.switchMeter(n, true)
		c.grid.upsets++
	}
}

func (c *Channel) fail(s *station) {
	s.down, s.locked = true, nil
	c.switchMeter(s.node, false)
	c.queueChanging(s)
	c.grid.upsets++
	s.timer.Stop()
	if s.sending != nil {
		s.sending.cut = true
	}
	var frames []*frames.Frame // all are taken out before the listener hears of any
	if s.current != nil {
		frames = append(frames, s.current)
	}
	for s.queue.len > 0 {
		frames = append(frames, s.queue.pop())
	}
	s.current, s.phase, s.window, s.slots = nil, resting, c.phy.cwMin, 0
	for _, f := range frames {
		c.discard(f, drop.TerminalDown)
	}
}

// SetOverhearing lets a terminal receive unicast frames that are for others.
func (c *Channel) SetOverhearing(n packet.Node, on bool) {
	if s := c.station(n); s != nil {
		s.overhearer = on
	}
}

// Send transmits a frame from f.From, and returns it to the pool when done.
// It calls neither Arrived nor Failed before it returns.
func (c *Channel) Send(f *frames.Frame) {
	switch s := c.station(f.From); {
	case s == nil || s.down:
		c.discard(f, drop.TerminalDown)
	case len(f.Bytes) > frames.EthernetHeaderLen+packet.MaxLen:
		c.discard(f, drop.TooLarge)
	case (f.RateMbps != 0 || f.BelowFullPowerDB != 0) && !c.canSend(f):
		c.discard(f, drop.Malformed)
	case c.cfg.Standard == Ideal:
		c.sendIdeally(s, f)
	default:
		c.enqueue(s, f)
	}
}

func (c *Channel) discard(f *frames.Frame, why drop.Reason) {
	c.listener.Discarded(f, why)
	if why == drop.RetryLimit {
		f.Signal = 0
		c.listener.Failed(f)
	}
	c.pool.Put(f)
}

// Velocity is how a terminal moves now, in metres a second.
func (c *Channel) Velocity(n packet.Node) geo.Point {
	if s := c.station(n); s != nil {
		return s.track.Leg(c.clock.Now()).Velocity
	}
	return geo.Point{}
}

// Position is where a terminal is now, or the origin if there is none.
func (c *Channel) Position(n packet.Node) geo.Point {
	s, now := c.station(n), c.clock.Now()
	switch {
	case s == nil:
		return geo.Point{}
	case now < s.leg.Until: // It spares fetching the track from memory.
		return s.leg.At(now)
	default:
		return s.track.At(now)
	}
}
