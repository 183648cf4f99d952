package v1alpha1

import (
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// RerunAnnotation runs a MulticastSession again each time that it is given a new value.
// A value that the session has lately answered is not new, so a tool that puts its own back causes no run.
const RerunAnnotation = "hoplab.dev/rerun"

// RevisionAnnotation names what a MulticastSession is testing, such as a commit. Each run records it,
// and a value that is not the last run's runs the session again.
const RevisionAnnotation = "hoplab.dev/revision"

// MediumSecretKey is where a medium's Secret has the topology's secret. Its other keys hold the terminals' tokens.
const MediumSecretKey = "secret"

// ClusterOptions say how much a session puts up with from the lab that runs it.
type ClusterOptions struct {
	// MaxLateness is how long after its due time an event may be handled before it counts towards overload.
	// Absent, it is 50ms.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) > duration('0s')",message="must be above 0s"
	MaxLateness *params.Duration `json:"maxLateness,omitempty"`

	// StartTimeout is how long a run may wait to start before the session is Stalled. It still starts
	// if the cause is mended later. Absent, it is 10m.
	// +optional
	// +kubebuilder:validation:XValidation:rule="duration(self) > duration('0s')",message="must be above 0s"
	StartTimeout *params.Duration `json:"startTimeout,omitempty"`

	// Restarts is how many times a run is started again after a fault of the lab. Absent, it is 2.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100
	Restarts *int32 `json:"restarts,omitempty"`

	// Explain finds the cause of each missed delivery. Absent, it is true. An expectation of
	// bestDeliveryRatio turns it on in any case.
	// +optional
	Explain *bool `json:"explain,omitempty"`

	// Twins lets the medium run a copy of each sidecar's protocols, which spares the sidecars most of their wakings
	// and changes no result. Turn it off for a protocol that is not deterministic. Absent, it is true.
	// +optional
	Twins *bool `json:"twins,omitempty"`

	// Evidence says which runs leave their report, capture and logs for `hoplab fetch`. Absent, the last 5 that failed do.
	// +optional
	Evidence *EvidenceOptions `json:"evidence,omitempty"`
}

// TwinsOrDefault may be called on nil.
func (o *ClusterOptions) TwinsOrDefault() bool { return o == nil || o.Twins == nil || *o.Twins }

// ExplainOrDefault may be called on nil.
func (o *ClusterOptions) ExplainOrDefault() bool { return o == nil || o.Explain == nil || *o.Explain }

// StartTimeoutOrDefault may be called on nil.
func (o *ClusterOptions) StartTimeoutOrDefault() time.Duration {
	if o == nil || o.StartTimeout == nil {
		return 10 * time.Minute
	}
	return o.StartTimeout.Duration
}

// RestartsOrDefault may be called on nil.
func (o *ClusterOptions) RestartsOrDefault() int32 {
	if o == nil || o.Restarts == nil {
		return 2
	}
	return *o.Restarts
}

// Run is one run of a session on a cluster.
type Run struct {
	// Number counts the session's runs, from 1.
	Number int64 `json:"number"`

	// Restarts counts the runs just before this one that a fault of the lab spoiled.
	// +optional
	Restarts int32 `json:"restarts,omitempty"`

	// Request is the value of the annotation hoplab.dev/rerun that the run answers.
	// +optional
	Request string `json:"request,omitempty"`

	// Revision is the value that the annotation hoplab.dev/revision had for the run.
	// +optional
	Revision string `json:"revision,omitempty"`

	// Seed is the topology's seed for the run. With seeds, it is the first.
	// +optional
	Seed *int64 `json:"seed,omitempty"`

	// Images are up to 20 images that the lab's pods ran, hoplab's among them.
	// +optional
	// +listType=atomic
	Images []Image `json:"images,omitempty"`

	// Joined says that another run was under way at its start, so that it found the programs as they were.
	// +optional
	Joined bool `json:"joined,omitempty"`

	// StartTime is when the run started.
	// +optional
	StartTime *metav1.Time `json:"startTime,omitempty"`

	// EndTime is when the operator saw that it was over.
	// +optional
	EndTime *metav1.Time `json:"endTime,omitempty"`

	// Lateness is how well the lab kept to real time.
	// +optional
	Lateness *Lateness `json:"lateness,omitempty"`

	// VirtualTime is set if the programs ran on the lab's clock, by `--local --virtual-time`.
	// +optional
	VirtualTime *VirtualTime `json:"virtualTime,omitempty"`

	// Disturbances are the first 20 times that a part of the lab was missing.
	// +optional
	// +listType=atomic
	Disturbances []Disturbance `json:"disturbances,omitempty"`
}

// Image is a container image that a run used.
type Image struct {
	// Name is the image as a pod names it.
	Name string `json:"name"`

	// ID is what the node found under that name. It tells apart two builds with one tag.
	// +optional
	ID string `json:"id,omitempty"`
}

// CurrentRun is the run that a session's phase and results describe.
type CurrentRun struct {
	Run `json:",inline"`

	// QueueTime is when the run began to wait for its start.
	QueueTime metav1.Time `json:"queueTime"`

	// SeedStartTime is when the present seed started, in a run with several.
	// +optional
	SeedStartTime *metav1.Time `json:"seedStartTime,omitempty"`

	// Inputs is a digest of all that the results depend on. When it changes, a finished session runs again.
	Inputs string `json:"inputs"`

	// Setup is a digest of the inputs that cannot change under a run. When it changes, the run starts again.
	Setup string `json:"setup"`

	// Medium identifies the process of the medium that was given the run.
	// +optional
	Medium string `json:"medium,omitempty"`

	// Answered has a digest of each of the last 32 values of hoplab.dev/rerun before Request, the latest first.
	// +optional
	// +listType=atomic
	Answered []string `json:"answered,omitempty"`
}

// PastRun is a run that is over.
type PastRun struct {
	Run `json:",inline"`

	// Reason is ExpectationsMet, ExpectationMissed, Regressed, CheckFailed, Crashed, CheckNotRun, Overloaded, Disturbed, Interrupted, Refused or Superseded.
	Reason string `json:"reason"`

	// Phase is Passed or Failed if the run finished the session, and absent if another took its place.
	// +optional
	Phase Phase `json:"phase,omitempty"`

	// Message says how it ended, in a sentence.
	Message string `json:"message"`

	// Results are the run's figures, as far as it came.
	// +optional
	Results *results.Totals `json:"results,omitempty"`

	// Metrics has each metric that it measured, its checks' numbers among them, if it finished the session.
	// +optional
	Metrics map[string]float64 `json:"metrics,omitempty"`

	// Checks has up to 20 of the run's checks. Those that did not pass come first, and keep the end of their output.
	// +optional
	// +listType=atomic
	Checks []results.Check `json:"checks,omitempty"`
}

// Lateness is how long after their due time the medium and the sidecars handled events.
type Lateness struct {
	// P99Ms is the 99th percentile, in milliseconds, of the medium or of the sidecars, whichever is worse.
	P99Ms float64 `json:"p99Ms"`

	// MaxMs is the most, in milliseconds.
	MaxMs float64 `json:"maxMs"`

	// Overloaded says that the lab was too slow for the results to be trusted.
	// +optional
	Overloaded bool `json:"overloaded,omitempty"`
}

// Disturbance is a time for which a part of the lab was missing, though no manifest asked for that.
type Disturbance struct {
	// Kind is TerminalDetached, OperatorAway or TwinParted.
	Kind string `json:"kind"`

	// Terminal names the one that detached, or whose sidecar parted from its twin.
	// +optional
	Terminal string `json:"terminal,omitempty"`

	// At is when it began, from the run's start.
	At params.Duration `json:"at"`

	// Until is when it ended. Absent, it has not.
	// +optional
	Until *params.Duration `json:"until,omitempty"`
}
