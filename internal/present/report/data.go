// Package report is the page that shows a run: a file that works offline, or served live.
// The page's own code is in assets/, and is used as it stands there.
package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/present/record"
)

// Tab is one topology on the page.
type Tab struct {
	Name      string `json:"name"`
	Namespace string `json:"namespace"`
	OnCluster bool   `json:"onCluster"`
	Local     bool   `json:"local,omitempty"`
	// Trouble says why the recording is not being kept up, or is not whole.
	Trouble   string         `json:"trouble,omitempty"`
	Sessions  []Session      `json:"sessions"`
	Recording record.Excerpt `json:"recording"`
}

// Session is what a MulticastSession's status says, with its verdict.
type Session struct {
	Name     string           `json:"name"`
	Protocol string           `json:"protocol"`
	Phase    v1alpha1.Phase   `json:"phase"`
	Messages []string         `json:"messages"`
	Checks   []Check          `json:"checks"`
	Results  *results.Results `json:"results"`
}

// Check is one expectation.
type Check struct {
	Metric results.Metric `json:"metric"`
	Value  string         `json:"value"`
	Bounds string         `json:"bounds"`
	Met    bool           `json:"met"`
}

// SessionsOf picks the outcomes of the sessions on a topology.
func SessionsOf(namespace, topology string, outcomes []output.Outcome) []Session {
	sessions := []Session{}
	for _, o := range outcomes {
		if o.Session.Namespace == namespace && o.Session.Spec.Topology == topology {
			sessions = append(sessions, sessionOf(o))
		}
	}
	return sessions
}

func sessionOf(o output.Outcome) Session {
	s := Session{
		Name: o.Session.Name, Protocol: o.Session.Spec.Protocol, Phase: o.Session.Status.Phase,
		Messages: []string{o.Message()}, Checks: []Check{}, Results: o.Session.Status.Results,
	}
	if failures := o.Failures(); s.Phase.Finished() && len(failures) > 0 { // A regression fails one that met its expectations.
		s.Phase, s.Messages = v1alpha1.PhaseFailed, failures
	}
	for _, c := range o.Checks {
		check := Check{Metric: c.Metric, Value: verdict.Figure(c.Value), Bounds: c.Bounds(), Met: c.Met()}
		if c.Undefined {
			check.Value = "none"
		}
		s.Checks = append(s.Checks, check)
	}
	return s
}

// document is all that the page is given.
type document struct {
	Labs []Tab `json:"labs"`
	// Causes gives the words for each cause of loss.
	Causes map[results.Cause]string `json:"causes"`
}

func documentOf(labs ...Tab) document {
	d := document{Labs: labs, Causes: map[results.Cause]string{}}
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
