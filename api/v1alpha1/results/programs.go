package results

import (
	"encoding/json"
	"slices"
	"strings"
)

// Crashes is the name of that metric. Only a run that has programs, or a session that bounds it, has it.
const Crashes Metric = "crashes"

const checkPrefix = "checks."

// Numbers are one check's, by name.
type Numbers map[string]float64

// CheckMetric is the metric of a number from a check's output.
func CheckMetric(check, name string) Metric { return Metric(checkPrefix + check + "." + name) }

// Check gives the check and the number that the metric stands for. ok is false for any other metric.
func (m Metric) Check() (check, name string, ok bool) {
	rest, ok := strings.CutPrefix(string(m), checkPrefix)
	if !ok {
		return "", "", false
	}
	return strings.Cut(rest, ".")
}

// OfPrograms reports whether the metric comes from the user's programs, so that a session needs no group to have it.
func (m Metric) OfPrograms() bool { return m == Crashes || strings.HasPrefix(string(m), checkPrefix) }

// SetCheckNumber gives the metric checks.CHECK.NAME a value.
func (r *Results) SetCheckNumber(check, name string, value float64) {
	if r.Checks == nil {
		r.Checks = map[string]Numbers{}
	}
	if r.Checks[check] == nil {
		r.Checks[check] = Numbers{}
	}
	r.Checks[check][name] = value
}

// LeaveUnmeasured says why a metric has no value.
func (r *Results) LeaveUnmeasured(metric Metric, why string) {
	if r.Unmeasured == nil {
		r.Unmeasured = map[Metric]string{}
	}
	r.Unmeasured[metric] = why
}

// programMetrics lists those that the results have, with a value or without, in order of name.
func (r *Results) programMetrics() (metrics []Metric) {
	for check, numbers := range r.Checks {
		for name := range numbers {
			metrics = append(metrics, CheckMetric(check, name))
		}
	}
	if r.Crashes != nil {
		metrics = append(metrics, Crashes)
	}
	for metric := range r.Unmeasured {
		if metric.OfPrograms() {
			metrics = append(metrics, metric)
		}
	}
	slices.Sort(metrics)
	return slices.Compact(metrics)
}

func (r *Results) programValue(metric Metric) (value float64, ok bool) {
	if metric == Crashes && r.Crashes != nil {
		return float64(*r.Crashes), true
	}
	check, name, _ := metric.Check()
	value, ok = r.Checks[check][name]
	return value, ok
}

// JSON is the results as a status gives them: with ChecksOnly, it leaves out every figure of multicast.
// It is not MarshalJSON, which a struct that embeds Results would take for its own.
func (r *Results) JSON() ([]byte, error) {
	if !r.ChecksOnly {
		return json.Marshal(r)
	}
	return json.Marshal(struct {
		ChecksOnly bool                `json:"checksOnly"`
		Checks     map[string]Numbers  `json:"checks,omitempty"`
		Crashes    *int64              `json:"crashes,omitempty"`
		Steering   Steering            `json:"steering,omitzero"`
		Drops      map[string]int64    `json:"drops,omitempty"`
		Channels   map[string]Channel  `json:"channels,omitempty"`
		Estimates  map[Metric]Estimate `json:"estimates,omitempty"`
		Unmeasured map[Metric]string   `json:"unmeasured,omitempty"`
		RadioUse
		Relays []Relay `json:"relays,omitempty"`
	}{true, r.Checks, r.Crashes, r.Steering, r.Drops, r.Channels, r.Estimates, r.Unmeasured, r.RadioUse, r.Relays})
}
