package conclude_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/timing"
	"github.com/hoplab/hoplab/internal/engine/conclude"
	"github.com/hoplab/hoplab/internal/engine/life"
)

func TestWhatDecidesARun(t *testing.T) {
	crash := []v1alpha1.Crash{{Terminal: "a", Container: "app", ExitCode: 1}}
	met := []v1alpha1.Expectation{{Metric: "packetsSent", Max: new(0.0)}}
	missed := []v1alpha1.Expectation{{Metric: "packetsSent", Min: new(1.0)}}
	disturbed := func(kind life.DisturbanceKind) life.Progress {
		return life.Progress{Disturbances: []life.Disturbance{{Kind: kind, Terminal: "a"}}, DisturbanceCount: 1}
	}
	for name, c := range map[string]struct {
		progress life.Progress
		crashes  []v1alpha1.Crash
		expect   []v1alpha1.Expectation
		reason   string
		spoiled  bool
	}{
		"nothing to judge":              {reason: v1alpha1.ReasonExpectationsMet},
		"only a crash":                  {crashes: crash, reason: v1alpha1.ReasonCrashed},
		"a crash and a bound":           {crashes: crash, expect: met, reason: v1alpha1.ReasonExpectationsMet},
		"a bound on crashes":            {crashes: crash, expect: []v1alpha1.Expectation{{Metric: results.Crashes, Max: new(0.0)}}, reason: v1alpha1.ReasonExpectationMissed},
		"overload":                      {progress: life.Progress{Timing: timing.Timing{Overloaded: true}}, expect: met, reason: v1alpha1.ReasonOverloaded},
		"cut short":                     {progress: life.Progress{Interrupted: true, Elapsed: time.Second}, expect: met, reason: v1alpha1.ReasonInterrupted, spoiled: true},
		"a terminal away":               {progress: disturbed(life.TerminalDetached), expect: met, reason: v1alpha1.ReasonDisturbed, spoiled: true},
		"the operator away":             {progress: disturbed(life.OperatorAway), expect: met, reason: v1alpha1.ReasonExpectationsMet},
		"the operator away, and a miss": {progress: disturbed(life.OperatorAway), expect: missed, reason: v1alpha1.ReasonDisturbed, spoiled: true},
	} {
		session := &v1alpha1.MulticastSession{Spec: v1alpha1.MulticastSessionSpec{Expect: c.expect}}
		session.Status.Run = &v1alpha1.CurrentRun{}
		conclude.Record(&session.Status, &c.progress, c.crashes, nil)
		if got := conclude.Verdict(session, &c.progress, 0); got.Reason != c.reason || conclude.Spoiled(got) != c.spoiled {
			t.Errorf("%s: %+v", name, got)
		}
		if session.Status.Partial != strings.HasPrefix(name, "cut") {
			t.Errorf("%s: partial is %v", name, session.Status.Partial)
		}
	}
}

func TestCrashesAreCountedBeyondThoseThatAreListed(t *testing.T) {
	var crashes []v1alpha1.Crash
	for i := range 30 {
		crashes = append(crashes, v1alpha1.Crash{Terminal: fmt.Sprint("t", i), Container: "app", Times: 1})
	}
	status := &v1alpha1.MulticastSessionStatus{Run: &v1alpha1.CurrentRun{}}
	progress := &life.Progress{Programs: true}
	conclude.Record(status, progress, crashes, nil)

	// A pod has forgotten the first, and the second has crashed twice more.
	crashes[1].Times = 3
	news := conclude.Record(status, progress, crashes[1:], nil)
	if len(news) > 0 || len(status.Crashes) != v1alpha1.MaxCrashes || *status.Results.Crashes != 32 {
		t.Errorf("%d crashes, of which %d are listed and %d new", *status.Results.Crashes, len(status.Crashes), len(news))
	}
}
