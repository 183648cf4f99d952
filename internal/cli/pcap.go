package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/present/capture"
	"github.com/hoplab/hoplab/internal/present/outfile"
)

// pcapFlags capture a run.
type pcapFlags struct {
	path, terminal string
	labFiles
}

func (p *pcapFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&p.path, "pcap", "", "capture every frame to this pcapng `FILE`")
	cmd.Flags().StringVar(&p.terminal, "pcap-terminal", "", "with --pcap, capture just what the Terminal with this `NAME` sends and receives")
}

// open comes before any lab runs, so that a bad path costs no time. It must be followed by close.
func (p *pcapFlags) open(cmd *cobra.Command, files *outfile.Set, labs []*experiment.Lab) error {
	switch {
	case p.path == "" && (p.terminal != "" || cmd.Flags().Changed("pcap")):
		return errors.New("--pcap needs the name of a file to capture to")
	case p.path == "":
		return nil
	}
	if p.terminal != "" {
		labs = slices.DeleteFunc(slices.Clone(labs), func(lab *experiment.Lab) bool { return !capture.Has(&lab.Scenario.Topology, p.terminal) })
		if len(labs) == 0 {
			return fmt.Errorf("--pcap-terminal: no Terminal is named %q; those of a fleet are FLEET-0, FLEET-1 and so on", p.terminal)
		}
	}
	p.labFiles = labFiles{flag: "--pcap", kind: capture.Kind, done: "Captured %s in %s", newRecorder: func(to io.Writer, run *experiment.Lab) recorder {
		return pcapRecorder{capture.NewWriter(to, run.Topology.Name, p.terminal)}
	}}
	return p.labFiles.open(files, p.path, labs)
}

type pcapRecorder struct{ writer *capture.Writer }

func (r pcapRecorder) watch(e *virtual.Engine) {
	e.Medium.Observe(r.writer.Observer(e.Medium, &e.Queue))
}

func (r pcapRecorder) finish() (string, error) {
	sum, err := r.writer.Finish()
	return count(int(sum.Frames), "frame", "frames"), err
}
