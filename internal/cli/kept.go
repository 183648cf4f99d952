package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/capture"
	"github.com/hoplab/hoplab/internal/present/outfile"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/present/record"
	"github.com/hoplab/hoplab/internal/present/report"
)

// keptRun turns what a cluster kept of a run, or of its worst seed, into files.
type keptRun struct{ *v1alpha1.Evidence }

// seed is "" unless the topology has several.
func (k keptRun) seed() string {
	seed, err := strconv.ParseInt(k.Annotations[v1alpha1.SeedAnnotation], 10, 64)
	if err != nil {
		return ""
	}
	return strconv.FormatInt(seed, 10)
}

func (k keptRun) title() string {
	if k.seed() != "" {
		return fmt.Sprintf("seed %s of run %d", k.seed(), k.Run)
	}
	return fmt.Sprintf("run %d", k.Run)
}

func (k keptRun) warnOfGaps(c *console) {
	for _, gap := range k.Missing {
		c.warnings(problem.Of(fmt.Errorf("%s lacks %s", k.title(), output.Plain(gap))))
	}
}

// write goes on past a part that it cannot write, since the others are of use without it.
func (k keptRun) write(c *console, folder, session string) error {
	stem := fmt.Sprintf("%s-%d", session, k.Run)
	if k.seed() != "" {
		stem += "-seed-" + k.seed()
	}
	var problems problem.List
	for _, part := range []struct {
		extension string
		kind      outfile.Kind
		packed    []byte
		open      func([]byte) ([]byte, error)
	}{
		{".html", outfile.Page, k.Data.Session, k.page},
		{".pcapng", capture.Kind, k.Data.Capture, evidence.Open},
	} {
		if len(part.packed) == 0 {
			continue
		}
		path := filepath.Join(folder, stem+part.extension)
		content, err := part.open(part.packed)
		err = errors.Join(err, part.kind.Check(path))
		if err == nil {
			err = os.WriteFile(path, content, 0o666)
		}
		if err != nil {
			problems.Add(fmt.Errorf("%s: %w", path, err))
			continue
		}
		c.tick("Wrote %s", path)
	}
	logs, err := k.writeLogs(folder, stem+".")
	problems.Add(err)
	if len(logs) > 0 {
		c.tick("Wrote %s as %s", count(len(logs), "log", "logs"), filepath.Join(folder, stem+".*.log"))
	}
	return problems.Err()
}

// page is made here and not on the cluster, so all its code is this program's.
func (k keptRun) page(packedSession []byte) ([]byte, error) {
	session, err := openJSON[v1alpha1.MulticastSession](packedSession)
	if err != nil {
		return nil, err
	}
	tab := report.Tab{Namespace: session.Namespace, Name: session.Spec.Topology, OnCluster: true}
	tab.Sessions = report.SessionsOf(tab.Namespace, tab.Name, output.Outcomes([]*v1alpha1.MulticastSession{&session}, nil))
	if k.seed() != "" { // The figures are one seed's, and the verdict is that of them all.
		shown := &tab.Sessions[0]
		shown.Messages = []string{k.Message, "this page shows only seed " + k.seed()}
		shown.Phase = v1alpha1.PhaseFailed
		if (verdict.Ending{Reason: k.Reason}).Passed() {
			shown.Phase = v1alpha1.PhasePassed
		}
	}
	if len(k.Data.Recording) > 0 {
		tab.Recording, err = openJSON[record.Excerpt](k.Data.Recording)
		if err != nil {
			return nil, err
		}
	}
	tab.Trouble = tab.Gaps()
	var page bytes.Buffer
	err = report.Write(&page, tab)
	return page.Bytes(), err
}

func openJSON[T any](packed []byte) (value T, err error) {
	text, err := evidence.Open(packed)
	if err == nil {
		err = json.Unmarshal(text, &value)
	}
	return value, err
}

// writeLogs gives the paths that it has written.
func (k keptRun) writeLogs(folder, prefix string) (paths []string, err error) {
	programs, programsErr := evidence.OpenLogs(k.Data.ProgramLogs)
	checks, checksErr := evidence.OpenLogs(k.Data.CheckLogs)
	for _, log := range append(programs, checks...) {
		path := filepath.Join(folder, prefix+log.Name)
		if err := os.WriteFile(path, log.Text, 0o666); err != nil {
			return paths, err
		}
		paths = append(paths, path)
	}
	if err := errors.Join(programsErr, checksErr); err != nil {
		return paths, fmt.Errorf("the logs of %s: %w", k.title(), err)
	}
	return paths, nil
}
