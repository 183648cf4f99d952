// Package baseline finds regressions from the saved output of an earlier run.
package baseline

import (
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// Metrics that describe the load, and not how well it was carried, are in neither list.
var (
	higherIsBetter = []results.Metric{"deliveryRatio", "throughputKbps"}
	lowerIsBetter  = []results.Metric{
		"duplicates", "meanDelayMs", "p95DelayMs", "p99DelayMs", "jitterMs", "dataPerDelivered", "controlPerDelivered", "controlBytesPerDataByte", "cellularCost", "cellularLoad",
		"joinLatencyMs", "handoffLatencyMs", "handoffLoss",
	}
)

// Baseline holds the saved figures of sessions.
type Baseline struct {
	file      string
	tolerance float64
	sessions  []saved
}

type saved struct {
	object  problem.Object
	figures map[results.Metric]float64
}

// Load reads the output of `hoplab run -o json`, or of `kubectl get`, in JSON or YAML.
// tolerance is the fraction of a saved figure by which a new one may be worse.
func Load(file string, tolerance float64) (*Baseline, error) {
	data, err := manifest.ReadFile(file)
	if err != nil {
		return nil, err
	}
	documents, err := manifest.Parse(file, data)
	if err != nil {
		return nil, err
	}
	b := &Baseline{file: file, tolerance: tolerance}
	for _, d := range documents.OfKind(v1alpha1.KindMulticastSession) {
		if figures := figuresOf(d); len(figures) > 0 {
			b.sessions = append(b.sessions, saved{d.Object(), figures})
		}
	}
	if len(b.sessions) == 0 {
		return nil, problem.Problem{File: file, Cause: "has no MulticastSession with results; save a baseline with `hoplab run PATH -o json`"}
	}
	return b, nil
}

// figuresOf leaves out a metric that the file lacks, so that one from an older version still serves.
func figuresOf(d *manifest.Document) map[results.Metric]float64 {
	figures := map[results.Metric]float64{}
	for _, metric := range results.Metrics() {
		value, ok, _ := unstructured.NestedNumberAsFloat64(d.Content, "status", "results", string(metric))
		if ok && d.Get("status.results.unmeasured."+string(metric)) == nil {
			figures[metric] = value
		}
	}
	for _, metric := range results.Breakdowns() {
		family, name, _ := strings.Cut(string(metric), ".")
		// A run that counts a family leaves out some of its zeros.
		if d.Get("status.results."+family) != nil {
			figures[metric], _, _ = unstructured.NestedNumberAsFloat64(d.Content, "status", "results", family, name)
		}
	}
	if delivered, ok := figures["delivered"]; ok && delivered == 0 {
		for metric := range figures {
			if metric != results.BestDeliveryRatio && !metric.IsBreakdown() && verdict.Undefined(metric, &results.Results{}) {
				delete(figures, metric)
			}
		}
	}
	return figures
}

// find matches by namespace and name or else, since a cluster may use another namespace, by a name that is unique.
func (b *Baseline) find(session *v1alpha1.MulticastSession) *saved {
	var named []*saved
	for i, s := range b.sessions {
		if s.object == resolve.Ref(v1alpha1.KindMulticastSession, session) {
			return &b.sessions[i]
		}
		if s.object.Name == session.Name {
			named = append(named, &b.sessions[i])
		}
	}
	if len(named) != 1 {
		return nil
	}
	return named[0]
}

// Match warns of each session that is on one side only. It fails if none is on both, as then nothing would be checked.
func (b *Baseline) Match(sessions []*v1alpha1.MulticastSession) (warnings problem.List, err error) {
	matched := map[problem.Object]bool{}
	for _, session := range sessions {
		if s := b.find(session); s != nil {
			matched[s.object] = true
		} else {
			warnings = append(warnings, problem.Problem{File: b.file, Object: resolve.Ref(v1alpha1.KindMulticastSession, session), Cause: "is not in the baseline"})
		}
	}
	if len(matched) == 0 {
		return nil, warnings.Err()
	}
	for _, s := range b.sessions {
		if !matched[s.object] {
			warnings = append(warnings, problem.Problem{File: b.file, Object: s.object, Cause: "is in the baseline, but not in this run"})
		}
	}
	return warnings, nil
}

// Comparison sets one figure beside its saved value.
type Comparison struct {
	Metric       results.Metric
	Saved, Value float64
	Tolerance    float64
	// Unmeasured says why the figure has no value now.
	Unmeasured string
}

// Regressed reports whether the figure is worse by more than the tolerance.
func (c Comparison) Regressed() bool {
	worse := c.Value - c.Saved
	if slices.Contains(higherIsBetter, c.Metric) {
		worse = -worse
	}
	return worse > c.Tolerance*c.Saved || c.Unmeasured != ""
}

func (c Comparison) String() string {
	if c.Unmeasured != "" {
		return fmt.Sprintf("%s has no value because %s, against %s in the baseline", c.Metric, c.Unmeasured, verdict.Figure(c.Saved))
	}
	return fmt.Sprintf("%s is %s, against %s in the baseline, with a tolerance of %s%%",
		c.Metric, verdict.Figure(c.Value), verdict.Figure(c.Saved), verdict.Figure(100*c.Tolerance))
}

// Compare sets a session's figures beside the saved ones. With no baseline, it gives nothing.
func (b *Baseline) Compare(session *v1alpha1.MulticastSession) []Comparison {
	if b == nil || session.Status.Results == nil {
		return nil
	}
	s := b.find(session)
	if s == nil {
		return nil
	}
	var comparisons []Comparison
	for _, metric := range slices.Concat(higherIsBetter, lowerIsBetter, verdict.Breakdowns(session.Spec.Expect)) {
		value, _ := session.Status.Results.Value(metric)
		// Older results hold 0 for a figure that had no value.
		was, ok := s.figures[metric]
		if why := session.Status.Results.Unmeasured[metric]; ok && (why != "" && was > 0 || !verdict.Undefined(metric, session.Status.Results)) {
			comparisons = append(comparisons, Comparison{Metric: metric, Saved: was, Value: value, Tolerance: b.tolerance, Unmeasured: why})
		}
	}
	return comparisons
}
