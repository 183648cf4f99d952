package baseline_test

import (
	"fmt"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// checked is a session with only a check, which has given these numbers.
func checked(name string, numbers results.Numbers) *v1alpha1.MulticastSession {
	session := &v1alpha1.MulticastSession{}
	session.Name = name
	session.Spec.Baseline = &v1alpha1.Baseline{ConfigMap: "accepted"}
	session.Spec.Checks = []v1alpha1.Check{{Name: "link", Metrics: []v1alpha1.CheckMetric{
		{Name: "mbps", Better: v1alpha1.Higher}, {Name: "dBm", Better: v1alpha1.Higher}, {Name: "loss", Better: v1alpha1.Lower}, {Name: "port"},
	}}}
	session.Status.Results = &results.Results{ChecksOnly: true, Crashes: new(int64(0)), Checks: map[string]results.Numbers{"link": numbers}}
	return session
}

func judge(session *v1alpha1.MulticastSession, saved string) string {
	b, err := baseline.Of(session, func(string) *corev1.ConfigMap { return &corev1.ConfigMap{Data: map[string]string{"any": saved}} })
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(b.Judge(session, verdict.Ending{Reason: v1alpha1.ReasonExpectationsMet, Message: "met"}))
}

func TestAChecksNumberIsComparedInItsOwnDirection(t *testing.T) {
	const brief = "talk: {checks.link.mbps: 10, checks.link.dBm: -60, checks.link.loss: 0}"
	const whole = `{"kind": "List", "items": [{"kind": "MulticastSession", "metadata": {"name": "talk"}, "status": {"results":
		{"checksOnly": true, "checks": {"link": {"mbps": 10, "dBm": -60, "loss": 0, "port": 1}}}}}]}`
	for want, numbers := range map[string]results.Numbers{
		"{ExpectationsMet met, and no regression from the baseline}": {"mbps": 9.5, "dBm": -63, "loss": 0, "port": 9},
		"{Regressed regression: checks.link.mbps is 9.4, against 10": {"mbps": 9.4, "dBm": -10, "loss": 0},
		"{Regressed regression: checks.link.dBm is -64":              {"mbps": 99, "dBm": -64, "loss": 0},
		"{Regressed regression: checks.link.loss is 0.1":             {"mbps": 10, "dBm": -60, "loss": 0.1},
		"{Regressed regression: checks.link.loss has no value":       {"mbps": 10, "dBm": -60},
	} {
		for _, saved := range []string{brief, whole} {
			if got := judge(checked("talk", numbers), saved); !strings.HasPrefix(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	}
}

func TestABaselineThatCannotServeSaysSo(t *testing.T) {
	for saved, want := range map[string]string{
		"talk: {crashes: 0}":                  "{Regressed nothing could be compared",
		"talk: {checks.gone.mbps: 1}":         "{Regressed regression: checks.gone.mbps has no value because no check has it any more",
		"talk: {deliveryRatio: 1}":            "{Regressed regression: deliveryRatio has no value",
		"talk: {checks.link.mbps: 1}":         "the baseline has no figure for checks.link.dBm, checks.link.loss",
		"other: {checks.link.mbps: 1}":        "has no results of this session",
		"":                                    "has no results of this session",
		"talk: {deliveryratio: 1}":            "deliveryratio of session talk is not a metric",
		"talk: {checks.link.mbps: }":          "has no number",
		"talk: {checks.link.mbps: fast}":      "is not saved results",
		"$node_(0) set X_ 1":                  "is not saved results",
		"talk:\n  duplicates: 1\n<<<<<<< x\n": "is not saved results",
	} {
		if got := judge(checked("talk", results.Numbers{"mbps": 1}), saved); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", saved, got, want)
		}
	}
}

func TestASessionThatKustomizeRenamedFindsItsFigures(t *testing.T) {
	got := judge(checked("ci-small-talk", results.Numbers{"mbps": 1}), "talk: {checks.link.mbps: 1}\nsmall-talk: {checks.link.mbps: 2}")
	if !strings.Contains(got, "against 2") || !strings.Contains(got, "(saved for session small-talk)") {
		t.Error(got)
	}
}

func TestRefreshingChangesOnlyTheSessionsOwnFigures(t *testing.T) {
	const lab = "# The lab\nkind:   RadioTopology\n---\nkind: ConfigMap\nmetadata:\n  name: accepted # reviewed\n  labels: {team: mesh}\n" +
		"data:\n  notes: keep\n  figures: |\n    other:\n      duplicates: 3\n    talk:\n      checks.link.mbps: 1\n---\nkind:   Terminal\n"
	const brief = "other:\n  duplicates: 3\ntalk:\n  checks.link.mbps: 1\n"
	session := checked("talk", results.Numbers{"mbps": 2.5, "port": 7})
	session.Status.Results.Crashes = nil
	numbers := session.Spec.Checks[0].Metrics
	session.Spec.Checks[0].Metrics = []v1alpha1.CheckMetric{numbers[0], numbers[3]}
	refreshed := func(old string, place baseline.Place) string {
		store, err := baseline.OpenStore([]byte(old), []baseline.Entry{{Session: session, Place: place}})
		if err != nil {
			return err.Error()
		}
		text, err := store.Refreshed()
		if err != nil {
			return err.Error()
		}
		return string(text)
	}
	for _, old := range []string{lab, brief} {
		for _, name := range []string{"accepted", "ci-accepted"} {
			got := refreshed(old, baseline.Place{ConfigMap: name, Key: "figures"})
			if got != strings.Replace(old, "mbps: 1", "mbps: 2.5", 1) {
				t.Errorf("got:\n%s", got)
			}
		}
	}
	for want, place := range map[string]baseline.Place{
		"something other than saved results": {ConfigMap: "accepted", Key: "notes"},
		"it has several keys":                {ConfigMap: "accepted"},
		"has no ConfigMap absent":            {ConfigMap: "absent"},
		"no session has spec.baseline":       {},
	} {
		if got := refreshed(lab, place); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	session.Spec.Checks[0].Metrics = numbers
	if got := refreshed(brief, baseline.Place{}); !strings.Contains(got, "checks.link.dBm of session talk has no value") {
		t.Errorf("a number that was not found was left out of the baseline: %s", got)
	}
}

func TestARunThatTheLabSpoiledIsNoBaseline(t *testing.T) {
	const overloaded = `{"kind": "MulticastSession", "metadata": {"name": "talk"}, "status": {
		"conditions": [{"type": "Ready", "reason": "Overloaded"}], "results": {"checks": {"link": {"mbps": 0.1}}}}}`
	if got := judge(checked("talk", results.Numbers{"mbps": 1}), overloaded); !strings.Contains(got, "ended as Overloaded") {
		t.Error(got)
	}
}

func TestAFileNamesTheNumbersThatItLacks(t *testing.T) {
	file, err := baseline.Read("saved", []byte("talk: {checks.link.mbps: 1, checks.link.dBm: 1}"), 0)
	if err != nil {
		t.Fatal(err)
	}
	if got := file.Lacking(checked("talk", nil)); got != "; the baseline has no figure for checks.link.loss" {
		t.Error(got)
	}
}
