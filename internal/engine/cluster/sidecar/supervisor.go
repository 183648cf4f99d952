//go:build linux

package sidecar

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

// The sidecar gives a supervisor an order as one byte, and gets it back once it has been carried out.
const orderOff, orderOn byte = '0', '1'

func supervisorSocket(shared, container string) string {
	return filepath.Join(shared, container+".power")
}

// bootedMark is there once an init container has let the next one start.
func bootedMark(shared, container string) string { return filepath.Join(shared, container+".booted") }

// offMark is there while the terminal is off, for a container that the kubelet starts meanwhile.
func offMark(shared string) string { return filepath.Join(shared, "powered.off") }

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// supervisor is the first process of a container in a pod with a power switch. It ends as its command does,
// unless the power went, or the command succeeded and is not to be repeated. So the kubelet sees real crashes, and no others.
type supervisor struct {
	launch.Supervised
	shared  string
	command []string
	scratch scratch

	on bool
	// program and hook are the IDs of those processes, and 0 while they do not run.
	program, hook int
	// waiting are the orders to start that have yet to be answered.
	waiting []net.Conn
}

type order struct {
	kind byte
	conn net.Conn
}

// supervise gives the container's exit code.
func supervise(shared, settings string, command []string) (code int, err error) {
	if os.Getpid() != 1 {
		return 0, errors.New("it must be the first process of its container, since it kills all the others")
	}
	s := &supervisor{shared: shared, command: command, scratch: scratchAsItIs(scratchFolders)}
	if err := json.Unmarshal([]byte(settings), &s.Supervised); err != nil {
		return 0, err
	}
	signals := make(chan os.Signal, 16)
	signal.Notify(signals, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGUSR1, syscall.SIGUSR2)
	ended := make(chan os.Signal, 1)
	signal.Notify(ended, syscall.SIGCHLD)
	orders, err := takeOrders(supervisorSocket(shared, s.Name))
	if err != nil {
		return 0, err
	}
	if exists(offMark(shared)) {
		err = s.markBooted()
	} else {
		err = s.start(nil) // The kubelet runs the hook this time.
	}
	for err == nil {
		select {
		case o := <-orders:
			err = s.obey(o)
		case received := <-signals:
			if s.program != 0 {
				_ = syscall.Kill(s.program, received.(syscall.Signal)) // The error is that it has ended.
			} else if received == syscall.SIGTERM {
				return 0, nil
			}
		case <-ended:
			if code, over := s.reap(); over {
				return code, nil
			}
		}
		if err == nil && s.hook == 0 && (!s.Blocks || s.program == 0) {
			err = s.answer()
		}
	}
	return 0, err
}

func takeOrders(path string) (<-chan order, error) {
	listener, err := listenForSidecar(path)
	if err != nil {
		return nil, err
	}
	orders := make(chan order)
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			var kind [1]byte
			_, _ = conn.Read(kind[:]) // Anything but an order only gets an answer.
			orders <- order{kind[0], conn}
		}
	}()
	return orders, nil
}

func (s *supervisor) obey(o order) error {
	s.waiting = append(s.waiting, o.conn)
	switch {
	case o.kind == orderOff:
		s.killAll()
		s.scratch.empty()
	case o.kind == orderOn && !s.on:
		return s.start(s.Hook)
	}
	return nil
}

func (s *supervisor) answer() error {
	for _, conn := range s.waiting {
		_, _ = conn.Write([]byte{orderOn}) // The sidecar may have given up.
		conn.Close()
	}
	s.waiting = nil
	return s.markBooted()
}

func (s *supervisor) markBooted() error {
	if !s.Blocks {
		return nil
	}
	return os.WriteFile(bootedMark(s.shared, s.Name), nil, 0o644)
}

func (s *supervisor) start(hook []string) (err error) {
	s.on = true
	s.program, err = spawn(s.command)
	if err == nil && len(hook) > 0 {
		s.hook, err = spawn(hook)
	}
	return err
}

func spawn(command []string) (pid int, err error) {
	path, err := exec.LookPath(command[0])
	if err != nil && !errors.Is(err, exec.ErrDot) {
		return 0, err
	}
	pid, err = syscall.ForkExec(path, command, &syscall.ProcAttr{Env: os.Environ(), Files: []uintptr{0, 1, 2}, Sys: &syscall.SysProcAttr{Setpgid: true}})
	if err != nil {
		return 0, fmt.Errorf("%s: %w", command[0], err)
	}
	return pid, nil
}

// reap waits for every process that has ended, and says whether the container ends with one of them.
func (s *supervisor) reap() (code int, over bool) {
	for {
		var status syscall.WaitStatus
		pid, _ := syscall.Wait4(-1, &status, syscall.WNOHANG, nil) // The error is that no child is left.
		if pid <= 0 {
			return 0, false
		}
		code = checks.ExitCode(status)
		switch {
		case pid != s.program && pid != s.hook:
		case exists(offMark(s.shared)): // Another container has had its order first, and took this one's program with it.
			s.killAll()
		case code != 0, pid == s.program && s.Repeats:
			return code, true
		case pid == s.hook:
			s.hook = 0
		default: // It is done until the power has gone and come back.
			_ = syscall.Kill(-pid, syscall.SIGKILL) // The error is that it left nothing behind.
			s.program = 0
		}
	}
}

// killAll ends every other process of the container.
func (s *supervisor) killAll() {
	s.on = false
	s.program = 0
	s.hook = 0
	_ = syscall.Kill(-1, syscall.SIGKILL) // The error is that there is none.
	for deadline := time.Now().Add(2 * time.Second); time.Now().Before(deadline); {
		pid, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil)
		if errors.Is(err, syscall.ECHILD) {
			return
		}
		if pid <= 0 {
			time.Sleep(time.Millisecond)
		}
	}
}
