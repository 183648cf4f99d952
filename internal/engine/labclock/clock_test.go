//go:build linux && amd64

package labclock

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/testneed"
)

// isolated reports whether the test is in namespaces of its own. If not, it has run it again in such.
func isolated(t *testing.T) bool {
	if os.Getpid() == 1 {
		must(t, unix.Mount("", "/", "", unix.MS_REC|unix.MS_PRIVATE, ""))
		must(t, unix.Mount("proc", "/proc", "proc", 0, ""))
		return true
	}
	t.Parallel()
	testneed.Namespaces(t)
	again := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=5m")
	again.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  unix.CLONE_NEWUSER | unix.CLONE_NEWPID | unix.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}},
		Pdeathsig:   unix.SIGKILL,
	}
	if out, err := again.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return false
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// ran is what came of some programs.
type ran struct {
	Report
	output string
	took   time.Duration
	err    error
}

// run runs each command on a machine of its own, until all have ended.
func run(t *testing.T, commands ...[]string) (r ran) {
	out, in, err := os.Pipe()
	must(t, err)
	var output bytes.Buffer
	var all sync.WaitGroup
	all.Go(func() { _, _ = io.Copy(&output, out) })
	all.Go(func() {
		defer in.Close()
		c, err := New(Config{Ring: func() {}, Warn: func(string) {}, SpareFiles: 10})
		if err != nil {
			r.err = err
			return
		}
		defer c.Close()
		ended := make(chan error, len(commands))
		for i, command := range commands {
			release := c.Hold()
			go func() {
				defer release()
				ended <- runOn(c, fmt.Sprint("machine-", i), command, in)
			}()
		}
		for !c.Settle() || len(ended) < len(commands) {
			if c.Settle() && len(ended) < len(commands) {
				time.Sleep(c.Advance(forever))
			}
		}
		r = ran{Report: c.Report(), took: c.Now(), err: c.Err()}
		for range commands {
			r.err = errors.Join(r.err, <-ended)
		}
	})
	all.Wait()
	r.output = output.String()
	return r
}

func runOn(c Clock, name string, command []string, output *os.File) error {
	runtime.LockOSThread()
	if err := c.Unshare(unix.CLONE_NEWNET | unix.CLONE_NEWIPC | unix.CLONE_NEWNS); err != nil {
		return err
	}
	if err := netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: 1}}); err != nil {
		return err
	}
	m, err := c.NewMachine(name)
	if err != nil {
		return err
	}
	defer m.Close()
	path, err := exec.LookPath(command[0])
	if err != nil {
		return err
	}
	attr := &syscall.ProcAttr{Env: os.Environ(), Files: []uintptr{0, output.Fd(), output.Fd()}, Sys: &syscall.SysProcAttr{Setpgid: true}}
	_, exited, err := m.Start(path, command, attr, false)
	if err != nil {
		return err
	}
	if err := c.Await(context.Background(), func() bool { return len(exited) > 0 }, 1000*time.Hour); err != nil {
		return err
	}
	if code := <-exited; code != 0 {
		return fmt.Errorf("%s exited with code %d", command[0], code)
	}
	return nil
}

func shell(script string) []string { return []string{"sh", "-c", script} }

func (r ran) want(t *testing.T, output string, notes ...string) {
	t.Helper()
	if r.err != nil || r.output != output {
		t.Errorf("got %v and this output, want %q:\n%.2000s", r.err, output, r.output)
	}
	if len(r.Notes) != len(notes) {
		t.Fatalf("the notes are %q, want %q", r.Notes, notes)
	}
	for i, note := range notes {
		if !strings.Contains(r.Notes[i], note) {
			t.Errorf("the notes are %q, want %q", r.Notes, notes)
		}
	}
}

func (r ran) wantTook(t *testing.T, span time.Duration) {
	t.Helper()
	if r.took < span || r.took > span+2*slowestStart {
		t.Errorf("it took %v by the lab's clock, want %v", r.took, span)
	}
}

