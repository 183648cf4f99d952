package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/present/outfile"
)

// recorder writes one run to a file.
type recorder interface {
	// watch comes before any session starts.
	watch(e *virtual.Engine)
	// finish comes once the run has ended, and says what was written, such as "12 frames".
	finish() (what string, err error)
}

// labFiles is what a flag writes of a run on this machine, with a file for each topology: their names and clocks would clash in one.
type labFiles struct {
	flag string
	kind outfile.Kind
	// done is the line for a finished file, given what was written and the path.
	done        string
	newRecorder func(to io.Writer, run *experiment.Lab) recorder

	files []*labFile
}

// labFile is a file for one of a lab's runs. With several seeds there may be several for one path, of which one is kept.
type labFile struct {
	// run and recorder are nil until the file is in use.
	lab, run *experiment.Lab
	recorder recorder
	path     string
	file     *outfile.File
	// err is why there is no file.
	err error
}

// open comes before any lab runs, so that a bad path costs no time. It must be followed by close.
func (l *labFiles) open(claimed *outfile.Set, path string, labs []*experiment.Lab) error {
	if path == "-" {
		return fmt.Errorf("%s: standard output is for the results; name a file", l.flag)
	}
	for _, lab := range labs {
		own := pathOf(path, lab, labs)
		if err := claimed.Claim(l.flag, own, l.kind); err != nil {
			return err
		}
		if err := l.create(lab, own).err; err != nil {
			return fmt.Errorf("%s: %w", l.flag, err)
		}
	}
	return nil
}

func (l *labFiles) create(lab *experiment.Lab, path string) *labFile {
	f := &labFile{lab: lab, path: path}
	f.file, f.err = l.kind.Create(path)
	l.files = append(l.files, f)
	return f
}

// pathOf adds the topology's name to a path, if there are several.
func pathOf(path string, lab *experiment.Lab, labs []*experiment.Lab) string {
	if len(labs) == 1 {
		return path
	}
	name := lab.Topology.Name
	if slices.ContainsFunc(labs, func(other *experiment.Lab) bool { return other != lab && other.Topology.Name == name }) {
		name = lab.Topology.Namespace + "_" + name
	}
	plain := strings.TrimSuffix(path, gzipExtension)
	stem := strings.TrimSuffix(plain, filepath.Ext(plain))
	return stem + "-" + name + path[len(stem):]
}

// observe adds the run's file, if it has one, to the options.
func (l *labFiles) observe(run *experiment.Lab, options virtual.Options) virtual.Options {
	i := slices.IndexFunc(l.files, func(f *labFile) bool { return f.lab == run.Origin() })
	if i < 0 {
		return options
	}
	f := l.files[i]
	if f.run != nil {
		f = l.create(f.lab, f.path)
	}
	f.run = run
	if f.err != nil {
		return options
	}
	f.recorder = l.newRecorder(f.file, run)
	earlier := options.Prepare
	options.Prepare = func(e *virtual.Engine) {
		if earlier != nil {
			earlier(e)
		}
		f.recorder.watch(e)
	}
	return options
}

// keep puts the files of some runs, which have ended, in their places.
func (l *labFiles) keep(c *console, runs []*experiment.Lab) error {
	for _, f := range l.files {
		if !slices.Contains(runs, f.run) {
			continue
		}
		if f.err != nil {
			return fmt.Errorf("%s: %w", l.flag, f.err)
		}
		what, err := f.recorder.finish()
		if err == nil {
			err = f.file.Keep()
		}
		if err != nil {
			return fmt.Errorf("%s %s: %w", l.flag, f.path, err)
		}
		if f.run != f.lab {
			what += fmt.Sprint(" of seed ", f.run.Topology.Spec.Seed)
		}
		c.tick(l.done, what, f.path)
	}
	return nil
}

func (l *labFiles) close() {
	for _, f := range l.files {
		if f.err == nil {
			f.file.Close()
		}
	}
}
