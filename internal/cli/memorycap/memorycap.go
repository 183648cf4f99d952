// Package memorycap keeps the process within a cap on its memory, from `ulimit -v` or a container.
// Left alone, the garbage collector lets the heap double, and the runtime meets the cap with a stack dump.
package memorycap

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
	"time"
)

// reserved is about how much address space the Go runtime takes before it has any heap.
const reserved = 1300 << 20

// The collector aims for one share of the room, and the process gives up at the other.
const aimPercent, giveUpPercent = 75, 92

// Heed calls giveUp, which should end the process, if memory is about to run out. With no cap, or with GOMEMLIMIT set, it does nothing.
func Heed(ctx context.Context, giveUp func(error)) {
	container, _ := os.ReadFile("/sys/fs/cgroup/memory.max") // Without the file there is no such cap.
	if bytes, capped := room(addressSpace(), string(container)); capped && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(bytes / 100 * aimPercent))
		go watch(ctx, bytes/100*giveUpPercent, giveUp)
	}
}

// room is what the lower of the two caps leaves for the heap.
func room(addressSpace uint64, container string) (bytes uint64, capped bool) {
	const none = 1 << 50
	bytes = none
	if addressSpace > reserved {
		bytes = min(bytes, addressSpace-reserved)
	}
	if most, err := strconv.ParseUint(strings.TrimSpace(container), 10, 64); err == nil {
		bytes = min(bytes, most)
	}
	return bytes, bytes < none
}

func watch(ctx context.Context, most uint64, giveUp func(error)) {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	for tick := time.Tick(20 * time.Millisecond); ctx.Err() == nil; <-tick {
		if metrics.Read(samples); samples[0].Value.Uint64()-samples[1].Value.Uint64() > most {
			giveUp(fmt.Errorf("this needs more memory than the limit of %d MiB that the cap on the process leaves it: "+
				"raise the cap, or use fewer terminals, neighbours, sessions or sources", most>>20))
			return
		}
	}
}
