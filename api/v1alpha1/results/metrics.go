package results

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// Metric names a number in Results by its JSON key, or as counters.NAME, drops.REASON or missed.CAUSE one of its Counters, Drops or Missed.
// +kubebuilder:validation:MaxLength=120
// +kubebuilder:validation:Pattern=`^(packetsSent|expected|delivered|deliveryRatio|duplicates|meanDelayMs|p95DelayMs|p99DelayMs|jitterMs|throughputKbps|dataTransmissions|controlTransmissions|routingTransmissions|dataPerDelivered|controlPerDelivered|totalPerDelivered|controlBytesPerDataByte|cellularCost|cellularLoad|wiredTransmissions|routersWithState|joinLatencyMs|joinsNeverServed|leaveLatencyMs|handoffs|handoffLatencyMs|handoffLoss|treeSize|forwarders|treeDepth|treeNoise|medianTrees|p90Trees|maxTrees|bestDeliveryRatio|pathStretch|airtimeSeconds|transmitSeconds|receiveSeconds|energyJoules|energyPerDelivered|firstDepletionSeconds|depletedTerminals|counters[.][a-z][a-zA-Z0-9]*|distributions[.][a-z][a-zA-Z0-9]*[.](?:count|mean|min|p5|p50|p95|p99|max)|drops[.][a-zA-Z]+|missed[.][a-zA-Z]+|crashes|checks[.][-_a-zA-Z0-9]+[.][-_a-zA-Z0-9]+|channels[.][-_a-zA-Z0-9]+[.](?:dataTransmissions|controlTransmissions|airtimeSeconds|energyJoules))$`
type Metric string

const counterPrefix = "counters."

// CounterMetric is the metric of one of a protocol's own counters.
func CounterMetric(name string) Metric { return Metric(counterPrefix + name) }

// Counter is the name of the counter that the metric stands for. ok is false for any other metric.
func (m Metric) Counter() (name string, ok bool) { return strings.CutPrefix(string(m), counterPrefix) }

// NeedsExplanation reports whether only an explained run has the metric.
func (m Metric) NeedsExplanation() bool {
	return m == BestDeliveryRatio || m == "pathStretch" || m.isMissed()
}

// Metrics lists the metrics that every protocol has, followed by those of these results' counters and distributions, in order of name.
func (r *Results) Metrics() []Metric {
	if r.ChecksOnly && r.EnergyJoules != nil {
		return slices.Concat(radioMetrics, r.channelMetrics(), r.programMetrics())
	}
	if r.ChecksOnly {
		return slices.Concat(r.channelMetrics(), r.programMetrics())
	}
	metrics := Metrics()
	for _, name := range slices.Sorted(maps.Keys(r.Counters)) {
		metrics = append(metrics, CounterMetric(name))
	}
	return slices.Concat(metrics, r.distributionMetrics(), r.channelMetrics(), r.programMetrics())
}

// Metrics lists the metrics that every protocol has, in the order of the fields.
func Metrics() []Metric {
	names, _ := metricFields()
	return slices.Clone(names)
}

// Value is the metric's figure. ok is false for an unknown name, and for a figure that is absent.
func (r *Results) Value(metric Metric) (value float64, ok bool) {
	if estimate, ok := r.Estimates[metric]; ok {
		return estimate.Mean, true
	}
	if metric.OfChannel() {
		return r.channelValue(metric)
	}
	if metric.OfPrograms() || r.ChecksOnly && !metric.OfRadio() {
		return r.programValue(metric)
	}
	if name, isCounter := metric.Counter(); isCounter {
		count, ok := r.Counters[name]
		return float64(count), ok
	}
	if name, statistic, isDistribution := metric.Distribution(); isDistribution {
		return r.distributionValue(name, statistic)
	}
	if metric.IsBreakdown() {
		return r.breakdown(metric)
	}
	names, paths := metricFields()
	i := slices.Index(names, metric)
	if i < 0 {
		return 0, false
	}
	figure := reflect.Indirect(reflect.ValueOf(r).Elem().FieldByIndex(paths[i]))
	if !figure.IsValid() {
		return 0, false
	}
	return figure.Convert(reflect.TypeFor[float64]()).Float(), true
}

// metricFields reads the struct, so that a new figure is a metric with no second list to keep.
var metricFields = sync.OnceValues(func() (names []Metric, paths [][]int) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Results]()) {
		if kind := field.Type.Kind(); kind == reflect.Int64 || kind == reflect.Float64 || field.Type == reflect.TypeFor[*float64]() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			names, paths = append(names, Metric(name)), append(paths, field.Index)
		}
	}
	return names, paths
})
