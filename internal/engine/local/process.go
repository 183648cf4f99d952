//go:build linux

package local

import (
	"bytes"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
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

// startReaper leaves the waiting to the labs' clocks, if they have their own.
func startReaper(virtualTime bool) *reaper {
	r := &reaper{waiting: map[int]chan<- int{}, ended: make(chan os.Signal, 1)}
	if !virtualTime {
		signal.Notify(r.ended, syscall.SIGCHLD)
	}
	r.reaping.Go(func() {
		for range r.ended {
			r.reap()
		}
	})
	return r
}

// stop also ends the processes that programs left behind, which would otherwise go on into the next seed's run.
func (r *reaper) stop() {
	signal.Stop(r.ended)
	close(r.ended)
	r.reaping.Wait()
	for left := children(); len(left) > 0; left = children() { // The children of each become this one's.
		for _, pid := range left {
			_ = syscall.Kill(pid, syscall.SIGKILL) // The error is that it has ended.
			_, _ = syscall.Wait4(pid, nil, 0, nil)
		}
	}
}

// processes lists none where /proc is still the machine's, whose numbers are not this namespace's.
func processes() (pids []int) {
	if link, _ := os.Readlink("/proc/self"); link != strconv.Itoa(os.Getpid()) {
		return nil
	}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil {
			pids = append(pids, pid)
		}
	}
	return pids
}

func children() []int {
	return slices.DeleteFunc(processes(), func(pid int) bool {
		_, parent := statOf(pid)
		return parent != strconv.Itoa(os.Getpid())
	})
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

// start makes a process in the namespaces of the calling thread.
func (r *reaper) start(p program, files [3]*os.File, console bool) (checks.Process, error) {
	exited := make(chan int, 1)
	process := checks.Process{Exited: exited}
	err := p.start(files, console, func(path string, attr *syscall.ProcAttr) (err error) {
		r.mu.Lock()
		defer r.mu.Unlock()
		process.ID, err = syscall.ForkExec(path, p.args, attr)
		if err == nil {
			r.waiting[process.ID] = exited
		}
		return err
	})
	return process, err
}

// start has fork make its process. With console, its standard input is its controlling terminal.
func (p program) start(files [3]*os.File, console bool, fork func(path string, attr *syscall.ProcAttr) error) error {
	path, err := p.find()
	if err != nil {
		return err
	}
	err = fork(path, &syscall.ProcAttr{
		Dir: p.dir, Env: p.env, Files: []uintptr{files[0].Fd(), files[1].Fd(), files[2].Fd()},
		Sys: &syscall.SysProcAttr{Setpgid: !console, Setsid: console, Setctty: console},
	})
	if err != nil {
		return fmt.Errorf("%s: %w", p.args[0], err)
	}
	return nil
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

// statOf gives a process's state and the ID of its parent. Both are empty for one that is gone.
func statOf(pid int) (state, parent string) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	if len(fields) < 2 {
		return "", ""
	}
	return fields[0], fields[1]
}

// isBusy reports whether a process is running or waiting for the disk.
func isBusy(pid int) bool {
	state, _ := statOf(pid)
	return state == "R" || state == "D"
}
