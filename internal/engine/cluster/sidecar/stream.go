//go:build linux

package sidecar

import (
	"cmp"
	"net"
	"sync/atomic"
	"syscall"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
)

const readSize = 64 << 10

// stream is one connection to the medium. Apart from watch, it is used under the host's lock.
type stream struct {
	conn             *net.TCPConn
	raw              syscall.RawConn
	received, unsent []byte
	failure          atomic.Pointer[error]
	// These are made once, so that a read or a write allocates nothing.
	tryRead  func(fd uintptr)
	tryWrite func(fd uintptr) (finished bool)
}

func newStream(conn *net.TCPConn, raw syscall.RawConn) *stream {
	s := &stream{conn: conn, raw: raw, received: make([]byte, 0, readSize)}
	s.tryRead = func(fd uintptr) {
		n, err := sidecarapi.TryRead(int(fd), s.received[len(s.received):cap(s.received)])
		s.received = s.received[:len(s.received)+n]
		s.check(err)
	}
	s.tryWrite = func(fd uintptr) bool {
		for len(s.unsent) > 0 {
			n, err := sidecarapi.TryWrite(int(fd), s.unsent)
			if s.check(err); n == 0 {
				return err != nil
			}
			s.unsent = s.unsent[n:]
		}
		return true
	}
	return s
}

// check ends the stream on an error.
func (s *stream) check(err error) {
	if err != nil && s.failure.CompareAndSwap(nil, new(err)) {
		_ = s.conn.CloseRead() // It wakes watch. Close would wait for watch, which may be the caller.
	}
}

// watch calls work whenever there may be something to read, until the stream ends.
func (s *stream) watch(work func()) error {
	err := s.raw.Read(func(uintptr) (finished bool) {
		work()
		return s.failure.Load() != nil
	})
	return *cmp.Or(s.failure.Load(), &err)
}

// read does not wait.
func (s *stream) read(decoder *sidecarapi.DownDecoder) (found bool) {
	if s == nil || s.failure.Load() != nil {
		return false
	}
	before := len(s.received)
	if before == cap(s.received) {
		s.received = append(s.received, 0)[:before] // One message can be larger.
	}
	if s.check(s.raw.Control(s.tryRead)); len(s.received) == before {
		return false
	}
	rest, err := decoder.Decode(s.received)
	s.received = append(s.received[:0], rest...)
	s.check(err)
	return true
}

// write waits for the medium if need be.
func (s *stream) write(b []byte) {
	if s.unsent = b; len(b) > 0 && s.failure.Load() == nil {
		s.check(s.raw.Write(s.tryWrite))
	}
}
