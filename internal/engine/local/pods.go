//go:build linux

package local

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

const (
	// A container that ends starts again at once, and then after waits that double, as under a kubelet.
	firstBackOff, longestBackOff = 10 * time.Second, 5 * time.Minute
	// gracePeriod is how long programs have between SIGTERM and SIGKILL.
	gracePeriod = time.Second
	// Programs get from leastSettling to mostSettling to open their sockets, before the sessions start.
	leastSettling, mostSettling = 100 * time.Millisecond, 2 * time.Second
)

// pods keeps the containers of a lab's terminals running.
type pods struct {
	logs *logFolder
	// subfolder is where in it the lab has its logs.
	subfolder string
	nothing   *os.File // their standard input
	running   tasks

	mu sync.Mutex
	// blocked has the init container that each terminal waits for, by the terminal's name.
	blocked map[string]blocker
	crashes []crash
	// crashed, unless nil, is called when crashes has changed.
	crashed func()
}

type blocker struct{ container, log string }

type crash struct {
	v1alpha1.Crash
	// back is when the container ran again, and zero while it is down.
	back time.Time
}

func (c *crash) fell(code int) {
	c.ExitCode = int32(code)
	c.Times++
	c.back = time.Time{}
}

// start returns once a terminal's init containers have succeeded and the others have started, and gives the IDs of those.
// They run as long as the boot lasts.
func (p *pods) start(b *boot, h *host) (pids []int, err error) {
	for _, c := range h.containers {
		log, err := p.openLog(h, c)
		if err != nil {
			return nil, fmt.Errorf("--logs: %w", err)
		}
		process, err := p.launch(h, c.program, log.In)
		if err != nil {
			log.close(b.ctx)
			return nil, fmt.Errorf("Terminal %s: container %s cannot start: %w", h.name, c.name, err) //nolint:staticcheck // Terminal is a kind.
		}
		if c.blocks {
			if err := p.await(b.ctx, h, c, process, log); err != nil {
				return nil, err
			}
			continue
		}
		pids = append(pids, process.ID)
		p.noteRunning(h, c)
		b.keeping.Add(1)
		p.running.Go(func() {
			defer b.keeping.Done()
			p.keep(b.ctx, h, c, process, log)
		})
	}
	return pids, nil
}

func (p *pods) launch(h *host, command program, output *os.File) (checks.Process, error) {
	return h.start(command, [3]*os.File{p.nothing, output, output}, false)
}

// await sees an init container to its end.
func (p *pods) await(ctx context.Context, h *host, c container, process checks.Process, log *containerLog) error {
	path := log.file.path
	p.mu.Lock()
	p.blocked[h.name] = blocker{c.name, path}
	p.mu.Unlock()
	code := wait(ctx, process)
	p.mu.Lock()
	delete(p.blocked, h.name)
	p.mu.Unlock()
	log.close(ctx)
	if code != 0 {
		return fmt.Errorf("the init container %s of Terminal %s exited with code %d%s; its output is in %s", c.name, h.name, code, lastLine(path), path)
	}
	return context.Cause(ctx)
}

// awaited names the init containers that are running on some hosts, and is empty if none is.
func (p *pods) awaited(hosts []*host) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	var terminals []string
	for _, h := range hosts {
		if _, blocked := p.blocked[h.name]; blocked {
			terminals = append(terminals, h.name)
		}
	}
	if len(terminals) == 0 {
		return ""
	}
	first := p.blocked[terminals[0]]
	text := fmt.Sprintf("the init container %s of Terminal %s, whose output is in %s", first.container, terminals[0], first.log)
	if others := len(terminals) - 1; others > 0 {
		text += fmt.Sprintf(" (and %d more)", others)
	}
	return text
}

// containerLog outlasts a container's restarts.
type containerLog struct {
	*checks.Pipe
	file *logFile
}

func (p *pods) openLog(h *host, c container) (*containerLog, error) {
	file, err := p.createLog(h.name, c.name)
	if err != nil {
		return nil, err
	}
	pipe, err := checks.NewPipe(file)
	if err != nil {
		file.close()
		return nil, err
	}
	return &containerLog{pipe, file}, nil
}

func (l *containerLog) close(ctx context.Context) {
	l.Finish(ctx, 0)
	l.file.close()
}

// createLog names a log by its parts, each of which may be any text.
func (p *pods) createLog(parts ...string) (*logFile, error) {
	const longest = 240 // A file's name has at most 255 bytes.
	name := url.PathEscape(strings.Join(parts, "."))
	if len(name) > longest {
		name = fmt.Sprintf("%s.%.8x", name[:longest-17], sha256.Sum256([]byte(name)))
	}
	return p.logs.create(filepath.Join(p.subfolder, name+".log"))
}

