package v1alpha1

import "github.com/hoplab/hoplab/api/v1alpha1/params"

// MaxCheckRuns bounds the commands of one session: each check counts once for each of its terminals.
const MaxCheckRuns = 1000

// Check runs a command on some terminals in each run. The session fails unless each exits with 0 in time.
// +kubebuilder:validation:XValidation:rule="[has(self.terminals), has(self.selector), has(self.fleet)].exists_one(x, x)",message="needs exactly one of terminals, selector and fleet"
// +kubebuilder:validation:XValidation:rule="!has(self.count) || has(self.fleet)",message="goes only with fleet",fieldPath=".count"
type Check struct {
	// Name stands for the check in the results.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=63
	Name string `json:"name"`

	Who `json:",inline"`

	// At is when the command starts, from the session's start. Absent, it is at once.
	// +optional
	At *params.Duration `json:"at,omitempty"`

	// Timeout is how long the command may take. The verdict waits for it, even past the session's end. Absent, it is 30s.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) > duration('0s')",message="must be above 0s"
	Timeout *params.Duration `json:"timeout,omitempty"`

	// Command is the program and its arguments. No shell reads it, and $(NAME) is not replaced.
	// +listType=atomic
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:MaxLength=8192
	Command []string `json:"command"`

	// Container names the container of the Terminal's template in which the command runs. Absent, it is the first.
	// +optional
	// +kubebuilder:validation:MaxLength=63
	Container string `json:"container,omitempty"`

	// Metrics are numbers to be read from the command's output. Each is the metric checks.CHECK.NAME.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MaxItems=16
	Metrics []CheckMetric `json:"metrics,omitempty"`
}

// MaxCheckNumbers bounds the numbers of one session: each of a check's metrics counts once for each of its terminals.
const MaxCheckNumbers = 4000

// CheckMetric is a number in a check's output. With several terminals it is their mean, and has no value unless each gives one.
type CheckMetric struct {
	// Name is the last part of the metric's name.
	// +kubebuilder:validation:MaxLength=40
	// +kubebuilder:validation:Pattern=`^[a-zA-Z0-9][-_a-zA-Z0-9]*$`
	Name string `json:"name"`

	// Pattern is a regular expression in RE2's syntax. The number is the first group of its last match in all that
	// the command wrote to standard output and standard error. ^ and $ match at each line.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=1024
	Pattern string `json:"pattern"`

	// Better is Higher or Lower, and says which way a change from a baseline is no regression. Absent, the number is not compared.
	// +optional
	Better Direction `json:"better,omitempty"`
}

// Direction is the way in which a figure improves.
// +kubebuilder:validation:Enum=Higher;Lower
type Direction string

// The directions.
const (
	Higher Direction = "Higher"
	Lower  Direction = "Lower"
)

// Crash is a container of the user's that ended with an error during a run.
type Crash struct {
	// Terminal is the name of its Terminal.
	Terminal string `json:"terminal"`
	// Container is its name in the template.
	Container string `json:"container"`
	// ExitCode is that of its last crash.
	ExitCode int32 `json:"exitCode"`
	// Restarts counts the times that it has been started again.
	// +optional
	Restarts int32 `json:"restarts,omitempty"`
	// Times counts its crashes since it was first started. A cluster cannot tell them from its earlier exits with no error, and counts those too.
	// +optional
	Times int32 `json:"times,omitempty"`
}

// MaxCrashes bounds the list in a session's status.
const MaxCrashes = 20
