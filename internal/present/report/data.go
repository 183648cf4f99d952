// Package report is the page that shows a run: a file that works offline, or served live.
// The page's own code is in assets/, and is used as it stands there.
package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/present/record"
)

// Tab is one topology on the page.
type Tab struct {
	Name      string `json:"name"`
	Namespace string `json:"namespace"`
	OnCluster bool   `json:"onCluster"`
	Local     bool   `json:"local,omitempty"`
	// OneOfSeeds counts the seeds of a run of which the sessions, with their verdicts, are only one.
	OneOfSeeds int `json:"oneOfSeeds,omitempty"`
	// Trouble says why the recording is not being kept up, or is not whole.
	Trouble   string         `json:"trouble,omitempty"`
	Sessions  []Session      `json:"sessions"`
	Recording record.Excerpt `json:"recording"`
}

// document is all that the page is given.
type document struct {
	Labs []measuredTab `json:"labs"`
	// Causes gives the words for each cause of loss.
	Causes map[results.Cause]string `json:"causes"`
}

type measuredTab struct {
	Tab
	Measured map[string]measurement `json:"measured"`
}

func documentOf(labs ...Tab) document {
	d := document{Causes: map[results.Cause]string{}}
	for _, lab := range labs {
		d.Labs = append(d.Labs, measuredTab{Tab: lab, Measured: lab.measurements()})
	}
	for _, cause := range results.Causes() {
		d.Causes[cause] = cause.Phrase()
	}
	return d
}

// Gaps says which sessions of a finished lab ran but were not recorded whole, with any Trouble. It is "" if none.
func (l *Tab) Gaps() string {
	const tolerance = 1000 // milliseconds
	var gaps []string
	for _, session := range l.Sessions {
		i := slices.IndexFunc(l.Recording.Runs, func(run record.Run) bool { return run.Name == session.Name })
		switch {
		case session.Results == nil:
		case i < 0:
			gaps = append(gaps, fmt.Sprintf("The session %s was not recorded.", session.Name))
		case !l.Recording.Runs[i].Ended:
			gaps = append(gaps, fmt.Sprintf("The end of the session %s was not recorded.", session.Name))
		case l.Recording.Samples[0].At > l.Recording.Runs[i].Start+tolerance:
			gaps = append(gaps, fmt.Sprintf("The start of the session %s was not recorded.", session.Name))
		}
	}
	if len(gaps) == 0 {
		return ""
	}
	return strings.TrimSpace(strings.Join(append(gaps, l.Trouble), " "))
}
