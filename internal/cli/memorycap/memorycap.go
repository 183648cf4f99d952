// Package memorycap tells the garbage collector of a cap on the process's memory.
// The collector otherwise lets the heap double, and so kills a run that needs only half of the cap.
package memorycap

import (
	"os"
	"runtime/debug"
	"strconv"
	"strings"
)

// reserved is about how much address space the Go runtime takes before it has any heap.
const reserved = 1300 << 20

// Heed follows `ulimit -v` and a container's limit, unless GOMEMLIMIT is set.
func Heed() {
	container, _ := os.ReadFile("/sys/fs/cgroup/memory.max") // Without the file there is no such limit.
	if limit, capped := softLimit(addressSpace(), string(container)); capped && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit)
	}
}

// softLimit leaves a fifth of the lower cap for what the heap grows by while the collector works.
func softLimit(addressSpace uint64, container string) (limit int64, capped bool) {
	const none = 1 << 50
	room := uint64(none)
	if addressSpace > reserved {
		room = min(room, addressSpace-reserved)
	}
	if bytes, err := strconv.ParseUint(strings.TrimSpace(container), 10, 64); err == nil {
		room = min(room, bytes)
	}
	return int64(room / 5 * 4), room < none
}
