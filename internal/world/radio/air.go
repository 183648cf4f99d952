package radio

import (
	"slices"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Air is all of a topology's channels, which never disturb each other, and the radios that each terminal has on them.
// A method that a Channel also has does the same for all of a terminal's radios.
type Air struct {
	channels []*Channel
	// main has a station for every terminal, which holds its place and its battery. That of one with no radio there stays down.
	main *Channel
	// radios is by number, and in each terminal's own order.
	radios [][]*Channel
	copies copies
	// longestDelay is the most that has been set on any link.
	longestDelay time.Duration
}

// NewAir returns one with no terminals. configs are those of MainChannel and the channels after it, and must be valid.
func NewAir(q *clock.Queue, pool *frames.Pool, configs []Config, seed int64, l Listener) *Air {
	a := new(Air)
	for i, cfg := range configs {
		c := New(q, pool, cfg, seed, l)
		c.id += packet.Channel(i)
		a.channels = append(a.channels, c)
	}
	a.main = a.channels[0]
	return a
}

// Channel is one of the topology's.
func (a *Air) Channel(id packet.Channel) *Channel { return a.channels[id-packet.MainChannel] }

// Channels lists them in order. It must not be changed.
func (a *Air) Channels() []*Channel { return a.channels }

func (a *Air) radiosOf(n packet.Node) []*Channel {
	if int(n) < len(a.radios) {
		return a.radios[n]
	}
	return nil
}

// Add gives a new terminal a radio on each of the channels. They are down at first.
func (a *Air) Add(n packet.Node, name string, track *mobility.Track, channels []packet.Channel) {
	a.main.Add(n, name, track)
	a.main.SetDown(n, true)
	a.radios = including(a.radios, n)
	for _, id := range channels {
		c := a.Channel(id)
		a.radios[n] = append(a.radios[n], c)
		if c != a.main {
			c.Add(n, name+"/"+strconv.Itoa(int(id)), track) // Each radio has its own luck.
			c.SetDown(n, true)
		}
	}
}

// Remove takes a terminal's radios away.
func (a *Air) Remove(n packet.Node) {
	for _, c := range a.channels {
		c.Remove(n)
	}
	if int(n) < len(a.radios) {
		a.radios[n] = nil
	}
}

// Move puts a terminal on another track, at once.
func (a *Air) Move(n packet.Node, track *mobility.Track) {
	for _, c := range a.channels {
		c.Move(n, track)
	}
}

// SetDown fails or restores a terminal.
func (a *Air) SetDown(n packet.Node, down bool) {
	for _, c := range a.radiosOf(n) {
		c.SetDown(n, down)
	}
}

// SetRange says how far a terminal's own signals reach; 0 means each channel's range.
func (a *Air) SetRange(n packet.Node, metres float64) {
	for _, c := range a.radiosOf(n) {
		c.SetRange(n, metres)
	}
}

// SetOverhearing lets a terminal receive unicast frames that are for others.
func (a *Air) SetOverhearing(n packet.Node, on bool) {
	for _, c := range a.radiosOf(n) {
		c.SetOverhearing(n, on)
	}
}

// SetObstacles replaces all the walls, at once.
func (a *Air) SetObstacles(obstacles []Obstacle) {
	for _, c := range a.channels {
		c.SetObstacles(obstacles)
	}
}

// SetLinks replaces all overrides, at once. Of two for a pair on a channel, the later holds.
func (a *Air) SetLinks(links []Link) {
	if len(a.channels) == 1 {
		a.main.SetLinks(links)
		return
	}
	for _, c := range a.channels {
		elsewhere := func(l Link) bool { return l.Channel != packet.AnyChannel && l.Channel != c.id }
		c.SetLinks(slices.DeleteFunc(slices.Clone(links), elsewhere))
	}
	for _, link := range links {
		a.longestDelay = max(a.longestDelay, link.Delay)
	}
}

// Purge gives up on a session's frames that wait for a neighbour.
func (a *Air) Purge(at, neighbour packet.Node, session frames.SessionID) {
	for _, c := range a.radiosOf(at) {
		c.Purge(at, neighbour, session)
	}
}

// WatchQueues makes QueueLength exact from now on.
func (a *Air) WatchQueues() {
	for _, c := range a.channels {
		c.WatchQueues()
	}
}

// QueueLength is how many frames waited at a terminal just before this instant.
func (a *Air) QueueLength(n packet.Node) (length int) {
	for _, c := range a.radiosOf(n) {
		length += c.QueueLength(n)
	}
	return length
}

// SetBattery fits one full battery for all of a terminal's radios, or with 0 none.
func (a *Air) SetBattery(n packet.Node, joules float64) {
	a.main.SetBattery(n, joules, a.channels[1:]...)
}

// Battery is the joules that a terminal has left, and infinite if it has no battery.
func (a *Air) Battery(n packet.Node) float64 { return a.main.Battery(n) }

// Position is where a terminal is now, or the origin if there is none.
func (a *Air) Position(n packet.Node) geo.Point { return a.main.Position(n) }

// Height is a terminal's height now, in metres.
func (a *Air) Height(n packet.Node) float64 { return a.main.Height(n) }

// Velocity is how a terminal moves now, in metres a second.
func (a *Air) Velocity(n packet.Node) geo.Point { return a.main.Velocity(n) }

// Neighbours appends, in order of number, those who could receive n on any channel.
func (a *Air) Neighbours(buf []packet.Node, n packet.Node) []packet.Node {
	radios := a.radiosOf(n)
	if len(radios) == 1 {
		return radios[0].Neighbours(buf, n)
	}
	return a.UnsortedNeighbours(buf, n, true) // which sorts those of several radios
}

// UnsortedNeighbours is Neighbours in any order. Without walls, it disregards the obstacles.
func (a *Air) UnsortedNeighbours(buf []packet.Node, n packet.Node, walls bool) []packet.Node {
	start := len(buf)
	radios := a.radiosOf(n)
	for _, c := range radios {
		buf = c.UnsortedNeighbours(buf, n, walls)
	}
	if len(radios) <= 1 {
		return buf
	}
	slices.Sort(buf[start:])
	return buf[:start+len(slices.Compact(buf[start:]))]
}
