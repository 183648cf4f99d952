package controllers

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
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

	// Prometheus gives each sample the namespace of the pod that it came from, so the lab's needs another name.
	mediumConnected = gauge("medium_connected", "1 while the operator can reach a topology's medium.", "lab_namespace", "topology")
	sessionPhase    = gauge("session_phase", "1 for the phase that a session is in.", "lab_namespace", "session", "phase")
	sessionResult   = gauge("session_result", "A figure of a session's status.results.", "lab_namespace", "session", "metric")
)

// labCollector reads the objects when it is scraped, so that one that is deleted leaves no series behind.
type labCollector struct{ *operator }

func (c labCollector) Describe(out chan<- *prometheus.Desc) {
	out <- mediumConnected
	out <- sessionPhase
	out <- sessionResult
}

// Collect gives nothing on an operator that is standing by, since that has no connections.
func (c labCollector) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	set := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	for _, lab := range c.mediums.labs() {
		set(mediumConnected, oneIf(c.mediums.view(lab).err == nil), lab.Namespace, lab.Name)
		c.collectSessions(ctx, lab, set)
	}
}

func (c labCollector) collectSessions(ctx context.Context, lab client.ObjectKey, set func(*prometheus.Desc, float64, ...string)) {
	sessions, _ := c.sessionsOn(ctx, lab) // The reconcilers report a cache that fails.
	for _, session := range sessions {
		for _, phase := range []v1alpha1.Phase{v1alpha1.PhasePending, v1alpha1.PhaseRunning, v1alpha1.PhasePassed, v1alpha1.PhaseFailed} {
			set(sessionPhase, oneIf(session.Status.Phase == phase), lab.Namespace, session.Name, string(phase))
		}
		if session.Status.Results == nil {
			continue
		}
		for _, metric := range session.Status.Results.Metrics() {
			if value, present := session.Status.Results.Value(metric); present {
				set(sessionResult, value, lab.Namespace, session.Name, string(metric))
			}
		}
	}
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
