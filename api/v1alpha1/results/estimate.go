package results

// Estimate is a metric's mean over several seeds.
type Estimate struct {
	// Mean is over the seeds that gave the metric a value.
	Mean float64 `json:"mean"`
	// CI95 is half the width of the mean's 95% confidence interval, by Student's t. One value gives none.
	// +optional
	CI95 *float64 `json:"ci95,omitempty"`
	// N counts those seeds.
	N int32 `json:"n"`
}