// check runs one to its end. It goes on without a log if it can have none.
func (p *pods) check(ctx context.Context, h *host, session string, check scenario.Check) results.Check {
	log := io.Discard
	if file, err := p.createLog(h.name, "check", session, check.Name); err != nil {
		p.logs.cannotWrite(err)
	} else {
		defer file.close()
		log = file
	}
	return checks.Run(ctx, check, log, func(output *os.File) (checks.Process, error) {
		return p.launch(h, h.programIn(check.Container, check.Command), output)
	})
}

func lastLine(path string) string {
	text, _ := os.ReadFile(path) // The message names the file in any case.
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return strings.TrimSuffix(fmt.Sprintf(": %.200s", lines[len(lines)-1]), ": ")
}

// wait gives the exit code of a container's first process, and ends the others with it.
func wait(ctx context.Context, process checks.Process) int {
	defer process.Signal(syscall.SIGKILL)
	code, err := process.Wait(ctx, checks.NoTimeout)
	switch {
	case lostPower(ctx):
		return 0
	case err == nil:
		return code
	}
	process.Signal(syscall.SIGTERM)
	_, _ = process.Wait(context.WithoutCancel(ctx), gracePeriod) // It is killed in any case.
	return 0
}

func (p *pods) keep(ctx context.Context, h *host, c container, process checks.Process, log *containerLog) {
	defer log.close(ctx)
	var backOff time.Duration
	for restarts := int32(0); ; restarts++ {
		code := wait(ctx, process)
		if code != 0 {
			p.note(h, c, func(last *crash) {
				last.fell(code)
				last.Restarts = restarts
			})
		}
		if c.restart == corev1.RestartPolicyNever || c.restart == corev1.RestartPolicyOnFailure && code == 0 || ctx.Err() != nil {
			return
		}
		checks.Sleep(ctx, process.Clock, backOff)
		if ctx.Err() != nil {
			return
		}
		backOff = min(max(2*backOff, firstBackOff), longestBackOff)
		var err error
		process, err = p.launch(h, c.program, log.In)
		if errors.Is(err, errPoweredOff) {
			return
		}
		if err != nil {
			const cannotStart = 128 // as a container runtime reports it
			fmt.Fprintln(log.In, "hoplab: the container cannot start again:", err)
			p.note(h, c, func(last *crash) { last.fell(cannotStart) })
			return
		}
		if code != 0 {
			p.note(h, c, func(last *crash) { last.Restarts, last.back = restarts+1, time.Now() })
		}
	}
}

// noteRunning is for a container that was down with an error when its terminal lost power.
func (p *pods) noteRunning(h *host, c container) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for i, known := range p.crashes {
		if known.Terminal == h.name && known.Container == c.name && known.back.IsZero() {
			p.crashes[i].back = time.Now()
		}
	}
}

func (p *pods) note(h *host, c container, edit func(*crash)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.crashes, func(other crash) bool { return other.Terminal == h.name && other.Container == c.name })
	if i < 0 {
		i, p.crashes = len(p.crashes), append(p.crashes, crash{Crash: v1alpha1.Crash{Terminal: h.name, Container: c.name}})
	}
	edit(&p.crashes[i])
	if p.crashed != nil {
		p.crashed()
	}
}

func (p *pods) watch(crashed func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.crashed = crashed
}

// crashedSince lists the containers that have been down with an error at any moment since a time.
func (p *pods) crashedSince(start time.Time) (crashed []v1alpha1.Crash) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, c := range p.crashes {
		if c.back.IsZero() || c.back.After(start) {
			crashed = append(crashed, c.Crash)
		}
	}
	slices.SortFunc(crashed, func(a, b v1alpha1.Crash) int {
		return cmp.Or(resolve.CompareNames(a.Terminal, b.Terminal), cmp.Compare(a.Container, b.Container))
	})
	return crashed
}

// settle waits until each program has gone to sleep, as it does once it waits for packets or for a timer.
func settle(ctx context.Context, clock checks.Clock, pids []int) {
	if len(pids) == 0 {
		return
	}
	deadline := time.Now().Add(mostSettling)
	checks.Sleep(ctx, clock, leastSettling)
	for _, pid := range pids {
		for isBusy(pid) && time.Now().Before(deadline) && ctx.Err() == nil {
			time.Sleep(5 * time.Millisecond)
		}
	}
}
