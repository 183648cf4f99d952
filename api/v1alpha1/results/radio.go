package results

import "slices"

var radioMetrics = []Metric{
	"airtimeSeconds", "transmitSeconds", "receiveSeconds", "energyJoules", "energyPerDelivered", "firstDepletionSeconds", "depletedTerminals",
}

// OfRadio reports whether the metric is one of RadioUse. A session with no group has those if energy is metered.
func (m Metric) OfRadio() bool { return slices.Contains(radioMetrics, m) }

// RadioUse is what the ad hoc radio cost, for all terminals or for one. All but the airtime need radio.energy, and
// count the radio's work for every session and program while this session ran.
type RadioUse struct {
	// AirtimeSeconds is the time spent sending the session's frames, with preambles, retries, ACKs, RTS and CTS.
	// +optional
	AirtimeSeconds *float64 `json:"airtimeSeconds,omitempty"`
	// TransmitSeconds is the time spent sending anything.
	// +optional
	TransmitSeconds *float64 `json:"transmitSeconds,omitempty"`
	// ReceiveSeconds is the time spent following frames, including those that were spoiled or were for others.
	// +optional
	ReceiveSeconds *float64 `json:"receiveSeconds,omitempty"`
	// EnergyJoules is the energy drawn in sending, receiving and idling.
	// +optional
	EnergyJoules *float64 `json:"energyJoules,omitempty"`
	// EnergyPerDelivered is energyJoules ÷ delivered. It is absent if nothing was delivered.
	// +optional
	EnergyPerDelivered *float64 `json:"energyPerDelivered,omitempty"`
	// FirstDepletionSeconds is the time from the session's start until a battery was empty. It is absent if none was.
	// +optional
	FirstDepletionSeconds *float64 `json:"firstDepletionSeconds,omitempty"`
	// DepletedTerminals counts the terminals whose battery was empty. It is absent if none has a battery.
	// +optional
	DepletedTerminals *float64 `json:"depletedTerminals,omitempty"`
}

// Relay is what a terminal that was never a member spent on a session.
type Relay struct {
	// Name is the Terminal's name.
	Name string `json:"name"`
	// DataTransmissions counts the data packets that it put on the ad hoc air.
	// +optional
	DataTransmissions int64 `json:"dataTransmissions"`
	// ControlTransmissions counts the control packets that it put on the ad hoc air.
	// +optional
	ControlTransmissions int64 `json:"controlTransmissions"`
	// WiredTransmissions counts the packets that it put on wires.
	// +optional
	WiredTransmissions int64 `json:"wiredTransmissions,omitempty"`
	RadioUse           `json:",inline"`
}
