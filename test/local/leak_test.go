//go:build linux

package local

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"
)

// exitLeaked is an exit status that hoplab never has.
const exitLeaked = 99

// unlessLeaked gives the exit status of a command line that has returned, if every goroutine of the engines has ended too.
// So each run of each test looks for leaks.
func unlessLeaked(status int) int {
	if os.Args[1] == "exec" { // It cannot stop reading its console.
		return status
	}
	deadline := time.Now().Add(30 * time.Second)
	for left := engineGoroutines(); left != ""; left = engineGoroutines() {
		if time.Now().After(deadline) {
			fmt.Fprintf(os.Stderr, "these goroutines outlived the run:\n%s", left)
			return exitLeaked
		}
		time.Sleep(20 * time.Millisecond)
	}
	return status
}

// engineGoroutines leaves out the one that watches the parent process for as long as this one lives.
func engineGoroutines() (stacks string) {
	all := make([]byte, 4<<20)
	for stack := range strings.SplitSeq(string(all[:runtime.Stack(all, true)]), "\n\n") {
		if strings.Contains(stack, "hoplab/internal/engine/") && !strings.Contains(stack, "local.settleIn") {
			stacks += stack + "\n\n"
		}
	}
	return stacks
}
