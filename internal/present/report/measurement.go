package report

import (
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// measurement lists a session's metrics, so that the page needs to know none by name.
type measurement struct {
	// Recorded says that they are of the recording's results, and not of the status's.
	Recorded bool     `json:"recorded,omitempty"`
	Metrics  []metric `json:"metrics"`
}

// metric has a value, or says why not. One that has both is a mean that leaves something out.
type metric struct {
	Name  results.Metric `json:"name"`
	Value *float64       `json:"value,omitempty"`
	CI95  *float64       `json:"ci95,omitempty"`
	Why   string         `json:"why,omitempty"`
}

// measurements are by the session's name. The status is what was judged, but until then the recording is fresher.
func (l *Tab) measurements() map[string]measurement {
	measurements := map[string]measurement{}
	for i := range l.Recording.Runs {
		run := &l.Recording.Runs[i]
		measurements[run.Name] = measurement{Recorded: true, Metrics: metricsOf(&run.Results)}
	}
	for _, session := range l.Sessions {
		if session.Protocol == "" { // The recording has none of the checks' numbers.
			delete(measurements, session.Name)
		}
		if session.Results != nil && (session.Phase.Finished() || !measurements[session.Name].Recorded) {
			measurements[session.Name] = measurement{Metrics: metricsOf(session.Results)}
		}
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
			m.CI95 = measured.Estimates[name].CI95
		}
		metrics = append(metrics, m)
	}
	return metrics
}
