package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/present/outfile"
)

// saveFlag is --save-baseline. Its methods do nothing unless that was given.
type saveFlag struct {
	path string
	// places has what spec.baseline said, for each session that had it.
	places map[problem.Object]baseline.Place
}

func (f *saveFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "save-baseline", "", "if the run passes, write or refresh the baseline that spec.baseline names in this `FILE`")
	cmd.MarkFlagsMutuallyExclusive("save-baseline", "baseline")
}

func (f *saveFlag) claim(cmd *cobra.Command, files *outfile.Set) error {
	if f.path == "" && cmd.Flags().Changed("save-baseline") || f.path == "-" {
		return errors.New("--save-baseline needs the name of a file")
	}
	if f.path == "" {
		return nil
	}
	return files.ClaimToEdit("--save-baseline", f.path)
}

// setAside takes the baselines out of the input, since the run is to replace them, and the first has none to read.
func (f *saveFlag) setAside(in *input) error {
	if f.path == "" {
		return nil
	}
	sessions := in.Documents.OfKind(v1alpha1.KindMulticastSession)
	f.places = map[problem.Object]baseline.Place{}
	for _, d := range sessions {
		if d.Get("spec.baseline") == nil {
			continue
		}
		place := baseline.Place{}
		place.ConfigMap, _ = d.Get("spec.baseline.configMap").(string)
		place.Key, _ = d.Get("spec.baseline.key").(string)
		place.Namespace, _ = d.Get("metadata.namespace").(string)
		if place.ConfigMap == "" {
			return in.Documents.Locate(problem.List{{Object: d.Object(), Field: "spec.baseline.configMap", Cause: "is required"}})
		}
		f.places[d.Object()] = place
	}
	return sessions.Unset("spec.baseline")
}

// placeOf allows for the namespace that a cluster gives a session which names none.
func (f *saveFlag) placeOf(session *v1alpha1.MulticastSession) baseline.Place {
	object := resolve.Ref(v1alpha1.KindMulticastSession, session)
	if place, ok := f.places[object]; ok {
		return place
	}
	object.Namespace = "default"
	if place := f.places[object]; place.Namespace == "" {
		return place
	}
	return baseline.Place{}
}

func (f *saveFlag) entries(sessions []*v1alpha1.MulticastSession) (entries []baseline.Entry) {
	for _, session := range sessions {
		place := f.placeOf(session)
		if place.ConfigMap != "" || len(f.places) == 0 {
			entries = append(entries, baseline.Entry{Session: session, Place: place})
		}
	}
	return entries
}

func (f *saveFlag) open(sessions []*v1alpha1.MulticastSession) (*baseline.Store, error) {
	old, err := os.ReadFile(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return baseline.NewStore(f.entries(sessions)), nil
	}
	if err != nil {
		return nil, err
	}
	return baseline.OpenStore(old, f.entries(sessions))
}

// check finds, before a long run, a file that will not do.
func (f *saveFlag) check(in *input, sessions []*v1alpha1.MulticastSession) error {
	if f.path == "" {
		return nil
	}
	if _, err := f.open(sessions); err != nil {
		return fmt.Errorf("--save-baseline %s: %w", f.path, err)
	}
	if _, err := os.Stat(f.path); err == nil {
		return nil
	}
	for _, d := range in.Documents.OfKind(manifest.KindConfigMap) {
		isBaseline := func(e baseline.Entry) bool {
			return e.Place.ConfigMap == d.Object().Name && cmp.Or(e.Session.Namespace, "default") == d.Object().Namespace
		}
		if slices.ContainsFunc(f.entries(sessions), isBaseline) {
			return fmt.Errorf("--save-baseline %s: ConfigMap %s already comes from %s; name the file that holds it", f.path, d.Object().Name, d.File)
		}
	}
	return nil
}

// write takes sessions that have all passed.
func (f *saveFlag) write(c *console, sessions []*v1alpha1.MulticastSession) error {
	if f.path == "" {
		return nil
	}
	store, err := f.open(sessions)
	var text []byte
	if err == nil {
		text, err = store.Refreshed()
	}
	if err == nil {
		err = outfile.Replace(f.path, text)
	}
	if err != nil {
		return fmt.Errorf("--save-baseline %s: %w", f.path, err)
	}
	c.tick("Saved the baseline of %s in %s", count(len(f.entries(sessions)), "session", "sessions"), f.path)
	return nil
}

// refuse says that a run which failed is no baseline.
func (f *saveFlag) refuse(c *console) {
	if f.path != "" {
		c.warnings(problem.List{{File: f.path, Cause: "is left as it was, because only a run that passes is saved as a baseline"}})
	}
}
