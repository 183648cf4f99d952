package results

import (
	"maps"
	"slices"
	"strings"
)

// Channel is one radio channel's part of a session's figures. Each of its numbers is the metric channels.NAME.FIGURE.
type Channel struct {
	// DataTransmissions counts the data packets put on it. It is absent for a session with no group.
	// +optional
	DataTransmissions *int64 `json:"dataTransmissions,omitempty"`
	// ControlTransmissions counts the control packets put on it. It is absent for a session with no group.
	// +optional
	ControlTransmissions *int64 `json:"controlTransmissions,omitempty"`
	// AirtimeSeconds is the time spent sending the session's frames on it, or any frames if the session has no group.
	// +optional
	AirtimeSeconds *float64 `json:"airtimeSeconds,omitempty"`
	// EnergyJoules is what its radios drew. It needs radio.energy.
	// +optional
	EnergyJoules *float64 `json:"energyJoules,omitempty"`
	// Drops counts the session's frames that were lost on it, by reason.
	// +optional
	Drops map[string]int64 `json:"drops,omitempty"`
	// Missed counts, by cause, the missed deliveries that a loss on it explains.
	// +optional
	Missed map[Cause]int64 `json:"missed,omitempty"`
}

const channelPrefix = "channels."

var channelFigures = []Metric{"dataTransmissions", "controlTransmissions", "airtimeSeconds", "energyJoules"}

// ChannelMetric is the metric of one of a channel's figures.
func ChannelMetric(name string, figure Metric) Metric { return Metric(channelPrefix+name+".") + figure }

// Channel takes apart a metric of the form channels.NAME.FIGURE. ok is false for any other.
func (m Metric) Channel() (name string, figure Metric, ok bool) {
	rest, ok := strings.CutPrefix(string(m), channelPrefix)
	name, last, _ := strings.Cut(rest, ".")
	return name, Metric(last), ok
}

// OfChannel reports whether the metric is one channel's.
func (m Metric) OfChannel() bool { return strings.HasPrefix(string(m), channelPrefix) }

// channelMetrics lists those that have a value, in order of name.
func (r *Results) channelMetrics() (metrics []Metric) {
	for _, name := range slices.Sorted(maps.Keys(r.Channels)) {
		for _, figure := range channelFigures {
			metric := ChannelMetric(name, figure)
			if _, ok := r.channelValue(metric); ok {
				metrics = append(metrics, metric)
			}
		}
	}
	return metrics
}

func (r *Results) channelValue(metric Metric) (value float64, ok bool) {
	name, figure, _ := metric.Channel()
	switch c := r.Channels[name]; figure {
	case "dataTransmissions":
		return valueOf(c.DataTransmissions)
	case "controlTransmissions":
		return valueOf(c.ControlTransmissions)
	case "airtimeSeconds":
		return valueOf(c.AirtimeSeconds)
	case "energyJoules":
		return valueOf(c.EnergyJoules)
	default:
		return 0, false
	}
}

func valueOf[T int64 | float64](figure *T) (value float64, ok bool) {
	if figure == nil {
		return 0, false
	}
	return float64(*figure), true
}
