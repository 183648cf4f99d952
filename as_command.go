//go:build !hoplab_sidecar && !hoplab_medium && !hoplab_operator

package hoplab

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/hoplab/hoplab/internal/cli"
	"github.com/hoplab/hoplab/internal/registry"
)

// play is the command line, and returns its exit status.
func play(protocols registry.Protocols) int {
	// Never touched, this takes no memory, but it spares a short run several collections of a tiny heap.
	ballast := make([]byte, 16<<20)
	defer runtime.KeepAlive(ballast)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the program at once.
	context.AfterFunc(ctx, stop)
	return cli.Run(ctx, os.Args[1:], cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}, protocols.Added()...)
}
