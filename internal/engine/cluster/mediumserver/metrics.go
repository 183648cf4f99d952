//go:build linux

package mediumserver

import (
	"context"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

type metrics struct {
	lateness                        *prometheus.HistogramVec
	mediumLateness, sidecarLateness prometheus.Observer
	refused                         *prometheus.CounterVec
	counts                          frameCounts
}

// frameCounts belong to the loop, so that counting a frame costs one addition.
type frameCounts struct {
	transmitted [len(viaNames)][len(kindNames)]int64
	received    int64
	lost        [drop.Reasons]int64
}

var (
	viaNames  = [...]string{packet.Air: "air", packet.Cell: "cell", packet.Wire: "wire"}
	kindNames = [...]string{frames.Control: "control", frames.Data: "data", frames.Routing: "routing", frames.Other: "other"}
)

func newMetrics() *metrics {
	m := &metrics{
		lateness: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "hoplab_medium_lateness_seconds", Help: "How long after its due time an event was handled.",
			Buckets: []float64{.0001, .00025, .0005, .001, .0025, .005, .01, .025, .05, .1, .25, 1},
		}, []string{"at"}),
		refused: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "hoplab_medium_refused_connections_total", Help: "Connections turned away, as for a wrong token.",
		}, []string{"port"}),
	}
	m.mediumLateness, m.sidecarLateness = m.lateness.WithLabelValues("medium"), m.lateness.WithLabelValues("sidecar")
	m.refused.WithLabelValues(launch.LinkPortName)
	m.refused.WithLabelValues(launch.ControlPortName)
	return m
}

// observer is the lab's own view of its medium.
type observer struct {
	medium.Unobservant
	loop *loop
}

func (o *observer) Received(packet.Node, *frames.Frame) { o.loop.metrics.counts.received++ }

func (o *observer) Transmitted(f *frames.Frame, _ int) {
	o.loop.metrics.counts.transmitted[f.Via][f.Label.Kind]++
}

func (o *observer) Lost(_ packet.Node, _ *frames.Frame, why drop.Reason) {
	o.loop.metrics.counts.lost[why]++
}

func (o *observer) Reported(r terminal.Report) {
	if r.Kind == terminal.Dropped {
		o.loop.metrics.counts.lost[r.Reason]++
	}
}

// labCollector reads the lab inside the loop, at each scrape.
type labCollector struct{ server *Server }

// Describe describes nothing, which tells the registry that the set of metrics varies.
func (labCollector) Describe(chan<- *prometheus.Desc) {}

func (c labCollector) Collect(out chan<- prometheus.Metric) {
	var counts frameCounts
	var terminals, attached, twins int
	var operator bool
	var runs []operatorapi.RunStatus
	var sessions []string
	if c.server.call(context.Background(), func(l *loop) {
		counts, terminals, attached, operator = l.metrics.counts, len(l.topology.Terminals), len(l.peers), l.operator != nil
		twins = len(l.twinned())
		for _, r := range l.runs {
			runs, sessions = append(runs, r.status()), append(sessions, r.Session.Name)
		}
	}) != nil {
		return
	}
	put := func(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("hoplab_"+name, help, nil, labels), kind, value)
	}
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	put(gauge, "medium_terminals", "Terminals in the topology.", float64(terminals), nil)
	put(gauge, "medium_terminals_attached", "Terminals whose sidecar is attached.", float64(attached), nil)
	put(gauge, "medium_twins", "Terminals that have a twin.", float64(twins), nil)
	put(gauge, "medium_operator_connected", "1 while the operator is connected.", oneIf(operator), nil)
	put(counter, "medium_frames_received_total", "Copies of frames that reached a terminal.", float64(counts.received), nil)
	for via, byKind := range counts.transmitted {
		for kind, frames := range byKind {
			put(counter, "medium_frames_transmitted_total", "Transmissions, retries included.", float64(frames),
				prometheus.Labels{"via": viaNames[via], "kind": kindNames[kind]})
		}
	}
	for why, frames := range counts.lost {
		put(counter, "medium_frames_lost_total", "Frames, or receivers' copies, that were lost.", float64(frames),
			prometheus.Labels{"reason": drop.Reason(why).String()})
	}
	for i, r := range runs {
		labels := prometheus.Labels{"session": sessions[i], "run": r.ID}
		put(gauge, "run_running", "1 while the run is running.", oneIf(r.Phase == operatorapi.Running), labels)
		put(gauge, "run_overloaded", "1 if the run has not kept real time.", oneIf(r.Timing.Overloaded), labels)
		if r.Results.ChecksOnly {
			continue
		}
		put(gauge, "run_delivery_ratio", "The run's deliveryRatio so far.", r.Results.DeliveryRatio, labels)
		put(counter, "run_packets_sent_total", "Packets that the run's sources sent.", float64(r.Results.PacketsSent), labels)
		put(counter, "run_deliveries_expected_total", "Deliveries that those packets called for.", float64(r.Results.Expected), labels)
		put(counter, "run_deliveries_total", "Expected deliveries that took place.", float64(r.Results.Delivered), labels)
	}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
