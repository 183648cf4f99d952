// Package virtual is the engine of `hoplab run`: a medium and its terminals in one goroutine, in virtual time.
package virtual

import (
	"github.com/hoplab/hoplab/internal/analysis/explain"
	"github.com/hoplab/hoplab/internal/world/commons"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/basestation"
)

// Engine is a topology with every terminal attached. Advance Queue to run it.
type Engine struct {
	Queue     clock.Queue
	Medium    *medium.Medium
	pool      frames.Pool
	terminals map[packet.Node]*terminal.Terminal
	budget    basestation.Budget
	lastID    frames.SessionID
}

// New returns an engine at time 0, with no session.
func New(topology scenario.Topology) *Engine {
	return NewWithPrograms(topology, func(packet.Node) terminal.Programs { return nil })
}

// NewWithPrograms is New for terminals that have an IP stack. The caller makes Queue follow the wall clock.
func NewWithPrograms(topology scenario.Topology, programs func(packet.Node) terminal.Programs) *Engine {
	e := &Engine{terminals: make(map[packet.Node]*terminal.Terminal, len(topology.Terminals))}
	e.Medium = medium.New(&e.Queue, &e.pool, topology)
	shared := new(commons.Store)
	for _, t := range topology.Terminals {
		e.terminals[t.Node] = terminal.New(terminal.Config{
			Node: t.Node, Name: t.Name, Queue: &e.Queue, Pool: &e.pool, Commons: shared, Medium: e.Medium, Programs: programs(t.Node),
		})
		e.Medium.Attach(t.Node, e.terminals[t.Node])
	}
	return e
}

// Start begins a session now, with its cellular network if its protocol has one.
func (e *Engine) Start(spec scenario.Session) (*medium.Session, error) {
	e.lastID++
	s, err := e.Medium.Start(e.lastID, spec)
	if err != nil {
		return nil, err
	}
	explain.Attach(e.Medium, s)
	e.ServeCell(s)
	return s, nil
}

// ServeCell gives a session that has just started its cellular network, if its protocol has one. On a cluster the operator plays this part.
func (e *Engine) ServeCell(s *medium.Session) {
	if s.Cell() != nil {
		s.Cell().Connect(basestation.New(s.Clock(), s.Cell(), scenario.BaseStationConfig(e.Medium.Topology(), s.Spec(), &e.budget)))
	}
}

// Parts gives the medium and its clock.
func (e *Engine) Parts() (*medium.Medium, *clock.Queue) { return e.Medium, &e.Queue }

// Terminal is the one with a number.
func (e *Engine) Terminal(n packet.Node) *terminal.Terminal { return e.terminals[n] }

// State is a terminal's part in a session.
func (e *Engine) State(id frames.SessionID, n packet.Node) protocol.State {
	return e.terminals[n].State(id)
}
