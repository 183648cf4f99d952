//go:build linux

package local

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/checks"
)

// envParent tells the isolated process its parent's user ID and process ID, and the pipe whose closing asks it to stop.
const envParent = "HOPLAB_LOCAL_PARENT"

// parent is the process that the user started, as others on the machine know it.
type parent struct{ uid, pid, stop int }

func readParent() (p parent, isolated bool) {
	_, err := fmt.Sscan(os.Getenv(envParent), &p.uid, &p.pid, &p.stop)
	return p, err == nil && os.Getpid() == 1
}

// Isolate runs the whole command line again, as the first process of new namespaces, and gives its Exit. However that
// process ends, the kernel then removes every program, interface and mount of the run. In that process, Isolate returns
// a context that also ends when the parent's does.
func Isolate(ctx context.Context, streams Streams) (context.Context, error) {
	if p, isolated := readParent(); isolated {
		return settleIn(ctx, p)
	}
	spare := spareTasks()
	if spare < ownTasks() {
		return nil, fmt.Errorf("--local needs at least %d processes and threads, and this user may start %d more: %s", ownTasks(), spare, tasksRemedy)
	}
	var pipe [2]int
	if err := unix.Pipe2(pipe[:], unix.O_CLOEXEC); err != nil {
		return nil, err
	}
	// It keeps its number, since exec.Cmd's would overwrite any that the shell passed for <(...).
	inherited, err := unix.Dup(pipe[0])
	unix.Close(pipe[0])
	stop := os.NewFile(uintptr(pipe[1]), "stop")
	defer stop.Close()
	if err != nil {
		return nil, err
	}
	defer unix.Close(inherited)

	again := &exec.Cmd{
		Path: "/proc/self/exe", Args: os.Args, Stdin: streams.In, Stdout: streams.Out, Stderr: streams.Err,
		Env:         append(os.Environ(), fmt.Sprintf("%s=%d %d %d", envParent, os.Geteuid(), os.Getpid(), inherited)),
		SysProcAttr: &syscall.SysProcAttr{Cloneflags: unix.CLONE_NEWPID | unix.CLONE_NEWNS, Pdeathsig: syscall.SIGKILL},
	}
	again.Env = append(again.Env, fmt.Sprintf("%s=%d", envSpareTasks, spare))
	if attr := again.SysProcAttr; !isAdministrator() { // In a user namespace, root would lose its access to other users' files.
		attr.Cloneflags |= unix.CLONE_NEWUSER
		attr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}}
		attr.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}}
	}
	runtime.LockOSThread() // Pdeathsig follows the thread.
	defer runtime.UnlockOSThread()
	if err := again.Start(); err != nil {
		return nil, notAllowed(err)
	}
	defer context.AfterFunc(ctx, func() { stop.Close() })()
	if err := again.Wait(); again.ProcessState == nil {
		return nil, err
	}
	return nil, Exit(checks.ExitCode(again.ProcessState.Sys().(syscall.WaitStatus)))
}

func isAdministrator() bool {
	const needed = 1<<unix.CAP_SYS_ADMIN | 1<<unix.CAP_NET_ADMIN | 1<<unix.CAP_NET_RAW
	var sets [2]unix.CapUserData
	err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0])
	return os.Geteuid() == 0 && err == nil && sets[0].Effective&needed == needed
}

func settleIn(ctx context.Context, p parent) (context.Context, error) {
	if err := unix.Mount("", "/", "", unix.MS_REC|unix.MS_PRIVATE, ""); err != nil {
		return nil, notAllowed(err)
	}
	// Where a container has masked parts of /proc this is refused, and programs see the machine's processes.
	_ = unix.Mount("proc", "/proc", "proc", unix.MS_NOSUID|unix.MS_NODEV|unix.MS_NOEXEC, "")
	unix.CloseOnExec(p.stop)
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		defer cancel()
		_, _ = io.Copy(io.Discard, os.NewFile(uintptr(p.stop), "stop")) // Any end is the signal.
	}()
	return ctx, nil
}

// notAllowed names the setting that keeps this user from making namespaces.
func notAllowed(cause error) error {
	if errno, ok := errors.AsType[syscall.Errno](cause); ok {
		cause = errno
	}
	return fmt.Errorf("--local cannot make namespaces here (%w): %s", cause, remedy(func(name string) string {
		value, _ := os.ReadFile("/proc/sys/" + strings.ReplaceAll(name, ".", "/"))
		return strings.TrimSpace(string(value))
	}))
}

func remedy(sysctl func(name string) string) string {
	for _, setting := range []struct{ name, forbids, allows string }{
		{"kernel.apparmor_restrict_unprivileged_userns", "1", "0"},
		{"kernel.unprivileged_userns_clone", "0", "1"},
		{"user.max_user_namespaces", "0", "10000"},
	} {
		if sysctl(setting.name) == setting.forbids {
			return fmt.Sprintf("allow user namespaces with `sudo sysctl %s=%s`, or run hoplab with sudo", setting.name, setting.allows)
		}
	}
	return "user namespaces are not allowed; run hoplab with sudo, or if this is a container, start it with --privileged"
}
