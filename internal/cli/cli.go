// Package cli is the hoplab command. Each subcommand has a file, and a line in newRoot.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/local"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/protocol"
)

// The exit statuses.
const (
	ExitPassed      = 0
	ExitMissed      = 1
	ExitBadInput    = 2
	ExitInterrupted = 130
)

// errMissed ends a command that has already said which expectation was missed.
var errMissed = errors.New("an expectation was missed")

// Streams are a command's standard input, output and error.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// Run runs the command line args, with any protocols added to the built-in ones, and returns its exit status.
func Run(ctx context.Context, args []string, streams Streams, added ...protocol.Definition) int {
	protocols, err := registry.With(added...)
	if err != nil {
		fmt.Fprintln(streams.Err, "error:", err)
		return ExitBadInput
	}
	root := newRoot(protocols)
	root.SetArgs(append([]string{}, args...))
	root.SetIn(interruptible{ctx, streams.In})
	root.SetOut(streams.Out)
	root.SetErr(streams.Err)
	var exit local.Exit
	switch cmd, err := root.ExecuteContextC(context.WithValue(ctx, argumentsKey{}, args)); {
	case err == nil:
		return ExitPassed
	case errors.As(err, &exit):
		return int(exit)
	case errors.Is(err, errMissed):
		return ExitMissed
	case ctx.Err() != nil, cmd.Context() != nil && cmd.Context().Err() != nil: // A local run also ends with its parent.
		fmt.Fprintln(streams.Err, "interrupted")
		return ExitInterrupted
	default:
		newConsole(root).errors(err)
		return ExitBadInput
	}
}

func newRoot(protocols registry.Protocols) *cobra.Command {
	root := &cobra.Command{
		Use:   "hoplab",
		Short: "A lab for multicast over wireless multihop networks",
		Long: `hoplab is a lab for multicast over wireless multihop networks. It runs an experiment's
Kubernetes manifests in virtual time, with no cluster and no root.

Start with:  hoplab init && hoplab run experiment.yaml`,
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	root.AddCommand(
		newCapture(),
		newDissector(),
		newFetch(),
		newImport(),
		newExec(),
		newInit(),
		newRun(protocols),
		newSchema(protocols),
		newSteer(),
		newSweep(protocols),
		newSweepWorker(protocols),
		newValidate(protocols),
		newView(),
	)
	return root
}

// version is the module's, which the go command records.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// interruptible lets Ctrl-C end a command that is waiting for standard input.
type interruptible struct {
	ctx context.Context
	in  io.Reader
}

// rawInput is the standard input itself, to hand to another process.
func rawInput(cmd *cobra.Command) io.Reader {
	if wrapped, ok := cmd.InOrStdin().(interruptible); ok {
		return wrapped.in
	}
	return cmd.InOrStdin()
}

func (r interruptible) Read(p []byte) (int, error) {
	var n int
	buffer, done := make([]byte, min(len(p), 1<<16)), make(chan error, 1)
	go func() {
		var err error
		n, err = r.in.Read(buffer)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, buffer[:n]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}
