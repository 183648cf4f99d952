package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/present/capture"
	"github.com/hoplab/hoplab/internal/present/outfile"
)

// pcapFlags capture a run, with a file for each topology: their addresses and clocks would clash in one.
type pcapFlags struct {
	path, terminal string
	captures       []*labCapture
}

// labCapture is a file for one of a lab's runs. With several seeds there may be several for one path, of which one is kept.
type labCapture struct {
	// run is nil until the file is in use.
	lab, run *experiment.Lab
	path     string
	file     *capture.File
	writer   *capture.Writer
	// err is why there is no file.
	err error
}

func (p *pcapFlags) create(lab *experiment.Lab, path string) *labCapture {
	c := &labCapture{lab: lab, path: path}
	c.file, c.err = capture.Create(path)
	if c.err == nil {
		c.writer = capture.NewWriter(c.file, lab.Topology.Name, p.terminal)
	}
	p.captures = append(p.captures, c)
	return c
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
	case p.path == "-":
		return errors.New("--pcap: standard output is for the results; name a file")
	}
	if p.terminal != "" {
		labs = slices.DeleteFunc(slices.Clone(labs), func(lab *experiment.Lab) bool { return !capture.Has(&lab.Scenario.Topology, p.terminal) })
		if len(labs) == 0 {
			return fmt.Errorf("--pcap-terminal: no Terminal is named %q; those of a fleet are FLEET-0, FLEET-1 and so on", p.terminal)
		}
	}
	for _, lab := range labs {
		path := p.pathOf(lab, labs)
		if err := files.Claim("--pcap", path, capture.Kind); err != nil {
			return err
		}
		if err := p.create(lab, path).err; err != nil {
			return fmt.Errorf("--pcap: %w", err)
		}
	}
	return nil
}

func (p *pcapFlags) pathOf(lab *experiment.Lab, labs []*experiment.Lab) string {
	if len(labs) == 1 {
		return p.path
	}
	name, extension := lab.Topology.Name, filepath.Ext(p.path)
	if slices.ContainsFunc(labs, func(other *experiment.Lab) bool { return other != lab && other.Topology.Name == name }) {
		name = lab.Topology.Namespace + "_" + name
	}
	return strings.TrimSuffix(p.path, extension) + "-" + name + extension
}

// observe adds the lab's capture, if it has one, to the options.
func (p *pcapFlags) observe(lab *experiment.Lab, options virtual.Options) virtual.Options {
	i := slices.IndexFunc(p.captures, func(c *labCapture) bool { return c.lab == lab.Origin() })
	if i < 0 {
		return options
	}
	c := p.captures[i]
	if c.run != nil {
		c = p.create(c.lab, c.path)
	}
	c.run = lab
	if c.err != nil {
		return options
	}
	earlier := options.Prepare
	options.Prepare = func(e *virtual.Engine) {
		if earlier != nil {
			earlier(e)
		}
		e.Medium.Observe(c.writer.Observer(e.Medium, &e.Queue))
	}
	return options
}

// keep puts the files of some runs, which have ended, in their places.
func (p *pcapFlags) keep(console *console, runs []*experiment.Lab) error {
	for _, c := range p.captures {
		if !slices.Contains(runs, c.run) {
			continue
		}
		if c.err != nil {
			return fmt.Errorf("--pcap: %w", c.err)
		}
		sum, err := c.writer.Finish()
		if err == nil {
			err = c.file.Keep()
		}
		if err != nil {
			return fmt.Errorf("--pcap %s: %w", c.path, err)
		}
		what := count(int(sum.Frames), "frame", "frames")
		if c.run != c.lab {
			what += fmt.Sprint(" of seed ", c.run.Topology.Spec.Seed)
		}
		console.tick("Captured %s in %s", what, c.path)
	}
	return nil
}

func (p *pcapFlags) close() {
	for _, c := range p.captures {
		if c.err == nil {
			c.file.Close()
		}
	}
}
