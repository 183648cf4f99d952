package results

// Quality is how the stream arrived, for a session and for each of its members. A figure that has no value is absent.
type Quality struct {
	// P99DelayMs is the 99th percentile of the time from sending to first delivery, to within 1%.
	// +optional
	P99DelayMs *float64 `json:"p99DelayMs,omitempty"`
	// JitterMs is the mean difference between the delays of two packets of one source that reach a member one after the other.
	// +optional
	JitterMs *float64 `json:"jitterMs,omitempty"`
	// ThroughputKbps is the UDP payload delivered to a member ÷ the time measured, in kbit/s.
	// A session's is the mean over the members that were expected to get anything.
	// +optional
	ThroughputKbps *float64 `json:"throughputKbps,omitempty"`
}
