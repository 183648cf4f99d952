//go:build linux

package sidecar

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/logtail"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// The agent runs checks inside one of the user's containers, for the sidecar of the same pod. So neither the operator
// nor a session's author needs any right to execute commands in pods.
const (
	serveArgument = "serve-checks"
	// agentPatience is how long a check waits for a container that is starting, and for an answer beyond its timeout.
	agentPatience = 10 * time.Second
)

func agentSocket(shared, container string) string { return filepath.Join(shared, container+".sock") }

// installAgent copies this program to where the user's containers can run it, whatever their images hold.
func installAgent(shared string) error {
	path := filepath.Join(shared, launch.AgentFile)
	if _, err := os.Stat(path); err == nil {
		return checkExecutable(path)
	}
	self, err := os.Open("/proc/self/exe")
	if err != nil {
		return err
	}
	defer self.Close()
	agent, err := os.OpenFile(path+".new", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o755)
	if err != nil {
		return err
	}
	_, err = io.Copy(agent, self)
	if err := errors.Join(err, agent.Close()); err != nil {
		return err
	}
	if err := os.Rename(agent.Name(), path); err != nil {
		return err
	}
	return checkExecutable(path)
}

// startAgent leaves behind a process that runs a container's checks.
func startAgent(shared, container string) error {
	listener, err := listenForChecks(shared, container)
	if err != nil {
		return err
	}
	socket, err := listener.File()
	if err != nil {
		return err
	}
	agent := exec.Command(os.Args[0], serveArgument)
	agent.ExtraFiles, agent.SysProcAttr = []*os.File{socket}, &syscall.SysProcAttr{Setsid: true}
	return agent.Start()
}

func listenForChecks(shared, container string) (*net.UnixListener, error) {
	return listenForSidecar(agentSocket(shared, container))
}

func listenForSidecar(path string) (*net.UnixListener, error) {
	_ = os.Remove(path) // It is there only if the container has run before.
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: path})
	if err != nil {
		return nil, err
	}
	return listener, os.Chmod(path, 0o666) // The sidecar is another user, and cannot override that.
}

func runAgent() error {
	socket := os.NewFile(3, "checks")
	listener, err := net.FileListener(socket)
	if socket.Close(); err != nil {
		return err
	}
	return serveChecks(listener)
}

func serveChecks(listener net.Listener) error {
	for {
		conn, err := listener.Accept()
		if err != nil {
			return err
		}
		go func() {
			defer conn.Close()
			var check scenario.Check
			if json.NewDecoder(conn).Decode(&check) == nil && len(check.Command) > 0 {
				_ = json.NewEncoder(conn).Encode(runHere(check)) // Without it, the sidecar reports that the check was lost.
			}
		}()
	}
}

// checked is the agent's answer.
type checked struct {
	results.Check
	// Log is the end of the command's output, and much more of it than the result has.
	Log []byte
}

func runHere(check scenario.Check) checked {
	log := logtail.Writer{Most: logtail.MaxBytes}
	result := checks.Run(context.Background(), check, &log, func(output *os.File) (checks.Process, error) {
		cmd := exec.Command(check.Command[0], check.Command[1:]...)
		cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = output, output, &syscall.SysProcAttr{Setpgid: true}
		if err := cmd.Start(); err != nil {
			return checks.Process{}, err
		}
		exited := make(chan int, 1)
		go func() {
			if _ = cmd.Wait(); cmd.ProcessState != nil { // That has all that the error would say.
				exited <- checks.ExitCode(cmd.ProcessState.Sys().(syscall.WaitStatus))
			}
		}()
		return checks.Process{ID: cmd.Process.Pid, Exited: exited}, nil
	})
	return checked{result, log.Bytes()}
}

// askAgent has a check run in its container, and waits.
func askAgent(shared string, check scenario.Check, patience time.Duration) (result checked) {
	notRun := func(symptom string) checked {
		return checked{Check: checks.NotRun(cmp.Or(hookFailure(shared, check.Container), fmt.Sprintf(symptom, check.Container)))}
	}
	conn, err := net.Dial("unix", agentSocket(shared, check.Container))
	for deadline := time.Now().Add(min(patience, check.Timeout)); err != nil && time.Now().Before(deadline); {
		time.Sleep(100 * time.Millisecond)
		conn, err = net.Dial("unix", agentSocket(shared, check.Container))
	}
	if err != nil {
		return notRun("the container %s is not running")
	}
	defer conn.Close()
	err = errors.Join(conn.SetDeadline(time.Now().Add(check.Timeout+patience)), json.NewEncoder(conn).Encode(check))
	if err != nil || json.NewDecoder(io.LimitReader(conn, 2*logtail.MaxBytes)).Decode(&result) != nil {
		return notRun("the container %s ended, or stopped answering, before the command did")
	}
	return result
}
