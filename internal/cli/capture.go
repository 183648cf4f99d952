package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/present/capture"
	"github.com/hoplab/hoplab/internal/present/output"
)

type captureCommand struct {
	kube    kube.Flags
	request capture.Request
	path    string
}

func newCapture() *cobra.Command {
	var c captureCommand
	cmd := &cobra.Command{
		Use:   "capture [TOPOLOGY]",
		Short: "Capture the frames of a topology on a cluster, as pcapng",
		Long: `Capture the frames of a RadioTopology on the cluster in the kubeconfig, as pcapng.
TOPOLOGY may be left out if the namespace has only one.
It goes on until --count or --duration is reached, or until Ctrl-C.
If its reader is too slow it drops frames, and says how many; the experiment is not held up.`,
		Example: `  hoplab capture fairground -w air.pcapng --duration 30s
  hoplab capture fairground --terminal walker-3 | wireshark -k -i -`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              c.run,
	}
	c.kube.Register(cmd.Flags())
	cmd.Flags().StringVarP(&c.path, "write", "w", "-", "write to this `FILE`, or with - to standard output")
	cmd.Flags().StringVar(&c.request.Terminal, "terminal", "", "capture just what the Terminal with this `NAME` sends and receives")
	cmd.Flags().Uint64VarP(&c.request.Count, "count", "c", 0, "stop after `N` frames")
	cmd.Flags().DurationVar(&c.request.Duration, "duration", 0, "stop after this `TIME`, such as 30s")
	return cmd
}

func (c *captureCommand) run(cmd *cobra.Command, args []string) error {
	out, keep := cmd.OutOrStdout(), func() error { return nil }
	switch {
	case c.request.Duration < 0:
		return fmt.Errorf("--duration: %v is negative", c.request.Duration)
	case c.path == "":
		return errors.New("--write needs the name of a file, or -")
	case c.path != "-":
		file, err := capture.Kind.Create(c.path)
		if err != nil {
			return fmt.Errorf("--write: %w", err)
		}
		defer file.Close()
		out, keep = file, file.Keep
	case output.StyleOf(out).Terminal:
		return errors.New("a capture is binary: give -w FILE, or pipe it to `wireshark -k -i -`")
	}
	topology, stream, err := c.open(cmd.Context(), args)
	if err != nil {
		return err
	}
	defer stream.Close()
	if err := keep(); err != nil {
		return fmt.Errorf("--write: %w", err)
	}
	console := newConsole(cmd)
	console.tick("Capturing %s; Ctrl-C ends it", topology)
	done := make(chan error, 1)
	go func() { done <- copyCapture(cmd.Context(), console, out, stream) }()
	return awaitCapture(cmd.Context(), done)
}

// awaitCapture lets Ctrl-C end a capture whose reader has stopped reading, since the write cannot be called off.
func awaitCapture(ctx context.Context, done <-chan error) error {
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(2 * time.Second):
		return ctx.Err()
	}
}

func (c *captureCommand) open(ctx context.Context, args []string) (topology string, stream io.ReadCloser, err error) {
	cluster, err := c.kube.Open()
	if err != nil {
		return "", nil, err
	}
	if topology, err = pickTopology(ctx, cluster, args); err != nil {
		return "", nil, err
	}
	asking, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	transport, err := cluster.Medium(asking, cluster.Namespace, topology)
	if err != nil {
		return "", nil, err
	}
	stream, err = capture.Open(ctx, transport, kube.MediumURL, c.request)
	return topology, stream, err
}

// copyCapture takes an interrupt for the ordinary end of a capture.
func copyCapture(ctx context.Context, c *console, out io.Writer, stream io.Reader) error {
	var warned time.Time
	sum, err := capture.Copy(out, stream, func(total uint64) {
		if time.Since(warned) > 5*time.Second {
			warned = time.Now()
			fmt.Fprintf(c.w, "%s the reader is too slow: %d dropped so far\n", c.style.Yellow("warning:"), total)
		}
	})
	summary := fmt.Sprintf("%s, and dropped %d", count(int(sum.Frames), "frame", "frames"), sum.Dropped)
	if err != nil && (ctx.Err() == nil || !errors.Is(err, capture.ErrBroken)) {
		return fmt.Errorf("%w; it had captured %s", err, summary)
	}
	c.tick("Captured %s", summary)
	return nil
}
