//go:build !hoplab_sidecar && !hoplab_medium && !hoplab_operator

package role

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/hoplab/hoplab/internal/cli"
	"github.com/hoplab/hoplab/internal/cli/memorycap"
	"github.com/hoplab/hoplab/internal/registry"
)

// Play is the command line, and returns its exit status.
func Play(protocols registry.Protocols) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the program at once.
	context.AfterFunc(ctx, stop)
	memorycap.PutOffFirstCollection()
	memorycap.Heed(ctx, func(err error) {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(cli.ExitBadInput)
	})
	return cli.Run(ctx, os.Args[1:], cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}, protocols.Added()...)
}
