package record

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// stepped is a Live whose time passes only when a test says so.
type stepped struct {
	sync.Mutex
	engine *virtual.Engine
	// watching is told when an observer comes, and when it goes.
	watching chan bool
}

func (s *stepped) Observe(_ context.Context, create func(*medium.Medium, clock.Clock) medium.Observer) (func(), error) {
	s.Lock()
	defer s.Unlock()
	timers := s.engine.Queue.NewScope()
	stop := s.engine.Medium.Observe(create(s.engine.Medium, timers))
	s.watching <- true
	return func() {
		s.Lock()
		defer s.Unlock()
		timers.Close()
		stop()
		s.watching <- false
	}, nil
}

func (*stepped) States(context.Context, frames.SessionID) (map[packet.Node]protocol.State, error) {
	return map[packet.Node]protocol.State{2: {Role: "relay"}}, errors.New("the others are slow")
}

func TestAFollowerThatReconnectsKeepsItsRecording(t *testing.T) {
	lab := chain("Flooding")
	live := &stepped{engine: virtual.New(lab.Topology), watching: make(chan bool, 8)}
	if _, err := live.engine.Start(lab.Sessions[0]); err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(Handler(live))
	defer server.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var r Recording
	news := make(chan error, backlog)
	transports := make(chan http.RoundTripper)
	connect := func(ctx context.Context) (http.RoundTripper, error) {
		select {
		case transport := <-transports:
			return transport, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	go r.Follow(ctx, connect, server.URL, func(err error) { news <- err })
	watchUntil := func(end time.Duration, updates int) {
		transports <- server.Client().Transport
		same(t, "watching", <-live.watching, true)
		live.Lock()
		live.engine.Queue.RunUntil(end)
		live.Unlock()
		for range updates {
			same(t, "trouble", <-news, nil)
		}
	}

	watchUntil(4*time.Second, 9)
	server.CloseClientConnections()
	same(t, "trouble is told", <-news != nil, true)
	same(t, "watching with no reader", <-live.watching, false)
	watchUntil(6*time.Second, 5)

	e := r.Since(Cursor{})
	same(t, "samples", len(e.Samples), 13)
	same(t, "events", e.Events, []Event{{At: 1000, Session: 1, Kind: Joined, Node: 4}})
	same(t, "members found by the second sampler", e.at(6).Sessions[0].Members, []packet.Node{4})
	roles := ""
	for _, sample := range e.Samples {
		roles += sample.Sessions[0].States[2].Role
	}
	same(t, "changes of role", roles, "relay")
}
