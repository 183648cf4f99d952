//go:build linux && amd64

package labclock

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// threadFile is one of those in which /proc describes a thread.
type threadFile int

const (
	schedstatFile threadFile = iota
	syscallFile
	statFile
)

var threadFileNames = [...]string{"schedstat", "syscall", "stat"}

// threadFiles has a descriptor for each that is kept open, and 0 for the others.
type threadFiles [len(threadFileNames)]int

// procFiles reads /proc, and keeps as many files open as it may.
type procFiles struct {
	folder, spare int
	buffer        [4096]byte
}

func (p *procFiles) open(spare int) (err error) {
	if self, _ := os.Readlink("/proc/self"); self != strconv.Itoa(os.Getpid()) {
		return errors.New("virtual time needs a /proc of the run's own, which cannot be mounted here; if this is a container, start it with --privileged")
	}
	if counts, _ := os.ReadFile("/proc/thread-self/schedstat"); len(counts) == 0 || bytes.HasSuffix(counts, []byte(" 0\n")) {
		return errors.New("virtual time needs a kernel that counts how often each thread has run, as Linux 5.14 and later do with CONFIG_SCHED_INFO")
	}
	p.spare = spare
	p.folder, err = unix.Open("/proc", unix.O_PATH|unix.O_CLOEXEC, 0)
	return err
}

func (p *procFiles) close() { unix.Close(p.folder) }

func (p *procFiles) release(files *threadFiles) {
	for _, fd := range files {
		if fd != 0 {
			unix.Close(fd)
			p.spare++
		}
	}
	*files = threadFiles{}
}

// text is good until the next call, and empty if what the file describes is gone.
func (p *procFiles) text(fd int) []byte {
	n, _, errno := unix.RawSyscall6(unix.SYS_PREAD64, uintptr(fd), uintptr(unsafe.Pointer(&p.buffer[0])), uintptr(len(p.buffer)), 0, 0, 0)
	if errno != 0 {
		return nil
	}
	return p.buffer[:n]
}

func (p *procFiles) textAt(path string) []byte {
	fd, err := unix.Openat(p.folder, path, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil
	}
	defer unix.Close(fd)
	return p.text(fd)
}

// numberAfter is 0 if the text has no such label.
func numberAfter(text []byte, label string) int {
	_, rest, _ := bytes.Cut(text, []byte(label))
	line, _, _ := bytes.Cut(rest, []byte("\n"))
	number, _ := strconv.Atoi(string(bytes.TrimSpace(line)))
	return number
}

func (p *procFiles) timerfdField(fd int, label string) int {
	return numberAfter(p.textAt("self/fdinfo/"+strconv.Itoa(fd)), label)
}

func (t *thread) path(name string) string {
	return strconv.Itoa(t.process.id) + "/task/" + strconv.Itoa(t.id) + "/" + name
}

func (t *thread) describe(file threadFile) []byte {
	c := t.machine.clock
	p := &c.proc
	if t.files[file] != 0 {
		return p.text(t.files[file])
	}
	fd, err := unix.Openat(p.folder, t.path(threadFileNames[file]), unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		if !errors.Is(err, unix.ENOENT) && !errors.Is(err, unix.ESRCH) {
			c.fail(fmt.Errorf("looking at a program on Terminal %s: %w", t.machine.name, err))
		}
		return nil
	}
	if p.spare > 0 {
		p.spare--
		t.files[file] = fd
	} else {
		defer unix.Close(fd)
	}
	return p.text(fd)
}

// usage is how long a thread has run, and how often it has been given a processor. Both are 0 for one that is gone.
func (t *thread) usage() (ran time.Duration, turns uint64) {
	text := bytes.TrimSpace(t.describe(schedstatFile))
	first, _, _ := bytes.Cut(text, []byte(" "))
	nanoseconds, _ := strconv.ParseInt(string(first), 10, 64)
	turns, _ = strconv.ParseUint(string(text[bytes.LastIndexByte(text, ' ')+1:]), 10, 64)
	return time.Duration(nanoseconds), turns
}

// blockedCall is a system call in which a thread is off the processor.
type blockedCall struct {
	number uint64
	// fd is its first argument.
	fd int
}

// blockedIn is false for a thread that is running or ready to. Unlike its state, this is never true too early: the kernel
// answers only once the thread has left the run queue.
func (t *thread) blockedIn() (call blockedCall, blocked bool) {
	number, rest, blocked := bytes.Cut(t.describe(syscallFile), []byte(" 0x"))
	first, _, _ := bytes.Cut(rest, []byte(" "))
	if !blocked {
		return call, false
	}
	signed, _ := strconv.ParseInt(string(number), 10, 64)
	fd, _ := strconv.ParseUint(string(first), 16, 64)
	return blockedCall{uint64(signed), int(int32(fd))}, true
}

// kernelState is a letter as ps shows it, and 0 for a thread that is gone.
func (t *thread) kernelState() byte {
	text := t.describe(statFile)
	at := bytes.LastIndexByte(text, ')') + 2
	if at >= len(text) {
		return 0
	}
	return text[at]
}

func (t *thread) name() string {
	name := strings.TrimSpace(string(t.machine.clock.proc.textAt(strconv.Itoa(t.process.id) + "/comm")))
	if name == "" {
		return "a program"
	}
	return strings.Trim(strconv.QuoteToGraphic(name), `"`)
}

// tableSize is how many files the thread's process has room for.
func (t *thread) tableSize() int {
	return numberAfter(t.machine.clock.proc.textAt(t.path("status")), "FDSize:")
}

// catches reports whether the thread's process has a handler for a signal.
func (t *thread) catches(signal unix.Signal) bool { return t.hasInMask("SigCgt", signal) }

// ignores reports whether a signal would not reach the thread at all without a tracer.
func (t *thread) ignores(signal unix.Signal) bool {
	byDefault := signal == unix.SIGCHLD || signal == unix.SIGURG || signal == unix.SIGWINCH || signal == unix.SIGCONT
	return byDefault && !t.catches(signal) || t.hasInMask("SigIgn", signal)
}

func (t *thread) hasInMask(name string, signal unix.Signal) bool {
	_, rest, _ := bytes.Cut(t.machine.clock.proc.textAt(t.path("status")), []byte(name+":\t"))
	mask, _, _ := bytes.Cut(rest, []byte("\n"))
	signals, _ := strconv.ParseUint(string(mask), 16, 64) // It is 0 for a thread that is gone.
	return signals>>(signal-1)&1 != 0
}

// inodeOf is that of one of the thread's files, and 0 if it has none such.
func (t *thread) inodeOf(fd int) uint64 {
	var stat unix.Stat_t
	_ = unix.Fstatat(t.machine.clock.proc.folder, t.path("fd/"+strconv.Itoa(fd)), &stat, 0) // It leaves the inode 0.
	return stat.Ino
}
