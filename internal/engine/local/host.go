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
	"sync"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/cni-plugin/veth"
	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/engine/labclock"
	"github.com/hoplab/hoplab/internal/engine/netstate"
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
	hasGPS     bool
	pod
	// hostsFile is its /etc/hosts, room how many unread frames it holds, and commands those of its checks.
	hostsFile []byte
	room      int
	commands  [][]string
	reaper    *reaper
	// clock is nil in real time, and machine then too.
	clock labclock.Clock
	// boot is the latest. Once the sessions have started, it belongs to the loop.
	boot *boot
	// disk is nil if it has no volume.
	disk *disk

	// mu is held to change work, which is nil unless the host is open. What follows lasts as long as work does.
	mu      sync.RWMutex
	work    chan func()
	air     *air0.Socket
	gps     *gpsPorts
	views   *views
	routes  *netstate.Keeper
	machine labclock.Machine
	// dying lets no more processes start.
	dying bool
}

// open makes the namespaces. It must be followed by close, even if it fails, and can then be called again.
func (h *host) open() error {
	work := make(chan func())
	go func() {
		runtime.LockOSThread() // The thread ends with the goroutine.
		for f := range work {
			f()
		}
	}()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.work = work
	err := doOn(work, h.setUp)
	h.dying = err != nil
	if errors.Is(err, unix.EROFS) {
		return fmt.Errorf("%w; if this is a container, start it with --privileged, which makes /proc/sys writable", err)
	}
	return err
}

func (h *host) setUp() (err error) {
	unshare := unix.Unshare
	if h.clock != nil {
		unshare = h.clock.Unshare
	}
	if err := unshare(unix.CLONE_NEWNET | unix.CLONE_NEWUTS | unix.CLONE_NEWIPC | unix.CLONE_NEWNS); err != nil {
		return fmt.Errorf("making its namespaces: %w", err)
	}
	if err := unix.Sethostname([]byte(hostName(h.name))); err != nil {
		return fmt.Errorf("setting its host name: %w", err)
	}
	if err := netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: 1}}); err != nil {
		return fmt.Errorf("bringing its loopback up: %w", err)
	}
	if err := veth.CreateHereWith(h.node, h.interfaces); err != nil {
		return err
	}
	if err := h.openViews(); err != nil {
		return err
	}
	if err := mountPrivate(h.hostsFile, h.neededPaths()); err != nil {
		return err
	}
	if err := mergeUsers(); err != nil {
		return err
	}
	if h.hasGPS {
		h.gps, err = listenForGPS()
		if err != nil {
			return err
		}
	}
	h.air, err = air0.Open(h.node, h.room, h.interfaces...)
	if err != nil {
		return err
	}
	if h.clock != nil {
		h.machine, err = h.clock.NewMachine(h.name)
		return err
	}
	_ = unix.Setpriority(unix.PRIO_PROCESS, 0, programNiceness) // It fails only if hoplab itself is nicer than that.
	return nil
}

// close must wait until nothing can start a process. It keeps the disk.
func (h *host) close() {
	h.routes.Close()
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.work == nil {
		return
	}
	if h.air != nil {
		h.air.Close()
	}
	h.gps.close()
	if h.machine != nil {
		h.machine.Close()
	}
	h.views.close()
	close(h.work)
	h.work = nil
	h.air = nil
	h.gps = nil
	h.views = nil
	h.routes = nil
	h.machine = nil
}

// do has the host's thread call f.
func (h *host) do(f func() error) error {
	h.mu.RLock()
	defer h.mu.RUnlock()
	if h.work == nil {
		return errPoweredOff
	}
	return doOn(h.work, f)
}

func doOn(work chan<- func(), f func() error) error {
	done := make(chan error)
	work <- func() { done <- f() }
	return <-done
}

func (h *host) start(p program, files [3]*os.File, console bool) (process checks.Process, err error) {
	err = h.do(func() error {
		if err := h.prepareFor(p); err != nil {
			return err
		}
		start := h.reaper.start
		if h.clock != nil {
			start = h.startOnClock
		}
		process, err = start(p, files, console)
		return err
	})
	if err != nil {
		return checks.Process{}, err
	}
	holdToSpareTasks(process.ID)
	return process, nil
}

func (h *host) prepareFor(p program) (err error) {
	if h.dying {
		return errPoweredOff
	}
	if h.routes == nil { // Only a program can take an interface down.
		h.routes, err = netstate.KeepRoutes(h.do)
		if err != nil {
			return err
		}
	}
	return h.enterViewOf(p)
}

// programIn is a command with the environment and the folder of a container, or of none.
func (h *host) programIn(name string, args []string) program {
	p := baseProgram(h.name)
	if h.hasGPS {
		p.giveGPS()
	}
	if i := slices.IndexFunc(h.containers, func(c container) bool { return c.name == name }); i >= 0 {
		p = h.containers[i].program
	}
	p.args = args
	return p
}

// neededPaths are those that the terminal's commands cannot start without.
func (h *host) neededPaths() []string {
	folder, _ := os.Getwd() // Without one, no relative path works in any case.
	paths := append(filepath.SplitList(os.Getenv("PATH")), folder)
	for _, c := range h.containers {
		paths = append(append(paths, c.dir, c.args[0]), filepath.SplitList(c.getenv("PATH"))...)
	}
	for _, command := range h.commands {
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
	return replaceFile(hosts.Path, hostsFile)
}

// replaceFile needs the terminal's own /tmp.
func replaceFile(path string, content []byte) error {
	const written = "/tmp/.replacement"
	if err := errors.Join(os.WriteFile(written, content, 0o644), unix.Mount(written, path, "", unix.MS_BIND, ""), os.Remove(written)); err != nil {
		return fmt.Errorf("mounting its own %s: %w", path, err)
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
