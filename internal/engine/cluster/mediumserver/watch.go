//go:build linux

package mediumserver

import (
	"context"
	"net/http"
	"slices"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Handle adds a route to the control port, for those who have the operator's token.
func (s *Server) Handle(pattern string, handler http.Handler) { s.routes.Handle(pattern, handler) }

// Do calls f inside the loop, and waits. f must be quick, and must keep neither argument.
func (s *Server) Do(ctx context.Context, f func(m *medium.Medium, c clock.Clock)) error {
	return s.call(ctx, func(l *loop) { f(l.medium, l.queue) })
}

// watcher is an observer that outlasts the mediums that it observes.
type watcher struct {
	create func(*medium.Medium, clock.Clock) medium.Observer
	timers *clock.Scope
	stop   func()
}

func (w *watcher) watch(l *loop) {
	w.timers = l.queue.NewScope()
	w.stop = l.medium.Observe(w.create(l.medium, w.timers))
}

// Observe watches the medium until stop, which also silences the timers of c. Each time that the clock goes back
// to 0 there is a new medium, and create is called again. It and the observer run inside the loop, and must not block.
func (s *Server) Observe(ctx context.Context, create func(m *medium.Medium, c clock.Clock) medium.Observer) (stop func(), err error) {
	w := &watcher{create: create}
	err = s.call(ctx, func(l *loop) {
		l.watchers = append(l.watchers, w)
		w.watch(l)
	})
	if err != nil {
		return nil, err
	}
	return func() {
		// It fails only once the server has stopped, and the observer with it.
		_ = s.call(context.WithoutCancel(ctx), func(l *loop) {
			l.watchers = slices.DeleteFunc(l.watchers, func(other *watcher) bool { return other == w })
			w.timers.Close()
			w.stop()
		})
	}, nil
}

// maxStatesWanted bounds the questions that wait for a sidecar that does not answer.
const maxStatesWanted = 16

// States asks each attached sidecar for its part in a session. If ctx ends first,
// it returns the states that it has, with the error.
func (s *Server) States(ctx context.Context, id frames.SessionID) (map[packet.Node]protocol.State, error) {
	type answer struct {
		node packet.Node
		text []byte
	}
	var answers chan answer
	asked := 0
	err := s.call(ctx, func(l *loop) {
		answers = make(chan answer, len(l.peers))
		for node, p := range l.peers {
			if len(p.stateWanted) < maxStatesWanted {
				p.askState(id, func(text []byte) { answers <- answer{node, text} })
				asked++
			}
		}
	})
	states := make(map[packet.Node]protocol.State, asked)
	for ; asked > 0 && err == nil; asked-- {
		select {
		case a := <-answers:
			if state, err := sidecarapi.ParseState(a.text); err == nil {
				states[a.node] = state
			}
		case <-ctx.Done():
			err = ctx.Err()
		case <-s.stopped:
			err = ErrStopped
		}
	}
	return states, err
}
