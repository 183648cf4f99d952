//go:build linux

package local

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

const (
	// A terminal holds so many files open at the most, and so many more for each of its commands and for its volumes.
	filesPerTerminal, filesPerCommand, filesForVolumes = 5, 3, 3
	// filesForGPS are its two ports, and a connection to each.
	filesForGPS = 4
	// reservedTasks are kept from programs, because Go's runtime crashes if it cannot have a thread.
	reservedTasks = 16
	// envSpareTasks tells the isolated process what spareTasks gave, since it cannot see the user's other processes.
	envSpareTasks = "HOPLAB_LOCAL_SPARE_TASKS"
	tasksRemedy   = "raise the limit that `ulimit -Hu` shows, or the control group's pids.max"
)

// ownTasks bounds hoplab's threads, apart from the one for each terminal.
func ownTasks() int { return runtime.GOMAXPROCS(0) + 12 + reservedTasks }

// makeRoom refuses labs that would run out of open files or of processes. It gives how many more files can be open.
func makeRoom(labs []*experiment.Lab) (spareFiles int, err error) {
	var terminals, commands, forVolumes, forGPS int
	var forInterfaces int
	for _, l := range labs {
		terminals += len(l.Terminals)
		for _, terminal := range l.Terminals {
			template, _ := resolve.PodTemplate(terminal) // The experiment has been validated.
			containers := len(template.Spec.InitContainers) + len(template.Spec.Containers)
			commands += containers
			if ptr.Deref(terminal.Spec.GPS, false) {
				forGPS += filesForGPS
			}
			if len(template.Spec.Volumes) > 0 {
				forVolumes += filesForVolumes + containers
			}
		}
		commands += checksAtOnce(l)
		for _, further := range l.Scenario.Topology.FurtherInterfaces() {
			forInterfaces += len(further) + 1 // a socket for each, and their epoll
		}
	}
	debug.SetMaxThreads(10000 + terminals)
	needed := uint64(filesPerTerminal*terminals + filesPerCommand*commands + forVolumes + forGPS + forInterfaces + 100)
	var files syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files) == nil && files.Cur < needed {
		return 0, fmt.Errorf("%d terminals need %d open files, and this user may have %d: raise the hard limit that `ulimit -Hn` shows", terminals, needed, files.Cur)
	}
	if tasks := terminals + commands + ownTasks(); tasks > inheritedSpareTasks() {
		return 0, fmt.Errorf("%d terminals need at least %d processes and threads, and this user may start %d more: %s", terminals, tasks, inheritedSpareTasks(), tasksRemedy)
	}
	return int(min(files.Cur, math.MaxInt32)) - int(needed), nil
}

// checksAtOnce is the most that are due at one time.
func checksAtOnce(l *experiment.Lab) (most int) {
	due := map[int64]int{}
	for _, session := range l.Scenario.Sessions {
		for _, check := range session.Checks {
			due[int64(check.At)]++
			most = max(most, due[int64(check.At)])
		}
	}
	return most
}

var inheritedSpareTasks = sync.OnceValue(func() int {
	spare, err := strconv.Atoi(os.Getenv(envSpareTasks))
	if err != nil {
		return math.MaxInt32
	}
	return spare
})

// holdToSpareTasks has a program run out of processes before hoplab does.
func holdToSpareTasks(pid int) {
	if spare := inheritedSpareTasks(); spare < math.MaxInt32 && hasOneUser() { // Its namespace counts only the run's.
		most := uint64(spare - reservedTasks)
		_ = unix.Prlimit(pid, unix.RLIMIT_NPROC, &unix.Rlimit{Cur: most, Max: most}, nil) // The error is that it has ended.
	}
}

// spareTasks is how many more processes and threads this one may start. It first raises its limit as far as it can.
func spareTasks() int {
	spare := spareInControlGroup()
	var limit unix.Rlimit
	if os.Getuid() == 0 || unix.Getrlimit(unix.RLIMIT_NPROC, &limit) != nil {
		return spare
	}
	raised := unix.Rlimit{Cur: limit.Max, Max: limit.Max}
	if unix.Setrlimit(unix.RLIMIT_NPROC, &raised) == nil {
		limit = raised
	}
	if limit.Cur < math.MaxInt32 {
		spare = min(spare, int(limit.Cur)-usersTasks())
	}
	return max(spare, 0)
}

func usersTasks() (count int) {
	folders, _ := filepath.Glob("/proc/[0-9]*/task") // The pattern is sound.
	for _, folder := range folders {
		var stat unix.Stat_t
		if unix.Stat(folder, &stat) == nil && int(stat.Uid) == os.Getuid() {
			count += int(stat.Nlink) - 2 // A folder has a link from each of its subfolders.
		}
	}
	return count
}

func spareInControlGroup() int {
	const top = "/sys/fs/cgroup"
	spare := math.MaxInt32
	groups, _ := os.ReadFile("/proc/self/cgroup") // Without it there is no such limit.
	_, own, _ := strings.Cut(string(groups), "0::")
	for folder := filepath.Join(top, strings.TrimSpace(own)); strings.HasPrefix(folder, top); folder = filepath.Dir(folder) {
		most, limited := numberIn(filepath.Join(folder, "pids.max"))
		if limited {
			used, _ := numberIn(filepath.Join(folder, "pids.current"))
			spare = min(spare, most-used)
		}
	}
	return spare
}

func numberIn(path string) (number int, found bool) {
	text, _ := os.ReadFile(path) // It then holds no number.
	number, err := strconv.Atoi(strings.TrimSpace(string(text)))
	return number, err == nil
}
