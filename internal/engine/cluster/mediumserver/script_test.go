//go:build linux

package mediumserver

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/basestation"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// script is a medium, its sidecars and its operator on one goroutine, with no socket and no wall clock.
// What is in flight between them is data, which a test can hold up or change.
type script struct {
	testing.TB
	loop     *loop
	topology scenario.Topology
	// now is the medium's uptime, and delay what each round of messages adds to it.
	now, delay time.Duration
	// jumbled, if set, decides which streams move in each round, and by how many bytes.
	jumbled *rand.Rand
	// theirs are the protocols in the sidecars' image.
	theirs   registry.Protocols
	sidecars []*scriptedSidecar
	wakings  int

	// operator is nil while there is none. status is the last that it heard.
	operator *operator
	networks *operatorapi.Networks
	status   *operatorapi.Status
}

func newScript(t testing.TB, topology scenario.Topology) *script {
	s := &script{TB: t, topology: topology}
	s.loop = newLoop(registry.Protocols{}, quiet, realTime, func() time.Duration { return s.now })
	s.loop.scales.liveHeap = func() uint64 { return 0 }
	s.connect()
	s.apply()
	return s
}

// connect brings an operator, which only listens until apply.
func (s *script) connect() {
	budget := new(basestation.Budget)
	s.networks = &operatorapi.Networks{Create: func(c operatorapi.Cell) cell.Network {
		c.Topology = &s.topology
		return networkWithin(budget, c)
	}}
	s.operator = newOperator(func() { s.operator = nil })
	s.loop.turn(func() { s.loop.operatorCame(s.operator) })
}

func (s *script) disconnect() {
	s.loop.turn(func() { s.loop.operatorLeft(s.operator, errReplaced) })
}

// apply gives the medium the script's topology and these runs, and returns the status that follows.
func (s *script) apply(runs ...operatorapi.Run) *operatorapi.Status {
	update := carried(s, operatorapi.Update{Revision: 1, Topology: &s.topology, Runs: runs})
	s.loop.turn(func() { s.loop.operatorSaid(s.operator, operatorapi.ToMedium{Update: &update}) })
	s.hearStatus() // It may be from before.
	s.status = s.loop.status()
	return s.status
}

// carried is a value as the far end of the operator's stream has it.
func carried[T any](s *script, value T) (arrived T) {
	text, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(text, &arrived)
	}
	if err != nil {
		s.Fatal(err)
	}
	return arrived
}

// step moves the messages that are in flight or, if there are none, lets time pass until the medium has work, but for no longer than most.
func (s *script) step(most time.Duration) {
	busy := s.serveOperator()
	if s.jumbled != nil {
		s.jumbled.Shuffle(len(s.sidecars), func(i, j int) { s.sidecars[i], s.sidecars[j] = s.sidecars[j], s.sidecars[i] })
	}
	for _, c := range s.sidecars {
		busy = c.exchange() || busy
	}
	if busy {
		s.now += s.delay
	} else {
		s.now += min(max(s.loop.timeout(), 0), most)
	}
	s.loop.turn(nil)
}

func (s *script) hearStatus() {
	if len(s.operator.status) > 0 {
		s.status = (<-s.operator.status).Status
	}
}

func (s *script) serveOperator() (busy bool) {
	o := s.operator
	if o == nil {
		return false
	}
	s.hearStatus()
	if len(o.batches) == 0 {
		return false
	}
	if s.jumbled != nil && s.jumbled.IntN(2) == 0 {
		return true
	}
	answer, err := s.networks.Answer(carried(s, <-o.batches))
	if err != nil {
		s.Fatal(err)
	}
	s.loop.operatorSaid(o, operatorapi.ToMedium{Answer: carried(s, answer)})
	return true
}

// pass lets so much of the medium's uptime go by, and gives its status then.
func (s *script) pass(span time.Duration) *operatorapi.Status {
	for end := s.now + span; s.now < end; {
		s.step(end - s.now)
	}
	return s.loop.status()
}

// finish goes on until the operator hears that a run has ended.
func (s *script) finish(id string) *operatorapi.RunStatus {
	s.Helper()
	for end := s.now + time.Hour; s.status.Run(id).Phase != operatorapi.Ended; s.step(time.Second) {
		if s.now > end {
			s.Fatalf("the run does not end: %+v", s.status.Run(id))
		}
	}
	return s.status.Run(id)
}

