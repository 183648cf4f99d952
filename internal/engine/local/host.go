//go:build linux

package local

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/cni-plugin/veth"
	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/protocol/packet"
)

// programNiceness lets the medium go first when it wakes many programs at once.
const programNiceness = 10

// privateFolders are empty in each terminal.
var privateFolders = []string{"/run", "/tmp", "/dev/shm"}

// host is one terminal's namespaces. A thread of its own stays in them, and starts its processes.
type host struct {
	name string
	node packet.Node
	// interfaces are those after radio0.
	interfaces []string
	containers []container
	reaper     *reaper
	work       chan func()
	air        *air0.Socket
}

// open makes the namespaces. It must be followed by close, even if it fails.
func (h *host) open(hostsFile []byte, room int, commands [][]string) error {
	h.work = make(chan func())
	go func() {
		runtime.LockOSThread() // The thread ends with the goroutine.
		for f := range h.work {
			f()
		}
	}()
	return h.do(func() (err error) {
		if err := unix.Unshare(unix.CLONE_NEWNET | unix.CLONE_NEWUTS | unix.CLONE_NEWIPC | unix.CLONE_NEWNS); err != nil {
			return fmt.Errorf("making its namespaces: %w", err)
		}
		if err := unix.Sethostname([]byte(h.name)); err != nil {
			return fmt.Errorf("setting its host name: %w", err)
		}
		if err := netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: 1}}); err != nil {
			return fmt.Errorf("bringing its loopback up: %w", err)
		}
		if err := errors.Join(veth.CreateHere(h.node, h.interfaces...), mountPrivate(hostsFile, h.neededPaths(commands))); err != nil {
			return err
		}
		if h.air, err = air0.Open(h.node, room, h.interfaces...); err == nil {
			_ = unix.Setpriority(unix.PRIO_PROCESS, 0, programNiceness) // It fails only if hoplab itself is nicer than that.
		}
		return err
	})
}

// close must wait until nothing can start a process.
func (h *host) close() {
	if h.air != nil {
		h.air.Close()
	}
	close(h.work)
}

func (h *host) do(f func() error) error {
	done := make(chan error)
	h.work <- func() { done <- f() }
	return <-done
}

func (h *host) start(p program, files [3]*os.File, console bool) (process checks.Process, err error) {
	err = h.do(func() error {
		process, err = h.reaper.start(p, files, console)
		return err
	})
	return process, err
}

// programIn is a command with the environment and the folder of a container, or of none.
func (h *host) programIn(name string, args []string) program {
	p := baseProgram(h.name)
	if i := slices.IndexFunc(h.containers, func(c container) bool { return c.name == name }); i >= 0 {
		p = h.containers[i].program
	}
	p.args = args
	return p
}

// neededPaths are those that the terminal's commands cannot start without.
func (h *host) neededPaths(commands [][]string) []string {
	folder, _ := os.Getwd() // Without one, no relative path works in any case.
	paths := append(filepath.SplitList(os.Getenv("PATH")), folder)
	for _, c := range h.containers {
		paths = append(append(paths, c.dir, c.args[0]), filepath.SplitList(c.getenv("PATH"))...)
	}
	for _, command := range commands {
		paths = append(paths, command[0])
	}
	for i, path := range paths {
		paths[i] = filepath.Clean(path)
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// mountPrivate covers the privateFolders, leaves those of the needed paths that lie in them visible, and replaces /etc/hosts.
func mountPrivate(hostsFile []byte, needed []string) error {
	var kept []*os.File
	for _, path := range needed {
		if slices.ContainsFunc(privateFolders, func(folder string) bool { return strings.HasPrefix(path, folder+"/") }) {
			if file, err := os.OpenFile(path, unix.O_PATH, 0); err == nil {
				defer file.Close()
				kept = append(kept, file)
			}
		}
	}
	for _, folder := range privateFolders {
		if err := unix.Mount("tmpfs", folder, "tmpfs", unix.MS_NOSUID|unix.MS_NODEV, "mode=1777"); err != nil && !errors.Is(err, unix.ENOENT) {
			return fmt.Errorf("mounting its own %s: %w", folder, err)
		}
	}
	for _, file := range kept {
		if err := showAgain(file); err != nil {
			return fmt.Errorf("keeping %s visible: %w", file.Name(), err)
		}
	}
	// Where a container has masked parts of /sys this is refused, and /sys/class/net lists the machine's interfaces.
	_ = unix.Mount("sysfs", "/sys", "sysfs", unix.MS_RDONLY|unix.MS_NOSUID|unix.MS_NODEV|unix.MS_NOEXEC, "")
	const written = "/tmp/.hosts"
	if err := errors.Join(os.WriteFile(written, hostsFile, 0o644), unix.Mount(written, hosts.Path, "", unix.MS_BIND, ""), os.Remove(written)); err != nil {
		return fmt.Errorf("mounting its own %s: %w", hosts.Path, err)
	}
	return nil
}

func showAgain(file *os.File) error {
	if _, err := os.Stat(file.Name()); err == nil {
		return nil // It lies in a folder that is already back.
	}
	info, err := file.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = os.MkdirAll(file.Name(), 0o755)
	default:
		err = errors.Join(os.MkdirAll(filepath.Dir(file.Name()), 0o755), os.WriteFile(file.Name(), nil, 0o755))
	}
	if err != nil {
		return err
	}
	return unix.Mount(fmt.Sprintf("/proc/thread-self/fd/%d", file.Fd()), file.Name(), "", unix.MS_BIND|unix.MS_REC, "")
}
