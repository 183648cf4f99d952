//go:build linux

package checks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// drainTime is how long to wait for output that a process left running by the command holds open.
const drainTime = 200 * time.Millisecond

// Process is a command that leads a process group of its own.
type Process struct {
	ID int
	// Exited gives its ExitCode, once.
	Exited <-chan int
	// Clock is the one that it is on.
	Clock Clock
}

// Wait gives its ExitCode, or an error as Receive does.
func (p Process) Wait(ctx context.Context, timeout time.Duration) (int, error) {
	return Receive(ctx, p.Clock, p.Exited, timeout)
}

// Signal goes to the whole group.
func (p Process) Signal(signal syscall.Signal) {
	if p.Clock != nil {
		p.Clock.Signal(p.ID, signal)
		return
	}
	_ = syscall.Kill(-p.ID, signal) // It fails only once they have all ended.
}

// ExitCode is as a shell gives it.
func ExitCode(status syscall.WaitStatus) int {
	if status.Signaled() {
		return 128 + int(status.Signal())
	}
	return status.ExitStatus()
}

// Run waits for the command that start starts, and kills it if it takes too long or ctx ends.
// log is given its whole output, and must not fail.
func Run(ctx context.Context, check scenario.Check, log io.Writer, start func(output *os.File) (Process, error)) results.Check {
	var end tail
	finder := newNumberFinder(check.Metrics)
	pipe, err := NewPipe(io.MultiWriter(&end, finder, log))
	if err != nil {
		return NotRun(err.Error())
	}
	process, err := start(pipe.In)
	if err != nil {
		pipe.Finish(ctx, 0)
		return NotRun(err.Error())
	}
	result := await(ctx, process, check.Timeout)
	pipe.Finish(ctx, drainTime)
	result.Output = printable(string(end), MaxOutput)
	if found := results.CheckNumbers(finder.numbers()); len(found) > 0 {
		result.Metrics = &found
	}
	result.Message = cmp.Or(result.Message, finder.parts())
	return result
}

func await(ctx context.Context, process Process, timeout time.Duration) results.Check {
	code, err := process.Wait(ctx, timeout)
	if err != nil {
		process.Signal(syscall.SIGKILL)
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return results.Check{Outcome: results.CheckTimedOut, Message: fmt.Sprintf("did not end within %v", timeout)}
	case err != nil:
		return NotRun("the run was interrupted")
	case code == 0:
		return results.Check{Outcome: results.CheckPassed, ExitCode: new(int32(0))}
	}
	return results.Check{Outcome: results.CheckFailed, ExitCode: new(int32(code))}
}

// tail keeps the last MaxOutput bytes written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	all := append(*t, p...)
	*t = append(all[:0], all[max(len(all)-MaxOutput, 0):]...)
	return len(p), nil
}