// scriptedSidecar is a sidecar with its two streams. It is the medium's link, and a sidecarapi.Sidecar.
type scriptedSidecar struct {
	*sidecarapi.Terminal
	script *script
	peer   *peer
	pool   frames.Pool
	// down and up are in flight. It has read the first arrived bytes of down, which are the start of a message.
	down    []byte
	arrived int
	up      sidecarapi.Up
	// A stalled sidecar reads nothing, and a closed one has been detached.
	stalled, closed bool
	watchedForRoom  bool
	// checks are those that it has been asked to run.
	checks []sidecarapi.CheckID
	// programs, unless nil, are behind its radio0 from the next Reset.
	programs terminal.Programs
}

func (s *script) attach(n packet.Node) *scriptedSidecar {
	s.Helper()
	c := &scriptedSidecar{script: s}
	s.loop.turn(func() {
		var err error
		c.peer, err = s.loop.attach(sidecarapi.Hello{Node: n, Name: s.loop.medium.Name(n)}, c)
		if err != nil {
			s.Fatal(err)
		}
	})
	var welcome sidecarapi.Down
	welcome.Welcome()
	c.down = c.down[len(welcome.Bytes):]
	s.sidecars = append(s.sidecars, c)
	return c
}

func (s *script) attachAll() map[packet.Node]*scriptedSidecar {
	all := map[packet.Node]*scriptedSidecar{}
	for _, t := range s.topology.Terminals {
		all[t.Node] = s.attach(t.Node)
	}
	return all
}

// hangUp is the end of the sidecar's process.
func (c *scriptedSidecar) hangUp() { c.script.loop.turn(func() { c.peer.fail(errNotReading) }) }

// share is how many of the bytes in flight arrive in this round.
func (c *scriptedSidecar) share(inFlight int) int {
	random := c.script.jumbled
	if random == nil || inFlight == 0 || random.IntN(3) > 0 {
		return inFlight
	}
	return random.IntN(inFlight)
}

func (c *scriptedSidecar) exchange() (busy bool) {
	if c.closed {
		return false
	}
	if len(c.up.Bytes) > 0 {
		busy = true
		n := c.share(len(c.up.Bytes))
		c.peer.hear(c.up.Bytes[:n])
		c.up.Bytes = slices.Delete(c.up.Bytes, 0, n)
	}
	if !c.stalled && len(c.down) > c.arrived {
		busy = true
		c.arrived += c.share(len(c.down) - c.arrived)
		rest, err := (&sidecarapi.DownDecoder{To: c, Protocols: c.script.theirs}).Decode(c.down[:c.arrived])
		if err != nil {
			c.script.Fatal(err)
		}
		c.down = slices.Delete(c.down, 0, c.arrived-len(rest))
		c.arrived = len(rest)
		if c.watchedForRoom {
			c.peer.enqueue()
		}
	}
	return busy
}

func (c *scriptedSidecar) write(b []byte) (int, error) {
	n := min(len(b), socketBuffer-len(c.down))
	c.down = append(c.down, b[:n]...)
	return n, nil
}

func (c *scriptedSidecar) watchForRoom(on bool) error {
	c.watchedForRoom = on
	return nil
}

func (c *scriptedSidecar) close() { c.closed = true }

func (c *scriptedSidecar) Reset(time.Duration) {
	c.Terminal = sidecarapi.NewTerminal(sidecarapi.TerminalConfig{Node: c.peer.node, Name: c.peer.name, Pool: &c.pool, Up: &c.up, Programs: c.programs})
}

func (c *scriptedSidecar) Sync(time.Duration) {
	c.script.wakings++
	c.up.Done(c.Next())
}

func (c *scriptedSidecar) SetPower(sidecarapi.Power)    {}
func (c *scriptedSidecar) SetNames([]hosts.Entry)       {}
func (c *scriptedSidecar) AskState(id frames.SessionID) { c.up.State(c.State(id)) }

func (c *scriptedSidecar) RunCheck(id sidecarapi.CheckID, _ scenario.Check) {
	c.checks = append(c.checks, id)
}

func bare(topology scenario.Topology) scenario.Topology {
	topology.Terminals = slices.Clone(topology.Terminals)
	for i := range topology.Terminals {
		topology.Terminals[i].Bare = true
	}
	return topology
}
