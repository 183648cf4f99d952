package controllers

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"k8s.io/apimachinery/pkg/api/meta"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/metrics"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

const metricPrefix = "hoplab_operator_"

func counter(name, help string, labels ...string) *prometheus.CounterVec {
	return promauto.With(metrics.Registry).NewCounterVec(prometheus.CounterOpts{Name: metricPrefix + name, Help: help}, labels)
}

func gauge(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(metricPrefix+name, help, labels, nil)
}

var (
	runsEnded         = counter("runs_total", "Runs that have ended.", "reason")
	cellularDecisions = counter("cellular_decisions_total", "Plans that the cellular networks have made.").WithLabelValues()
	podReplacements   = counter("pod_replacements_total", "Pods deleted so as to be made again.", "reason")
	statusWrites      = counter("status_writes_total", "Writes of an object's status.", "kind")

	leading = gauge("leading", "1 on the operator that is at work, and 0 on one that stands by.")

	// Prometheus gives each sample the namespace of the pod that it came from, so the lab's needs another name.
	mediumConnected = gauge("medium_connected", "1 while the operator can reach a topology's medium.", "lab_namespace", "topology")
	sessionPhase    = gauge("session_phase", "1 for the phase that a session is in.", "lab_namespace", "session", "phase")
	sessionStalled  = gauge("session_stalled", "1, with the cause, while a session is Stalled.", "lab_namespace", "session", "reason", "message")
	sessionResult   = gauge("session_result", "A figure of a session's status.results.", "lab_namespace", "session", "metric")

	// These describe the last run that left a session Passed or Failed, and stay while the next one runs.
	lastRunInfo   = gauge("last_run_info", "1, with the words of a session's last finished run.", "lab_namespace", "session", "run", "revision", "reason", "message")
	lastRunPassed = gauge("last_run_passed", "1 if a session's last finished run passed, and 0 if it failed.", "lab_namespace", "session")
	lastRunEnd    = gauge("last_run_end_timestamp_seconds", "When a session's last finished run ended.", "lab_namespace", "session")
	lastRunResult = gauge("last_run_result", "A figure that a session's last finished run measured.", "lab_namespace", "session", "metric")
)

// labCollector reads the objects when it is scraped, so that one that is deleted leaves no series behind.
type labCollector struct{ *operator }

func (c labCollector) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{leading, mediumConnected, sessionPhase, sessionStalled, sessionResult, lastRunInfo, lastRunPassed, lastRunEnd, lastRunResult} {
		out <- desc
	}
}

// gauges takes the samples of one scrape.
type gauges chan<- prometheus.Metric

func (g gauges) set(desc *prometheus.Desc, value float64, labels ...string) {
	g <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
}

// Collect gives nothing of the labs on an operator that is standing by, so that no series comes twice.
func (c labCollector) Collect(out chan<- prometheus.Metric) {
	g := gauges(out)
	atWork := c.mediums.leading()
	g.set(leading, oneIf(atWork))
	if !atWork {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	for _, lab := range c.mediums.labs() {
		g.set(mediumConnected, oneIf(c.mediums.view(lab).err == nil), lab.Namespace, lab.Name)
	}
	var list v1alpha1.MulticastSessionList
	_ = c.List(ctx, &list, client.UnsafeDisableDeepCopy) // The reconcilers report a cache that fails.
	for i := range list.Items {
		session := latest(&c.statuses, &list.Items[i])
		g.setLive(session)
		g.setLastRun(session)
	}
}

func (g gauges) setLive(session *v1alpha1.MulticastSession) {
	for _, phase := range []v1alpha1.Phase{v1alpha1.PhasePending, v1alpha1.PhaseRunning, v1alpha1.PhasePassed, v1alpha1.PhaseFailed} {
		g.set(sessionPhase, oneIf(session.Status.Phase == phase), session.Namespace, session.Name, string(phase))
	}
	// A session that cannot start has no run to fail, so its last run may well have passed.
	stall := meta.FindStatusCondition(session.Status.Conditions, v1alpha1.ConditionStalled)
	if stall != nil {
		g.set(sessionStalled, 1, session.Namespace, session.Name, stall.Reason, stall.Message)
	}
	if session.Status.Results == nil {
		return
	}
	for _, metric := range session.Status.Results.Metrics() {
		if value, present := session.Status.Results.Value(metric); present {
			g.set(sessionResult, value, session.Namespace, session.Name, string(metric))
		}
	}
}

func (g gauges) setLastRun(session *v1alpha1.MulticastSession) {
	last, found := lastFinished(&session.Status)
	if !found {
		return
	}
	namespace, name := session.Namespace, session.Name
	g.set(lastRunInfo, 1, namespace, name, strconv.FormatInt(last.Number, 10), last.Revision, last.Reason, last.Message)
	g.set(lastRunPassed, oneIf(last.Reason == v1alpha1.ReasonExpectationsMet), namespace, name)
	if last.EndTime != nil {
		g.set(lastRunEnd, float64(last.EndTime.Unix()), namespace, name)
	}
	for metric, value := range last.Metrics {
		g.set(lastRunResult, value, namespace, name, metric)
	}
}

func lastFinished(status *v1alpha1.MulticastSessionStatus) (last v1alpha1.PastRun, found bool) {
	if status.Phase.Finished() && len(status.History) > 0 {
		last = status.History[0]
		last.Metrics = measured(status.Results) // Earlier releases kept none in the history.
		return last, true
	}
	i := slices.IndexFunc(status.History, finished)
	if i < 0 {
		return last, false
	}
	return status.History[i], true
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
