//go:build linux

package local

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net"
	"sync"

	"github.com/hoplab/hoplab/internal/world/steer"
)

// helm takes orders for a lab from the user who started the run, and from nobody else.
type helm struct {
	loop *loop
	// open ends once the loop has stopped.
	open    context.Context
	hangUp  context.CancelFunc
	serving sync.WaitGroup
}

// openHelm must be followed by close, once the loop has stopped.
func (l *lab) openHelm(loop *loop, options Options) (*helm, error) {
	h := &helm{loop: loop}
	h.open, h.hangUp = context.WithCancel(context.Background())
	if options.Steerable == nil {
		return h, nil
	}
	p, _ := readParent()
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: fmt.Sprintf("%s%d/%s", steerPrefix(p.uid), p.pid, l.socketName())})
	if err != nil {
		h.hangUp()
		return nil, fmt.Errorf("listening for `hoplab steer`: %w", err)
	}
	about := Steerable{Run: p.pid, Topology: l.Topology.Namespace + "/" + l.Topology.Name, Terminals: l.Names()}
	h.serving.Go(func() {
		<-h.open.Done()
		listener.Close()
	})
	h.serving.Go(func() {
		for {
			conn, err := listener.AcceptUnix()
			if err != nil {
				return
			}
			h.serving.Go(func() { h.serve(conn, about) })
		}
	})
	options.Steerable(l.Lab, h.steer)
	return h, nil
}

// socketName tells a run's labs apart, whose own names may be too long for a socket.
func (l *lab) socketName() string {
	digest := sha256.Sum256([]byte(l.Topology.Namespace + "/" + l.Topology.Name))
	return hex.EncodeToString(digest[:8])
}

func (h *helm) close() {
	h.hangUp()
	h.serving.Wait()
}

func (h *helm) serve(conn *net.UnixConn, about Steerable) {
	defer conn.Close()
	defer context.AfterFunc(h.open, func() { conn.Close() })()
	if isOwn(conn) && json.NewEncoder(conn).Encode(about) == nil {
		steer.Serve(conn, conn, h.steer)
	}
}

// steer is a steer.Lab.
func (h *helm) steer(batch func(carryOut func(steer.Order) error)) error {
	done := make(chan struct{})
	h.loop.later(func() {
		batch(h.carryOut)
		close(done)
	})
	select {
	case <-done:
		return nil
	case <-h.open.Done():
		return errEnded
	}
}

func (h *helm) carryOut(order steer.Order) error {
	if !h.loop.started {
		return steer.ErrNotStarted
	}
	return h.loop.engine.Medium.Steer(order)
}
