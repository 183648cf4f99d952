package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/present/events"
	"github.com/hoplab/hoplab/internal/present/movement"
	"github.com/hoplab/hoplab/internal/present/outfile"
)

const gzipExtension = ".gz"

// rawFlags write a run's events and its movement.
type rawFlags struct {
	eventsPath, movementPath string
	events, movement         labFiles
}

func (f *rawFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.eventsPath, "events", "", "write each packet sent, delivered, transmitted or lost to this CSV `FILE`, gzipped if it ends in .gz")
	cmd.Flags().StringVar(&f.movementPath, "movement", "", "write the movement that took place, with any that was steered, to this ns-2 `FILE`, which hoplab and ns-3 can replay")
}

// open must be followed by the close of both.
func (f *rawFlags) open(cmd *cobra.Command, claimed *outfile.Set, labs []*experiment.Lab) error {
	onCluster, _ := cmd.Flags().GetBool("cluster")
	withPrograms, _ := cmd.Flags().GetBool("local")
	f.events = labFiles{flag: "--events", kind: events.Kind, newRecorder: func(to io.Writer, lab *experiment.Lab) recorder {
		out := zippedAs(f.eventsPath, to)
		return &eventRecorder{out, events.NewWriter(out, withPrograms, lab.Scenario.Topology.ChannelNames()...)}
	}}
	f.movement = labFiles{flag: "--movement", kind: movement.Kind, newRecorder: func(to io.Writer, run *experiment.Lab) recorder {
		return &movementRecorder{ctx: cmd.Context(), console: newConsole(cmd), out: zippedAs(f.movementPath, to), run: run}
	}}
	open := func(files *labFiles, path string) error {
		switch {
		case !cmd.Flags().Changed(strings.TrimPrefix(files.flag, "--")):
			return nil
		case path == "":
			return fmt.Errorf("%s needs the name of a file to write", files.flag)
		case onCluster && files == &f.movement:
			if err := checkMovementOnCluster(labs); err != nil {
				return err
			}
		case onCluster:
			return fmt.Errorf("%s is for a run on this machine, because a cluster's medium keeps no such record; run the same manifests in virtual time, or with --local", files.flag)
		}
		files.kind = files.kind.OrGzipped()
		files.done = "Wrote %s to %s"
		return files.open(claimed, path, labs)
	}
	return cmp.Or(open(&f.events, f.eventsPath), open(&f.movement, f.movementPath))
}

// zippedAs compresses if the path says so. Closing it leaves the file open.
func zippedAs(path string, to io.Writer) io.WriteCloser {
	if !strings.HasSuffix(path, gzipExtension) {
		return unzipped{to}
	}
	// The standard library's would take longer than the run.
	zipper, _ := gzip.NewWriterLevel(to, gzip.BestSpeed) // The level is valid.
	return zipper
}

type unzipped struct{ io.Writer }

func (unzipped) Close() error { return nil }

type eventRecorder struct {
	out    io.Closer
	writer *events.Writer
}

func (r *eventRecorder) watch(e *virtual.Engine) { r.writer.Watch(e.Medium) }

func (r *eventRecorder) finish() (string, error) {
	rows, err := r.writer.Finish()
	return count(int(rows), "event", "events"), cmp.Or(err, r.out.Close())
}
