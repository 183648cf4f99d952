package report

import (
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// measurement is a session's results, with a list of their metrics so that the page needs to know none by name.
type measurement struct {
	Results *results.Results `json:"results"`
	Metrics []metric         `json:"metrics"`
}

// metric has a value, or says why not. One that has both is a mean that leaves something out.
type metric struct {
	Name  results.Metric `json:"name"`
	Value *float64       `json:"value,omitempty"`
	Why   string         `json:"why,omitempty"`
}

// measurements are by the session's name. The status is what was judged, but until then the recording is fresher.
func (l *Tab) measurements() map[string]measurement {
	latest := map[string]*results.Results{}
	for i := range l.Recording.Runs {
		run := &l.Recording.Runs[i]
		latest[run.Name] = &run.Results
	}
	for _, session := range l.Sessions {
		if session.Protocol == "" { // The recording has only the figures of multicast.
			delete(latest, session.Name)
		}
		if session.Results != nil && (session.Phase.Finished() || latest[session.Name] == nil) {
			latest[session.Name] = session.Results
		}
	}
	measurements := map[string]measurement{}
	for name, measured := range latest {
		measurements[name] = measurement{Results: measured, Metrics: metricsOf(measured)}
	}
	return measurements
}

func metricsOf(measured *results.Results) []metric {
	metrics := []metric{}
	for _, name := range measured.Metrics() {
		m := metric{Name: name, Why: verdict.WhyUndefined(name, measured)}
		value, partial := verdict.Partial(name, measured)
		if m.Why == "" || partial {
			m.Value = &value
		}
		metrics = append(metrics, m)
	}
	return metrics
}
