//go:build linux

package checks

import (
	"fmt"
	"io"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

const (
	// drainTime is how long to wait for output that a process left running by the command holds open.
	drainTime = 200 * time.Millisecond
)

// Process is a command that leads a process group of its own.
type Process struct {
	ID int
	// Exited gives its ExitCode, once.
	Exited <-chan int
}

// Signal goes to the whole group.
func (p Process) Signal(signal syscall.Signal) {
	_ = syscall.Kill(-p.ID, signal) // It fails only once they have all ended.
}

// ExitCode is as a shell gives it.
func ExitCode(status syscall.WaitStatus) int {
	if status.Signaled() {
		return 128 + int(status.Signal())
	}
	return status.ExitStatus()
}

// Run waits for the command that start starts, and kills it if it takes too long.
func Run(timeout time.Duration, start func(output *os.File) (Process, error)) results.Check {
	reader, writer, err := os.Pipe()
	if err != nil {
		return NotRun(err.Error())
	}
	process, err := start(writer)
	writer.Close()
	if err != nil {
		reader.Close()
		return NotRun(err.Error())
	}
	var output tail
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		defer reader.Close()
		_, _ = io.Copy(&output, reader) // What came before an error is all that there is.
	}()
	result := results.Check{Outcome: results.CheckFailed}
	select {
	case code := <-process.Exited:
		if result.ExitCode = new(int32(code)); code == 0 {
			result.Outcome = results.CheckPassed
		}
	case <-time.After(timeout):
		process.Signal(syscall.SIGKILL)
		result.Outcome, result.Message = results.CheckTimedOut, fmt.Sprintf("did not end within %v", timeout)
	}
	select {
	case <-drained:
	case <-time.After(drainTime):
	}
	result.Output = output.String()
	return result
}

// tail keeps the last MaxOutput bytes written to it.
type tail struct {
	mu   sync.Mutex
	last []byte
}

func (t *tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.last = append(t.last, p...)
	t.last = t.last[:copy(t.last, t.last[max(len(t.last)-MaxOutput, 0):])]
	return len(p), nil
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return printable(string(t.last), MaxOutput)
}
