//go:build linux

// Package mediumserver is the medium of a topology on a cluster. It runs package medium in real time, on one
// goroutine, between the sidecars' streams and the operator's.
package mediumserver

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/realtime"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/steer"
)

// ErrStopped is returned for a call on a server that has stopped.
var ErrStopped = errors.New("the medium has stopped")

// Listeners are TCP listeners for the ports that package launch describes.
type Listeners struct{ Link, Control, Metrics net.Listener }

// Server is one medium. It is safe for concurrent use.
type Server struct {
	secret  string
	log     *slog.Logger
	routes  http.ServeMux
	loop    *loop
	sockets sockets
	calls   chan func(*loop)
	// mu is held to ring the poller's bell, and to close it.
	mu      sync.RWMutex
	stopped chan struct{}
}

// New returns a server with an empty topology. Serve releases what it holds.
func New(secret string, protocols registry.Protocols, log *slog.Logger) (*Server, error) {
	return newServer(secret, protocols, log, realTime)
}

func newServer(secret string, protocols registry.Protocols, log *slog.Logger, t tuning) (*Server, error) {
	if len(secret) < launch.MinSecretLen {
		return nil, fmt.Errorf("the secret has %d characters, and needs at least %d", len(secret), launch.MinSecretLen)
	}
	poller, err := realtime.NewPoller()
	if err != nil {
		return nil, err
	}
	started := time.Now()
	s := &Server{
		secret: secret, log: log, calls: make(chan func(*loop), 64), stopped: make(chan struct{}),
		loop:    newLoop(protocols, log, t, func() time.Duration { return time.Since(started) }),
		sockets: sockets{poller: poller, peers: map[int32]*peer{}, buffer: make([]byte, readSize)},
	}
	s.routes.HandleFunc("GET "+operatorapi.StreamPath, s.serveOperator)
	s.routes.HandleFunc("GET "+operatorapi.EvidencePath, s.serveEvidence)
	s.routes.HandleFunc("GET "+steer.LogPath, s.serveSteeringLog)
	return s, nil
}

// Serve runs the medium until ctx ends, and closes the listeners. It can be called once.
func (s *Server) Serve(ctx context.Context, on Listeners) error {
	var helpers sync.WaitGroup
	defer helpers.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for listener, handler := range map[net.Listener]http.Handler{on.Control: s.controlHandler(), on.Metrics: s.metricsHandler()} {
		server := &http.Server{
			Handler: handler, ReadHeaderTimeout: greetTimeout, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 16 << 10,
			BaseContext: func(net.Listener) context.Context { return ctx },
		}
		helpers.Go(func() { _ = server.Serve(listener) }) // It retries what it can, and ends when closed.
		defer server.Close()
	}
	helpers.Go(func() { s.acceptSidecars(ctx, on.Link) })
	defer on.Link.Close()
	defer s.stop()
	context.AfterFunc(ctx, s.ring)

	serveCalls := func() {
		for range len(s.calls) {
			(<-s.calls)(s.loop)
		}
	}
	for ctx.Err() == nil {
		rung, err := s.sockets.wait(s.loop)
		switch {
		case err != nil:
			return fmt.Errorf("waiting for the sidecars' sockets: %w", err)
		case rung:
			s.loop.turn(serveCalls)
		default:
			s.loop.turn(nil)
		}
	}
	return nil
}

func (s *Server) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	close(s.stopped)
	s.loop.close()
	s.sockets.poller.Close()
}

func (s *Server) ring() {
	s.mu.RLock()
	defer s.mu.RUnlock()
	select {
	case <-s.stopped:
	default:
		s.sockets.poller.Ring()
	}
}

// post has the loop call f, after those posted before it.
func (s *Server) post(ctx context.Context, f func(*loop)) error {
	select {
	case s.calls <- f:
		s.ring()
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-s.stopped:
		return ErrStopped
	}
}

// call is post, and waits. Once it has returned, f is not running and never will.
func (s *Server) call(ctx context.Context, f func(*loop)) error {
	done := make(chan struct{})
	if err := s.post(ctx, func(l *loop) { f(l); close(done) }); err != nil {
		return err
	}
	select {
	case <-done:
		return nil
	case <-s.stopped:
		return ErrStopped
	}
}