func compile(t *testing.T, source string, flags ...string) string {
	program := filepath.Join(t.TempDir(), "program")
	if out, err := exec.Command("gcc", append(flags, "-w", "-o", program, source)...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program
}

func TestEveryCallFollowsTheClock(t *testing.T) {
	testneed.Program(t, "gcc")
	if !isolated(t) {
		return
	}
	for _, linking := range []string{"-pie", "-static"} {
		r := run(t, []string{compile(t, "testdata/calls.c", linking)})
		r.want(t, "done\n", "program on machine-0 was denied io_uring")
		if len(r.Paced) > 0 {
			t.Errorf("%s: it was paced: %v", linking, r.Paced)
		}
	}
}

// TestMain lets the test's own program be a Go program on the lab's clock.
func TestMain(m *testing.M) {
	switch os.Args[len(os.Args)-1] {
	case "tick":
		tick()
	case "talk":
		talk()
	default:
		m.Run()
	}
}

func tick() {
	began := time.Now()
	var all sync.WaitGroup
	for range 8 {
		all.Go(func() {
			for range 60 {
				time.Sleep(time.Minute)
				runtime.GC()
			}
		})
	}
	all.Wait()
	fmt.Println(time.Since(began).Round(time.Minute))
}

// talk has an idle connection, and then one whose reader leaves it full for a while.
func talk() {
	listener, _ := net.Listen("tcp", "127.0.0.1:0")
	near, _ := net.Dial("tcp", listener.Addr().String())
	far, _ := listener.Accept()
	time.Sleep(time.Hour)
	go func() {
		_, _ = near.Write(make([]byte, 32<<20))
		near.Close()
	}()
	time.Sleep(300 * time.Millisecond)
	fmt.Println(io.Copy(io.Discard, far))
	time.Sleep(time.Hour)
}

func TestRuntimesKeepTime(t *testing.T) {
	testneed.Program(t, "python3")
	testneed.Program(t, "node")
	if !isolated(t) {
		return
	}
	run(t, []string{os.Args[0], "tick"}).want(t, "1h0m0s\n")
	run(t, []string{"python3", "-c", `
import asyncio, threading, time
began = time.time()
timer = threading.Timer(1800, lambda: asyncio.run(asyncio.sleep(1800)))
timer.start()
timer.join()
print(round(time.time() - began))`}).want(t, "3600\n")
	r := run(t, []string{"node", "-e", `
const began = Date.now()
setTimeout(() => require("child_process").exec("sleep 1800", () => console.log(Math.round((Date.now() - began) / 1000))), 1800e3)`})
	if r.err != nil || r.output != "3600\n" {
		t.Errorf("node gave %v and %q", r.err, r.output)
	}
}

func TestTheClockWaitsForOutputToBeCopied(t *testing.T) {
	if isolated(t) {
		r := run(t, shell("sleep 100 & head -c 5000000 /dev/zero; kill $!"))
		r.want(t, strings.Repeat("\x00", 5000000))
		r.wantTook(t, 0)
	}
}

func TestTCPIsPacedOnlyWithDataInFlight(t *testing.T) {
	if isolated(t) {
		r := run(t, []string{os.Args[0], "talk"})
		r.want(t, "33554432 <nil>\n")
		if paced := r.Paced[tcpInFlight]; paced < 300*time.Millisecond || paced > time.Minute {
			t.Errorf("it was paced for %v", r.Paced)
		}
	}
}

// A kernel's timer that is not paced ends hours late by the lab's clock.
func TestTCPTimersThatSendNothingArePaced(t *testing.T) {
	testneed.Program(t, "python3")
	if !isolated(t) {
		return
	}
	const idle = `
import socket, time
listener = socket.create_server(("127.0.0.2", 0))
near = socket.create_connection(listener.getsockname())
far, _ = listener.accept()
far.settimeout(5)
time.sleep(3600)
`
	for _, send := range []string{
		"near.setsockopt(socket.SOL_TCP, socket.TCP_CORK, 1); time.sleep(60); near.send(b'x')",
		"near.send(b'x', socket.MSG_MORE)",
		"near.sendmsg([b'x'], [], socket.MSG_MORE)",
	} {
		run(t, []string{"python3", "-c", idle + send + "; print(far.recv(1))"}).want(t, "b'x'\n")
	}
	r := run(t, []string{"python3", "-c", idle + "near.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1); time.sleep(0.3)"})
	r.want(t, "")
	if r.Paced[tcpKeepAlive] < 200*time.Millisecond {
		t.Errorf("with keep-alives it was paced for %v", r.Paced)
	}
}

func TestAnIgnoredSignalInterruptsNoCall(t *testing.T) {
	testneed.Program(t, "gcc")
	if isolated(t) {
		run(t, []string{compile(t, "testdata/ignored.c")}).want(t, "1 EAGAIN EINTR\n", "began a socket's timeout again")
	}
}

func TestASerialLinesTimeoutIsNamedAfterManyDenials(t *testing.T) {
	testneed.Program(t, "python3")
	if !isolated(t) {
		return
	}
	const raw = "import ctypes, os, termios, tty; _, line = os.openpty(); tty.setraw(line)\n"
	run(t, []string{"python3", "-c", raw}).want(t, "")
	r := run(t, []string{"python3", "-c", raw + `
for i in range(30):
    with open("/proc/self/comm", "w") as name:
        name.write(str(i))
    ctypes.CDLL(None).ptrace(0, 0, 0, 0)
modes = termios.tcgetattr(line)
modes[6][termios.VTIME] = 10
termios.tcsetattr(line, termios.TCSANOW, modes)`})
	if r.err != nil || !strings.Contains(strings.Join(r.Notes, ""), "serial line") {
		t.Errorf("got %v, the output %q and the notes %q", r.err, r.output, r.Notes)
	}
}

func TestAProgramThatNeverSleepsIsNamed(t *testing.T) {
	if isolated(t) {
		r := run(t, shell("while :; do :; done & sleep 0.2; kill $!; sleep 3600"))
		r.want(t, "", "sh on machine-0 went on computing")
		if paced := r.Paced[neverSleeps]; paced < 150*time.Millisecond || paced > time.Minute {
			t.Errorf("it was paced for %v", r.Paced)
		}
	}
}

func TestAWakingFromAnotherMachineIsNamed(t *testing.T) {
	if isolated(t) {
		fifo := filepath.Join(t.TempDir(), "fifo")
		must(t, unix.Mkfifo(fifo, 0o600))
		// The first word may be late. The writer computes until it has been noticed, and the second must then be on time.
		writer := shell("exec 3>" + fifo + "; sleep 10; echo first >&3; until [ -e " + fifo + ".seen ]; do :; done; " +
			"sleep 100; cut -d. -f1 /proc/uptime >&3; sleep 100")
		reader := shell("exec <" + fifo + "; read word; touch " + fifo + ".seen; read sent; echo $(($(cut -d. -f1 /proc/uptime) - sent))")
		r := run(t, writer, reader)
		if r.output != "0\n" || !strings.Contains(strings.Join(r.Notes, ""), "was woken from outside") {
			t.Errorf("the second word was %q s late, with the notes %q", r.output, r.Notes)
		}
	}
}

func TestChangesThatSetTheKernelsTimersArePacedOrNamed(t *testing.T) {
	testneed.Program(t, "ip")
	if isolated(t) {
		r := run(t, shell("ip address add 192.0.2.1/32 dev lo valid_lft 100 preferred_lft 100; sleep 0.1"))
		r.want(t, "", "an address on machine-0 has a lifetime")
		if r.Paced[interfaceSetUp] < 100*time.Millisecond {
			t.Errorf("it was paced for %v", r.Paced)
		}
	}
}

func TestTimersThatCannotBeMovedAreNamed(t *testing.T) {
	testneed.Program(t, "ip")
	testneed.Program(t, "python3")
	if !isolated(t) {
		return
	}
	r := run(t, shell("ip route add 2001:db8::/64 dev lo; ip route del 2001:db8::/64; sleep 1"))
	r.want(t, "")
	if len(r.Paced) > 0 {
		t.Errorf("a plain route paced it: %v", r.Paced)
	}
	run(t, shell("ip link add near up type veth; ip route add 2001:db8::/64 dev near expires 100")).want(t, "", "a route on machine-0 has an expiry")
	run(t, shell("ip link add name span type bridge")).want(t, "", "an interface of type bridge")
	run(t, shell("unshare --net true")).want(t, "", "unshare on machine-0 makes a network namespace")
	run(t, []string{"python3", "-c", "import socket; socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, 12)"}).want(t, "", "uses netfilter")
}

func TestCallsThatMoveDataInPartsKeepTimeOrAreNamed(t *testing.T) {
	testneed.Program(t, "python3")
	if !isolated(t) {
		return
	}
	python := func(script string) ran {
		return run(t, []string{"python3", "-c", `
import os, socket, struct, threading, time
near, far = socket.socketpair()
def repeat(gap, step):
    def loop():
        while True:
            time.sleep(gap)
            step()
    threading.Thread(target=loop, daemon=True).start()
` + script})
	}
	python(`
near.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", 3, 0))
repeat(0.9, lambda: far.send(b"x"))
began = time.time()
print(near.recv(10, socket.MSG_WAITALL), round(time.time() - began))
print(near.recvmsg(10, 0, socket.MSG_WAITALL)[0], round(time.time() - began))
print(len([near.recv(2, socket.MSG_WAITALL) for _ in range(5)]), round(time.time() - began))`).want(t, "b'xxx' 3\nb'xxx' 6\n5 14\n")
	const childEnds = "if os.fork() == 0: time.sleep(1); os._exit(0)\n"
	for _, call := range []string{"os.write(near.fileno(), bytes(1<<24))", "near.sendmsg([b'x', bytes(1<<24)])", "far.send(b'x'); near.recv(2, socket.MSG_WAITALL)"} {
		python(childEnds+call).want(t, "", "cut a long write or read short")
	}
	python("import signal; signal.signal(signal.SIGCHLD, lambda *_: 0)\n"+childEnds+"near.send(bytes(1<<24))").want(t, "")
	python(`
listener = socket.create_server(("127.0.0.1", 0))
near = socket.create_connection(listener.getsockname())
far, _ = listener.accept()
near.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1<<16)
near.setsockopt(socket.SOL_SOCKET, socket.SO_SNDTIMEO, struct.pack("ll", 0, 300000))
repeat(0.05, lambda: far.recv(1<<18))
near.send(bytes(1<<22))`).want(t, "", "may have begun again with each part")
}

func TestA32BitCallEndsTheRun(t *testing.T) {
	testneed.Program(t, "gcc")
	if isolated(t) {
		source := filepath.Join(t.TempDir(), "old.c")
		must(t, os.WriteFile(source, []byte(`int main() { asm("int $0x80" :: "a"(13), "b"(0)); }`), 0o600))
		if r := run(t, []string{compile(t, source)}); !errors.Is(r.err, errNot64Bit) {
			t.Errorf("got %v", r.err)
		}
	}
}
