package operatorapi

import (
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Networks are the cellular networks of one connection. They have no I/O, and their clock moves only as the medium's signals say.
type Networks struct {
	// Create gives nil for a run that is to have none.
	Create  func(Cell) cell.Network
	queue   clock.Queue
	running []*network
	actions []Action
}

// network is one run's, and its cell.Base.
type network struct {
	cell.Network
	all     *Networks
	run     string
	session frames.SessionID
	timers  *clock.Scope
}

func (n *network) Downlink(to packet.Node, p packet.IP) {
	n.act(Action{To: to, Packet: slices.Clone(p)})
}

func (n *network) Apply(plan cell.Plan) { n.act(Action{Plan: &plan}) }

func (n *network) act(action Action) {
	action.Session = n.session
	action.Rank = lockstep.Act(&n.all.queue, n.timers.Now()).Rank
	n.all.actions = append(n.all.actions, action)
}

// longestLeap is how far past a timer a signal may come. A medium wakes the networks when a timer is due,
// and without a limit it could make the operator run periodic timers for ever.
const longestLeap = time.Minute

var errLeap = fmt.Errorf("its clock leapt more than %v past a timer", longestLeap)

// Answer handles one list of signals.
func (all *Networks) Answer(signals []Signal) (*Answer, error) {
	for _, signal := range signals {
		if signal.At-longestLeap > lockstep.Next(&all.queue).At {
			return nil, errLeap
		}
		all.handle(signal)
	}
	answer := &Answer{Actions: all.actions}
	all.actions = nil
	if next := lockstep.Next(&all.queue); next != lockstep.Never {
		answer.Next = &next.At
		answer.NextRank = next.Rank
	}
	return answer, nil
}

func (all *Networks) handle(signal Signal) {
	if len(all.running) == 0 && signal.Kind != Begin {
		return
	}
	if signal.Rank == 0 {
		all.queue.RunUntil(signal.At)
	} else {
		lockstep.Follow(&all.queue, signal.Moment)
	}
	concerned := func(n *network) bool { return n.session == signal.Session }
	i := slices.IndexFunc(all.running, concerned)
	switch {
	case signal.Kind == Wake:
		lockstep.Fire(&all.queue)
	case signal.Kind == Begin && signal.Run != nil:
		all.begin(signal)
	case signal.Kind == End:
		all.end(concerned)
	case i >= 0:
		all.running[i].hear(signal)
	}
	if signal.Rank == 0 {
		all.queue.RunUntil(signal.At)
	}
	if len(all.running) == 0 { // The next to begin may find the medium's clock back at 0.
		all.queue = clock.Queue{}
	}
}

func (n *network) hear(signal Signal) {
	switch signal.Kind {
	case Locate:
		n.Locate(signal.Fixes)
	case Uplink:
		if p, err := packet.ParseIP(signal.Packet); err == nil {
			n.Uplink(signal.From, p)
		}
	case Missed:
		if watcher, ok := n.Network.(cell.GatewayWatcher); ok {
			watcher.Missed(signal.From)
		}
	}
}

func (all *Networks) begin(signal Signal) {
	all.end(func(n *network) bool { return n.run == signal.Run.ID })
	n := &network{all: all, run: signal.Run.ID, session: signal.Session, timers: all.queue.NewScope()}
	c := Cell{Run: *signal.Run, Clock: n.timers, Base: n, Resumed: signal.Plan != nil}
	if c.Resumed {
		c.Plan = *signal.Plan
	}
	n.Network = all.Create(c)
	if n.Network != nil {
		all.running = append(all.running, n)
	}
}

func (all *Networks) end(concerned func(*network) bool) {
	if i := slices.IndexFunc(all.running, concerned); i >= 0 {
		all.running[i].timers.Close()
		all.running = slices.Delete(all.running, i, i+1)
	}
}
