//go:build linux

// Package netnstest makes throwaway network namespaces for tests and benchmarks.
package netnstest

import (
	"fmt"
	"os"
	"runtime"
	"testing"

	"github.com/containernetworking/plugins/pkg/ns"
	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/testneed"
)

// Namespace is a network namespace that ends with its test, however the test ends.
type Namespace struct {
	// Path names the namespace, to other processes too.
	Path string
	file *os.File
}

// New makes a namespace with its loopback up, or skips the test where that is not allowed.
func New(tb testing.TB) Namespace {
	tb.Helper()
	var file *os.File
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		done <- func() error {
			const self = "/proc/thread-self/ns/net"
			home, err := os.Open(self)
			if err != nil {
				return err
			}
			defer home.Close()
			if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
				return err
			}
			if file, err = os.Open(self); err != nil {
				return err
			}
			// Ending the thread is not enough: the main thread never ends, and /proc/self would show its namespace.
			return unix.Setns(int(home.Fd()), unix.CLONE_NEWNET)
		}()
	}()
	if err := <-done; err != nil {
		testneed.Missing(tb, "root, to make a network namespace: "+err.Error())
	}
	tb.Cleanup(func() { file.Close() })
	n := Namespace{Path: fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), file.Fd()), file: file}
	n.Do(tb, func() error { return netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Name: "lo"}}) })
	return n
}

// Fd is the namespace as netlink takes it.
func (n Namespace) Fd() netlink.NsFd { return netlink.NsFd(n.file.Fd()) }

// Do calls f inside the namespace, and fails the test if f fails. Sockets that f opens and processes
// that it starts stay in the namespace; goroutines that it starts are outside it.
func (n Namespace) Do(tb testing.TB, f func() error) {
	tb.Helper()
	if err := ns.WithNetNSPath(n.Path, func(ns.NetNS) error { return f() }); err != nil {
		tb.Fatal(err)
	}
}
