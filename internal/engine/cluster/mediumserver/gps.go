//go:build linux

package mediumserver

import (
	"context"
	"net"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/gps"
	"github.com/hoplab/hoplab/internal/engine/hosts"
)

// serveGPS takes a program's connection, which the sidecar of its terminal passes on. It returns when either has gone.
func (s *Server) serveGPS(ctx context.Context, conn net.Conn, hello sidecarapi.Hello) {
	var welcome sidecarapi.Down
	welcome.Welcome()
	if !send(conn, welcome.Bytes) || conn.SetReadDeadline(time.Time{}) != nil {
		return
	}
	if hello.GPSPort == hosts.NMEAPort {
		s.sendFixes(ctx, conn, hello)
		return
	}
	var conversation gps.Conversation
	buffer := make([]byte, gps.MaxRequest)
	for last := false; !last; {
		n, err := conn.Read(buffer)
		if err != nil {
			return
		}
		var reply []byte
		answered := s.withReceiver(ctx, hello, func(r gps.Receiver) { reply, last = conversation.Hear(r, buffer[:n]) })
		if !answered || !send(conn, reply) {
			return
		}
	}
}

func (s *Server) sendFixes(ctx context.Context, conn net.Conn, hello sidecarapi.Hello) {
	ticker := time.NewTicker(gps.FixInterval)
	defer ticker.Stop()
	var fix []byte
	for s.withReceiver(ctx, hello, func(r gps.Receiver) { fix = r.Fix() }) && send(conn, fix) {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}

func send(conn net.Conn, text []byte) (sent bool) {
	_ = conn.SetWriteDeadline(time.Now().Add(greetTimeout)) // It fails only once closed, as the write then does.
	_, err := conn.Write(text)
	return err == nil
}

// withReceiver calls f inside the loop, if the topology has that terminal with a GPS.
func (s *Server) withReceiver(ctx context.Context, hello sidecarapi.Hello, f func(gps.Receiver)) (called bool) {
	err := s.call(ctx, func(l *loop) {
		if l.medium.GPS(hello.Node) == nil || l.medium.Name(hello.Node) != hello.Name {
			return
		}
		// A run starts from the manifests, and so would undo what a program had done before it.
		started := slices.ContainsFunc(l.runs, (*run).underWay)
		f(gps.Receiver{Medium: l.medium, Node: hello.Node, Started: started, Now: l.queue.Now(), Date: time.Now()})
		called = true
	})
	return err == nil && called
}
