//go:build linux

package mediumserver

import (
	"errors"
	"slices"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/membership"
)

const (
	// maxBatches of signals can be unanswered. Further signals wait, and go as one batch.
	maxBatches = 64
	// maxUplinks can be unanswered. More are dropped, so that no terminal can swamp the operator.
	maxUplinks = 4096
)

var errUnasked = errors.New("it answered what was not asked")

// operator is the loop's side of the operator's stream.
type operator struct {
	loop *loop
	follower
	alarm alarm
	// revision is 0 until it has said what it wants. Only then is it the cellular network.
	revision int
	signals  []operatorapi.Signal
	// uplinks has the count for each batch that is unanswered, and then that of signals.
	uplinks      []int
	totalUplinks int

	// The stream's writer takes from these. Only the latest status is kept.
	batches chan []operatorapi.Signal
	status  chan operatorapi.FromMedium
	hangUp  func()
}

func newOperator(hangUp func()) *operator {
	return &operator{batches: make(chan []operatorapi.Signal, maxBatches), status: make(chan operatorapi.FromMedium, 1), hangUp: hangUp}
}

func (o *operator) inControl() bool { return o != nil && o.revision != 0 }

func (o *operator) restart() {
	o.alarm = newAlarm(o.loop.queue, func() { o.signal(operatorapi.Signal{Kind: operatorapi.Wake}) })
}

func (l *loop) operatorCame(o *operator) {
	l.operatorLeft(l.operator, errReplaced)
	l.operator, o.loop, o.uplinks = o, l, []int{0}
	o.cutOff = func() { l.operatorLeft(o, errNotReading) }
	o.restart()
	l.reportSoon()
	l.log.Info("operator connected")
}

func (l *loop) operatorLeft(o *operator, why error) {
	if o == nil || o != l.operator {
		return
	}
	for _, r := range l.running {
		if channel := r.life.Session().Cell(); channel != nil && o.inControl() {
			channel.Connect(nil)
			r.life.Disturb(life.OperatorAway, "")
		}
	}
	l.operator = nil
	l.pace.forget(&o.follower)
	o.alarm.timer.Stop()
	o.hangUp()
	l.log.Info("operator disconnected", "cause", why)
}

func (l *loop) operatorSaid(o *operator, message operatorapi.ToMedium) {
	switch {
	case o != l.operator:
	case message.Update != nil:
		l.update(message.Update)
		if !o.inControl() {
			for _, r := range l.running {
				o.resume(r)
			}
		}
		o.revision = max(message.Update.Revision, 1)
	case message.Answer != nil:
		o.answered(message.Answer)
	}
}

func (o *operator) answered(answer *operatorapi.Answer) {
	l := o.loop
	if _, ok := l.pace.answered(&o.follower); !ok {
		l.operatorLeft(o, errUnasked)
		return
	}
	o.totalUplinks, o.uplinks = o.totalUplinks-o.uplinks[0], o.uplinks[1:]
	for _, action := range answer.Actions {
		lockstep.Perform(l.queue, action.Rank, func() { l.perform(action) })
	}
	switch {
	case len(o.questions) > 0: // A later answer has a later word.
	case answer.Next == nil:
		o.alarm.set(lockstep.Never)
	default:
		o.alarm.set(lockstep.Moment{At: *answer.Next, Rank: answer.NextRank})
	}
}

func (l *loop) perform(action operatorapi.Action) {
	s := l.medium.Session(action.Session)
	if s == nil || s.Cell() == nil {
		return
	}
	if action.Plan != nil {
		s.Cell().Apply(*action.Plan)
		l.reportSoon()
	} else if p, err := packet.ParseIP(action.Packet); err == nil {
		s.Cell().Downlink(action.To, p)
	}
}

func (o *operator) signal(signal operatorapi.Signal) {
	signal.Moment = lockstep.Lend(o.loop.queue)
	o.loop.pace.ask(&o.follower, signal.At, lockstep.StartOf(signal.At))
	o.signals = append(o.signals, signal)
}

func (o *operator) begin(r *run, inForce *cell.Plan) cell.Network {
	network := &remoteNetwork{o, r.life.ID()}
	o.signal(operatorapi.Signal{Kind: operatorapi.Begin, Session: network.session, Run: new(r.Run), Plan: inForce})
	r.life.Session().Cell().Connect(network)
	return network
}

// resume tells a new network what the last one knew.
func (o *operator) resume(r *run) {
	channel, m := r.life.Session().Cell(), o.loop.medium
	if channel == nil {
		return
	}
	r.life.Calm(life.OperatorAway, "")
	network := o.begin(r, new(channel.Plan()))
	fixes := channel.Fixes()
	if m.CellWorks() {
		network.Locate(fixes)
	}
	for _, fix := range fixes {
		if r.life.Session().IsMember(fix.Node) {
			join := membership.Change{Group: r.Session.Group, Join: true, Current: true}
			network.Uplink(fix.Node, membership.BuildReport(nil, fix.Node, join))
		}
	}
}

func (o *operator) finishBatch() {
	if len(o.signals) == 0 || len(o.questions) > maxBatches {
		return
	}
	select {
	case o.batches <- o.signals:
		o.forming().state = sent
		o.signals = nil
		o.uplinks = append(o.uplinks, 0)
	default: // Each batch in the channel should be an unanswered question.
		o.loop.operatorLeft(o, errUnasked)
	}
}

func (o *operator) setStatus(status *operatorapi.Status) {
	select {
	case <-o.status:
	default:
	}
	o.status <- operatorapi.FromMedium{Status: status, Revision: o.revision}
}

// remoteNetwork is a run's cell.Network, which lives in the operator.
type remoteNetwork struct {
	*operator
	session frames.SessionID
}

func (n *remoteNetwork) Locate(fixes []cell.Fix) {
	n.signal(operatorapi.Signal{Kind: operatorapi.Locate, Session: n.session, Fixes: slices.Clone(fixes)})
}

func (n *remoteNetwork) Missed(gateway packet.Node) {
	n.signal(operatorapi.Signal{Kind: operatorapi.Missed, Session: n.session, From: gateway})
}

func (n *remoteNetwork) Uplink(from packet.Node, p packet.IP) {
	if n.totalUplinks >= maxUplinks {
		n.loop.lose(n.session, drop.QueueOverflow)
		return
	}
	n.totalUplinks++
	n.uplinks[len(n.uplinks)-1]++
	n.signal(operatorapi.Signal{Kind: operatorapi.Uplink, Session: n.session, From: from, Packet: slices.Clone(p)})
}
