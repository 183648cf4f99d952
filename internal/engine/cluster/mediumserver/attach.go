//go:build linux

package mediumserver

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/life"
)

const (
	greetTimeout = 5 * time.Second
	// maxGreeting bounds the connections that have not yet shown a token.
	maxGreeting = 1024
	// socketBuffer bounds what the kernel holds for a terminal that is not reading.
	socketBuffer = 256 << 10
)

var errWrongToken = errors.New("the token is not this terminal's in this topology")

// acceptSidecars returns once the listener is closed.
func (s *Server) acceptSidecars(ctx context.Context, listener net.Listener) {
	var greeting sync.WaitGroup
	defer greeting.Wait()
	places := make(chan struct{}, maxGreeting)
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			s.log.Warn("cannot accept a sidecar", "cause", err)
			time.Sleep(100 * time.Millisecond)
			continue
		}
		places <- struct{}{}
		greeting.Go(func() {
			defer conn.Close()
			defer context.AfterFunc(ctx, func() { conn.Close() })()
			hello, err := s.readHello(conn)
			if err == nil && hello.GPSPort == 0 {
				err = s.handOver(ctx, conn.(*net.TCPConn), hello)
			}
			<-places
			if err == nil && hello.GPSPort != 0 {
				s.serveGPS(ctx, conn, hello)
			}
			if err != nil {
				s.loop.metrics.refused.WithLabelValues(launch.LinkPortName).Inc()
				_ = sidecarapi.Refuse(conn, err) // The sidecar logs the cause, if it is there to read it.
			}
		})
	}
}

// readHello takes only one with the right token.
func (s *Server) readHello(conn net.Conn) (sidecarapi.Hello, error) {
	if err := conn.SetDeadline(time.Now().Add(greetTimeout)); err != nil {
		return sidecarapi.Hello{}, err
	}
	hello, err := sidecarapi.ReadHello(conn)
	if err == nil && !launch.SameToken(hello.Token, launch.TerminalToken(s.secret, hello.Node, hello.Name)) {
		err = errWrongToken
	}
	return hello, err
}

// handOver gives the loop a socket of its own for a sidecar's stream.
func (s *Server) handOver(ctx context.Context, conn *net.TCPConn, hello sidecarapi.Hello) error {
	raw, err := conn.SyscallConn()
	if err := errors.Join(err, sidecarapi.Watch(conn), conn.SetWriteBuffer(socketBuffer)); err != nil {
		return err
	}
	var refusal error
	err = s.call(ctx, func(l *loop) {
		controlErr := raw.Control(func(fd uintptr) { refusal = s.sockets.adopt(l, hello, fd) })
		refusal = errors.Join(refusal, controlErr)
	})
	return errors.Join(err, refusal)
}

func (l *loop) attach(hello sidecarapi.Hello, to link) (*peer, error) {
	if !l.medium.Has(hello.Node) || l.medium.Name(hello.Node) != hello.Name {
		return nil, fmt.Errorf("the medium has not been told of a terminal %q with the number %d", hello.Name, hello.Node)
	}
	if old := l.peers[hello.Node]; old != nil {
		l.detach(old, errReplaced)
	}
	p := &peer{loop: l, node: hello.Node, name: hello.Name, outbox: outbox{link: to}}
	p.decoder = sidecarapi.UpDecoder{From: p.node, To: p}
	l.peers[p.node] = p
	p.cutOff = func() { p.fail(errNotReading) }
	p.down.Welcome()
	p.tellPower()
	p.tellNames()
	p.restart()
	if slices.ContainsFunc(l.running, func(r *run) bool { return r.NoTwins }) {
		p.wean(twinsAreOff)
	}
	l.medium.Attach(p.node, p)
	for _, r := range l.running {
		r.life.Calm(life.TerminalDetached, p.name)
	}
	l.log.Info("terminal attached", "terminal", p.name)
	l.unsettled = true
	return p, nil
}

func (l *loop) detach(p *peer, why error) {
	for _, r := range l.runs {
		if r.restsOn(p) && !errors.Is(why, errRemoved) {
			r.life.Disturb(life.TerminalDetached, p.name)
		}
	}
	l.medium.Detach(p.node)
	delete(l.peers, p.node)
	p.link.close()
	l.pace.forget(&p.follower)
	p.alarm.timer.Stop()
	p.resync.Stop()
	p.discard()
	for _, answer := range p.stateWanted {
		answer(nil)
	}
	for _, r := range l.runs {
		if r.life != nil {
			r.life.AbandonChecks(p.node, "its terminal was detached")
		}
	}
	l.log.Info("terminal detached", "terminal", p.name, "cause", why)
	l.unsettled = true
}
