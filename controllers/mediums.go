package controllers

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"net"
	"slices"
	"sync"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
)

// mediums holds a connection to each topology's medium, and wakes the reconcilers when one has news.
type mediums struct {
	topologies, terminals, sessions waker

	mu    sync.Mutex
	links map[client.ObjectKey]*mediumLink
	// started is true from when the manager begins to lead, and stopped from when it ends.
	started, stopped bool
}

type mediumLink struct {
	address, secret string
	client          *operatorapi.Client
	// hangUp returns once the client has stopped.
	hangUp    func()
	decisions decisionLog

	mu   sync.Mutex
	view mediumView
}

// mediumView is the last that was heard from a medium. It must not be changed.
type mediumView struct {
	operatorapi.Status
	terminals map[string]operatorapi.TerminalStatus
	// endedAt has, for the ID of each run that has ended, when this operator first heard so.
	endedAt map[string]time.Time
	// err says why there is no connection.
	err error
	// reached says that there has been one.
	reached bool
	// link is nil if none has been tried.
	link *mediumLink
}

// unknown is true for a moment after the operator starts. What is recorded then stands, so that a restart shows nowhere.
func (v mediumView) unknown() bool { return errors.Is(v.err, operatorapi.ErrNotConnected) }

func (v mediumView) absence() state {
	switch {
	case v.unknown(), !v.reached && errors.Is(v.err, errNoAnswer):
		return starting("connecting to the medium")
	case !v.reached:
		return starting("connecting to the medium: %v", v.err)
	default:
		return reconciling(reasonMediumLost, "cannot reach the medium: "+v.err.Error())
	}
}

// Start makes the connections last as long as the manager leads.
func (m *mediums) Start(ctx context.Context) error {
	m.mu.Lock()
	m.started = true
	m.mu.Unlock()
	<-ctx.Done()
	m.mu.Lock()
	defer m.mu.Unlock()
	m.stopped = true
	for _, link := range m.links {
		link.hangUp()
	}
	return nil
}

func (m *mediums) leading() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.started && !m.stopped
}

func (m *mediums) connect(lab client.ObjectKey, address, secret string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	old := m.links[lab]
	if m.stopped || old != nil && old.address == address && old.secret == secret {
		return
	}
	if old != nil {
		old.hangUp()
	}
	link := &mediumLink{address: address, secret: secret}
	link.view = mediumView{err: operatorapi.ErrNotConnected, link: link}
	link.client = operatorapi.NewClient(operatorapi.Config{
		Address: address, Secret: secret, NewNetwork: link.decisions.newNetwork, Changed: func() { m.heard(lab, link) },
	})
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { link.client.Run(ctx) })
	link.hangUp = func() { cancel(); running.Wait() }
	if m.links == nil {
		m.links = map[client.ObjectKey]*mediumLink{}
	}
	m.links[lab] = link
}

func (m *mediums) disconnect(lab client.ObjectKey) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if link := m.links[lab]; link != nil {
		link.hangUp()
		delete(m.links, lab)
	}
}

func (m *mediums) labs() []client.ObjectKey {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Collect(maps.Keys(m.links))
}

func (m *mediums) view(lab client.ObjectKey) mediumView {
	m.mu.Lock()
	link := m.links[lab]
	m.mu.Unlock()
	if link == nil {
		return mediumView{err: operatorapi.ErrNotConnected}
	}
	link.mu.Lock()
	defer link.mu.Unlock()
	return link.view
}

// heard wakes Terminals and the topology only for what concerns them, and not for each second's figures.
func (m *mediums) heard(lab client.ObjectKey, link *mediumLink) {
	view := mediumView{link: link}
	view.Status, view.err = link.client.Status()
	view.err = steady(view.err)
	view.terminals = make(map[string]operatorapi.TerminalStatus, len(view.Terminals))
	for _, terminal := range view.Terminals {
		view.terminals[terminal.Name] = terminal
	}
	link.mu.Lock()
	old := link.view
	view.reached = old.reached || view.err == nil
	view.endedAt = endTimes(view.Runs, old.endedAt)
	link.view = view
	link.mu.Unlock()

	news := old.err != nil || view.err != nil || old.Error != view.Error || old.Current != view.Current
	for _, pair := range [][2]mediumView{{old, view}, {view, old}} {
		for name, one := range pair[0].terminals {
			if other := pair[1].terminals[name]; one.Node != other.Node || one.Attached != other.Attached {
				m.terminals.wake(client.ObjectKey{Namespace: lab.Namespace, Name: name})
				news = true
			} else if one.Steered != other.Steered {
				m.terminals.wake(client.ObjectKey{Namespace: lab.Namespace, Name: name})
			}
		}
	}
	if news {
		m.topologies.wake(lab)
	}
	m.sessions.wake(lab)
}

func endTimes(runs []operatorapi.RunStatus, known map[string]time.Time) map[string]time.Time {
	now := time.Now()
	times := map[string]time.Time{}
	for _, run := range runs {
		if run.Phase == operatorapi.Ended {
			times[run.ID] = cmp.Or(known[run.ID], now)
		}
	}
	return times
}

var errNoAnswer = errors.New("it does not answer")

// steady hides which way the network failed. That differs from one retry to the next, and each would be a status write.
func steady(err error) error {
	if _, network := errors.AsType[net.Error](err); network || errors.Is(err, io.EOF) {
		return errNoAnswer
	}
	return err
}
