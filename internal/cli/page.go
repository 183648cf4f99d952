package cli

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/present/report"
)

// pageFlag is --report. Its methods do nothing unless that was given.
type pageFlag struct {
	path string
	// local says that what record is given follows the wall clock.
	local      bool
	recordings map[*experiment.Lab]*recordedLab
	// labs are those that the page is to show.
	labs []*recordedLab
}

func (f *pageFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "report", "", "write a page that replays and explains the run to this HTML `FILE`")
	cobra.CheckErr(cmd.MarkFlagFilename("report", "html"))
}

// record has the lab's run on the virtual engine recorded and explained.
func (f *pageFlag) record(lab *experiment.Lab, options *virtual.Options) {
	if f.path == "" {
		return
	}
	recorded, others := &recordedLab{namespace: lab.Topology.Namespace, name: lab.Topology.Name, local: f.local}, options.Prepare
	if f.recordings == nil {
		f.recordings = map[*experiment.Lab]*recordedLab{}
	}
	f.recordings[lab] = recorded
	lab.Explain()
	options.Prepare = func(e *virtual.Engine) {
		if others != nil {
			others(e)
		}
		recorded.recording.Attach(e, lab.Scenario)
	}
}

// show picks the recordings that the page is to have.
func (f *pageFlag) show(labs []*experiment.Lab) {
	for _, lab := range labs {
		recorded := f.recordings[lab]
		if recorded != nil {
			f.labs = append(f.labs, recorded)
		}
	}
}

// follow records the labs on a cluster, as soon as each has a medium. stop waits briefly for the last updates.
func (f *pageFlag) follow(ctx context.Context, cluster *kube.Cluster, labs []*experiment.Lab) (stop func()) {
	if f.path == "" {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	for _, lab := range labs {
		f.labs = append(f.labs, followLab(ctx, cluster, lab.Topology.Namespace, lab.Topology.Name))
	}
	return func() {
		defer cancel()
		running := func(l *recordedLab) bool { return l.recording.Running() }
		for end := time.Now().Add(5 * time.Second); ctx.Err() == nil && time.Now().Before(end) && slices.ContainsFunc(f.labs, running); {
			time.Sleep(50 * time.Millisecond)
		}
	}
}

func (f *pageFlag) write(c *console, outcomes []output.Outcome) error {
	if f.path == "" {
		return nil
	}
	labs := make([]report.Tab, len(f.labs))
	for i, recorded := range f.labs {
		labs[i] = recorded.lab(record.Cursor{}, outcomes)
		if labs[i].Trouble = labs[i].Gaps(); labs[i].Trouble != "" {
			c.warnings(problem.Of(fmt.Errorf("--report: %s", labs[i].Trouble)))
		}
	}
	var page bytes.Buffer
	if err := report.Write(&page, labs...); err != nil {
		return err
	}
	if err := os.WriteFile(f.path, page.Bytes(), 0o666); err != nil {
		return fmt.Errorf("--report: %w", err)
	}
	c.tick("Wrote %s; open it in a browser", f.path)
	return nil
}
