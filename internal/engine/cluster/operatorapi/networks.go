package operatorapi

import (
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// networks are the cellular networks of one connection. Their clocks move only as the medium's signals say.
type networks struct {
	create  func(Cell) cell.Network
	running []*network
	actions []Action
}

// network is one run's, and its cell.Base.
type network struct {
	cell.Network
	all     *networks
	run     string
	session frames.SessionID
	queue   clock.Queue
}

func (n *network) Downlink(to packet.Node, p packet.IP) {
	n.all.actions = append(n.all.actions, Action{Session: n.session, To: to, Packet: slices.Clone(p)})
}

func (n *network) Apply(plan cell.Plan) {
	n.all.actions = append(n.all.actions, Action{Session: n.session, Plan: &plan})
}

// longestLeap is how far past a timer a signal may come. A medium wakes the networks when a timer is due,
// and without a limit it could make the operator run periodic timers for ever.
const longestLeap = time.Minute

var errLeap = fmt.Errorf("its clock leapt more than %v past a timer", longestLeap)

func (all *networks) answer(signals []Signal) (*Answer, error) {
	for _, signal := range signals {
		for _, n := range all.running {
			if next, ok := n.queue.Next(); ok && signal.At > next+longestLeap {
				return nil, errLeap
			}
		}
		all.handle(signal)
	}
	var answer Answer
	for _, n := range all.running {
		n.queue.RunUntil(n.queue.Now())
		if next, ok := n.queue.Next(); ok && (answer.Next == nil || next < *answer.Next) {
			answer.Next = &next
		}
	}
	answer.Actions, all.actions = all.actions, nil
	return &answer, nil
}

func (all *networks) handle(signal Signal) {
	concerned := func(n *network) bool { return n.session == signal.Session }
	if signal.Kind == End {
		all.running = slices.DeleteFunc(all.running, concerned)
	}
	for _, n := range all.running {
		n.queue.RunUntil(signal.At)
	}
	i := slices.IndexFunc(all.running, concerned)
	switch {
	case signal.Kind == Begin && signal.Run != nil:
		all.begin(signal)
	case signal.Kind == Locate && i >= 0:
		all.running[i].Locate(signal.Fixes)
	case signal.Kind == Uplink && i >= 0:
		if p, err := packet.ParseIP(signal.Packet); err == nil {
			all.running[i].Uplink(signal.From, p)
		}
	}
}

func (all *networks) begin(signal Signal) {
	all.running = slices.DeleteFunc(all.running, func(n *network) bool { return n.run == signal.Run.ID })
	n := &network{all: all, run: signal.Run.ID, session: signal.Session}
	n.queue.RunUntil(signal.At)
	c := Cell{Run: *signal.Run, Clock: &n.queue, Base: n, Resumed: signal.Plan != nil}
	if c.Resumed {
		c.Plan = *signal.Plan
	}
	if n.Network = all.create(c); n.Network != nil {
		all.running = append(all.running, n)
	}
}
