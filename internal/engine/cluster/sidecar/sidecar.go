//go:build linux

// Package sidecar runs one terminal in real time, between a pod's programs and the topology's medium.
package sidecar

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/registry"
)

const (
	greetTimeout            = 5 * time.Second
	dialTimeout             = 900 * time.Millisecond // short of the kernel's own retry, which backs off
	soonestRetry, lastRetry = 50 * time.Millisecond, 2 * time.Second
)

// Room is how many frames from programs can wait to be read.
const Room = 512

// Config is what a sidecar is made from.
type Config struct {
	// Medium is the host:port of the medium's link port.
	Medium    string
	Hello     sidecarapi.Hello
	Protocols registry.Protocols
	// Interfaces are those after radio0.
	Interfaces []string
	// Air is nil for a terminal with no programs. Run closes it.
	Air *air0.Socket
	// Shared is the folder that the programs' containers share with the sidecar, if they do.
	Shared string
	// Attached, if set, is called each time that the medium has accepted the terminal and named the others.
	Attached func()
	Log      *slog.Logger
	// power is nil in a pod that has no switch.
	power *powerSwitch
}

// Run attaches the terminal, and again whenever the medium is lost. It returns nil when ctx ends,
// and an error only if air0 fails.
func Run(ctx context.Context, config Config) error {
	h := newHost(config)
	working, cancel := context.WithCancel(ctx)
	defer cancel()
	var connecting sync.WaitGroup
	connecting.Go(func() { h.stayAttached(working) })
	var err error
	if config.Air != nil {
		err = config.Air.Watch(ctx, h.work)
		// A program that deletes radio0 in a run is a part of the experiment, and its terminal misses what follows.
		h.afterSessions(cancel)
	}
	connecting.Wait()
	h.close()
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// stayAttached retries quickly at first, since the medium is often only just starting.
func (h *host) stayAttached(ctx context.Context) {
	lostAt, lastCause := time.Now(), ""
	for {
		attached, err := h.attach(ctx)
		if ctx.Err() != nil {
			return
		}
		if attached {
			lostAt, lastCause = time.Now(), ""
		}
		if err.Error() != lastCause {
			lastCause = err.Error()
			h.config.Log.Warn("not attached, and will retry", "medium", h.config.Medium, "cause", lastCause)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(min(max(time.Since(lostAt)/20, soonestRetry), lastRetry)):
		}
	}
}

// attach serves one connection until it fails.
func (h *host) attach(ctx context.Context) (attached bool, err error) {
	dialled, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, "tcp", h.config.Medium)
	if err != nil {
		return false, err
	}
	conn := dialled.(*net.TCPConn)
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	raw, err := conn.SyscallConn()
	if err == nil {
		err = sidecarapi.Watch(conn)
	}
	if err != nil {
		return false, err
	}
	_ = conn.SetDeadline(time.Now().Add(greetTimeout)) // It fails only once closed, as Greet then does.
	if err := sidecarapi.Greet(conn, h.config.Hello); err != nil {
		return false, err
	}
	_ = conn.SetDeadline(time.Time{})
	s := newStream(conn, raw)
	h.setStream(s)
	defer h.setStream(nil)
	h.config.Log.Info("attached", "medium", h.config.Medium)
	return true, fmt.Errorf("lost the medium: %w", s.watch(h.work))
}
