//go:build !hoplab_sidecar && !hoplab_medium && !hoplab_operator

package hoplab

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/hoplab/hoplab/internal/cli"
	"github.com/hoplab/hoplab/internal/cli/memorycap"
	"github.com/hoplab/hoplab/internal/registry"
)

// play is the command line, and returns its exit status.
func play(protocols registry.Protocols) int {
	collectLess()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the program at once.
	context.AfterFunc(ctx, stop)
	memorycap.Heed(ctx, func(err error) {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(cli.ExitBadInput)
	})
	return cli.Run(ctx, os.Args[1:], cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}, protocols.Added()...)
}

// ballast is never touched, so it takes no memory, but it keeps a small heap from being collected again and again.
var ballast []byte //nolint:unused // It has only to exist.

// collectLess lets a short run end before the first garbage collection, at 32 MB.
func collectLess() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(800)
	runtime.AddCleanup(new([64]byte), func(percent int) {
		ballast = make([]byte, 16<<20)
		debug.SetGCPercent(percent)
	}, usual)
}
