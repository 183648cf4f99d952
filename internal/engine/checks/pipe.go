//go:build linux

package checks

import (
	"context"
	"errors"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Pipe carries the output of processes to a writer, which must not fail.
type Pipe struct {
	// In is for the processes.
	In  *os.File
	out *os.File
	// copied is closed once the writer has had its last bytes. held then says that some process still has the pipe.
	copied chan struct{}
	held   bool
}

// NewPipe must be followed by Finish.
func NewPipe(to io.Writer) (*Pipe, error) {
	out, in, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	p := &Pipe{In: in, out: out, copied: make(chan struct{})}
	go p.copy(to)
	return p, nil
}

func (p *Pipe) copy(to io.Writer) {
	defer close(p.copied)
	_, err := io.Copy(to, p.out)
	p.held = errors.Is(err, os.ErrDeadlineExceeded)
	if p.held {
		// However slow the writer is, it gets all that was written before the deadline.
		_ = p.out.SetReadDeadline(time.Time{})
		_, _ = io.CopyN(to, p.out, p.unread())
	}
}

func (p *Pipe) unread() (bytes int64) {
	if raw, err := p.out.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { // It fails only for a file that is closed.
			count, _ := unix.IoctlGetInt(int(fd), unix.TIOCINQ)
			bytes = int64(count)
		})
	}
	return bytes
}

// Finish returns once the writer has all the output. It waits so long for processes that were left running to close the pipe.
// What they write later is thrown away until ctx ends, since a closed pipe would kill them.
func (p *Pipe) Finish(ctx context.Context, patience time.Duration) {
	p.In.Close()
	_ = p.out.SetReadDeadline(time.Now().Add(patience)) // Every pipe can have one.
	<-p.copied
	if !p.held {
		p.out.Close()
		return
	}
	go func() {
		defer p.out.Close()
		defer context.AfterFunc(ctx, func() { p.out.Close() })()
		_, _ = io.Copy(io.Discard, p.out)
	}()
}
