//go:build linux

package local

import (
	"bytes"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/checks"
)

// reaper waits for every child. As the first process of its namespace, hoplab also inherits those that programs abandon.
type reaper struct {
	mu      sync.Mutex
	waiting map[int]chan<- int

	ended   chan os.Signal
	reaping sync.WaitGroup
}

func startReaper() *reaper {
	r := &reaper{waiting: map[int]chan<- int{}, ended: make(chan os.Signal, 1)}
	signal.Notify(r.ended, syscall.SIGCHLD)
	r.reaping.Go(func() {
		for range r.ended {
			r.reap()
		}
	})
	return r
}

func (r *reaper) stop() {
	signal.Stop(r.ended)
	close(r.ended)
	r.reaping.Wait()
}

func (r *reaper) reap() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for {
		var status syscall.WaitStatus
		pid, _ := syscall.Wait4(-1, &status, syscall.WNOHANG, nil) // The error is that no child is left.
		if pid <= 0 {
			return
		}
		if exited := r.waiting[pid]; exited != nil {
			exited <- checks.ExitCode(status)
			delete(r.waiting, pid)
		}
	}
}

// start makes a process in the namespaces of the calling thread. With console, its standard input is its controlling terminal.
func (r *reaper) start(p program, files [3]*os.File, console bool) (checks.Process, error) {
	path, err := p.find()
	if err != nil {
		return checks.Process{}, err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	pid, err := syscall.ForkExec(path, p.args, &syscall.ProcAttr{
		Dir: p.dir, Env: p.env, Files: []uintptr{files[0].Fd(), files[1].Fd(), files[2].Fd()},
		Sys: &syscall.SysProcAttr{Setpgid: !console, Setsid: console, Setctty: console},
	})
	if err != nil {
		return checks.Process{}, fmt.Errorf("%s: %w", p.args[0], err)
	}
	exited := make(chan int, 1)
	r.waiting[pid] = exited
	return checks.Process{ID: pid, Exited: exited}, nil
}

// find is exec.LookPath by the program's own PATH.
func (p program) find() (string, error) {
	if strings.Contains(p.args[0], "/") {
		return p.args[0], nil
	}
	for _, folder := range filepath.SplitList(p.getenv("PATH")) {
		path := filepath.Join(folder, p.args[0])
		if info, err := os.Stat(path); err == nil && !info.IsDir() && unix.Access(path, unix.X_OK) == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("there is no program %q on this machine's PATH", p.args[0])
}

// isBusy reports whether a process is running or waiting for the disk.
func isBusy(pid int) bool {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)) // One that has ended is not busy.
	state := string(stat[bytes.LastIndexByte(stat, ')')+1:])
	return strings.HasPrefix(state, " R") || strings.HasPrefix(state, " D")
}
