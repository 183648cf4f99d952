package results

// CheckOutcome is how a check's command ended.
// +kubebuilder:validation:Enum=Passed;Failed;TimedOut;NotRun
type CheckOutcome string

// The outcomes.
const (
	CheckPassed   CheckOutcome = "Passed"
	CheckFailed   CheckOutcome = "Failed"
	CheckTimedOut CheckOutcome = "TimedOut"
	CheckNotRun   CheckOutcome = "NotRun" // a fault of the lab
)

// Check is what came of one check's command on one terminal.
type Check struct {
	// Name is the check's.
	Name string `json:"name"`
	// Terminal is where it ran.
	Terminal string `json:"terminal"`
	// Seed is the first with which it did not pass, if the topology has several.
	// +optional
	Seed *int64 `json:"seed,omitempty"`
	// Outcome is Passed, Failed, TimedOut or NotRun.
	Outcome CheckOutcome `json:"outcome"`
	// ExitCode is the command's, if it ended by itself. A signal gives 128 plus its number.
	// +optional
	ExitCode *int32 `json:"exitCode,omitempty"`
	// Output is the end of what it wrote to standard output and standard error.
	// +optional
	Output string `json:"output,omitempty"`
	// Message says why it was not run, or how long it was given.
	// +optional
	Message string `json:"message,omitempty"`
	// Metrics are the numbers that were found in its output, by name.
	// +optional
	Metrics *CheckNumbers `json:"metrics,omitempty"`
}

// CheckNumbers are numbers by name. A Check holds them by pointer, so that programs can compare Checks.
type CheckNumbers map[string]float64

// Numbers gives the check's Metrics, and nil if it has none.
func (c *Check) Numbers() CheckNumbers {
	if c.Metrics == nil {
		return nil
	}
	return *c.Metrics
}
