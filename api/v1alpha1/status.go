package v1alpha1

import (
	"encoding/json"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// The conditions, as kstatus reads them. Reconciling and Stalled are present only while they are true.
const (
	ConditionReady       = "Ready"
	ConditionReconciling = "Reconciling"
	ConditionStalled     = "Stalled"
)

// The reasons that every engine gives for a finished session.
const (
	ReasonExpectationsMet   = "ExpectationsMet"
	ReasonExpectationMissed = "ExpectationMissed"
	ReasonCheckFailed       = "CheckFailed"
	ReasonRegressed         = "Regressed" // a result is worse than the baseline's, or nothing could be compared with it
	ReasonCrashed           = "Crashed"   // a program crashed, and the session has no expectation or check to judge it by
)

// The reasons for which a run in real time ends with no verdict on its expectations.
const (
	ReasonOverloaded  = "Overloaded"  // the lab could not keep real time
	ReasonDisturbed   = "Disturbed"   // a part of the lab was missing for a while
	ReasonInterrupted = "Interrupted" // the medium was lost, or the run was cut short
	ReasonCheckNotRun = "CheckNotRun" // a check's command could not be started, or was lost
	ReasonRefused     = "Refused"     // the medium, or the API server, would not take it
	ReasonSuperseded  = "Superseded"  // its manifests changed
)

// CommonStatus is the part of the status that every kind has.
type CommonStatus struct {
	// ObservedGeneration is the generation of the spec that this status describes; -1 before the first.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// Conditions are Ready, Reconciling and Stalled.
	// +optional
	// +listType=map
	// +listMapKey=type
	Conditions []metav1.Condition `json:"conditions,omitempty"`
}

// RadioTopologyStatus is what was last observed of a topology.
type RadioTopologyStatus struct {
	CommonStatus `json:",inline"`

	// Terminals counts the topology's Terminals.
	// +optional
	Terminals int32 `json:"terminals"`

	// Medium is the name of the medium's pod, Service and Secret.
	// +optional
	Medium string `json:"medium,omitempty"`

	// Image is that of the medium and the sidecars. It follows the operator's, once no session is running.
	// +optional
	Image string `json:"image,omitempty"`

	// Build is a digest of hoplab's programs in that image. It tells apart two builds with one tag.
	// +optional
	Build string `json:"build,omitempty"`

	// Numbering names the Terminals in order of host number, from 1. A number that is free has an empty name.
	// +optional
	// +listType=atomic
	Numbering []string `json:"numbering,omitempty"`
}

// TerminalStatus is what was last observed of a terminal.
type TerminalStatus struct {
	CommonStatus `json:",inline"`

	// Address is the IPv4 address of radio0.
	// +optional
	Address string `json:"address,omitempty"`

	// IPv6Address is the IPv6 address of radio0.
	// +optional
	IPv6Address string `json:"ipv6Address,omitempty"`

	// Position is where the terminal was last seen, [x, y], in metres: after hoplab run, at the end of the run.
	// +optional
	// +listType=atomic
	Position []float64 `json:"position,omitempty"`
}

// Phase is how far a session has come.
// +kubebuilder:validation:Enum=Pending;Running;Passed;Failed
type Phase string

// The phases.
const (
	PhasePending Phase = "Pending"
	PhaseRunning Phase = "Running"
	PhasePassed  Phase = "Passed"
	PhaseFailed  Phase = "Failed"
)

// MulticastSessionStatus is what was last observed of a session.
type MulticastSessionStatus struct {
	CommonStatus `json:",inline"`

	// Phase is Pending, Running, Passed or Failed.
	// +optional
	Phase Phase `json:"phase,omitempty"`

	// Cellular is the cellular network's latest decision, for protocol CellularAssisted.
	// +optional
	Cellular *CellularStatus `json:"cellular,omitempty"`

	// Results are the figures of the run. With several seeds they are the means.
	// +optional
	Results *results.Results `json:"results,omitempty"`

	// Seeds has the run of each seed that has ended, if the topology has several.
	// +optional
	// +listType=atomic
	Seeds []SeedRun `json:"seeds,omitempty"`

	// WorstSeed is the one of those that did worst.
	// +optional
	WorstSeed *int64 `json:"worstSeed,omitempty"`

	// Baseline has each figure of the baseline that a result was compared with.
	// +optional
	// +listType=atomic
	Baseline []SavedFigure `json:"baseline,omitempty"`

	// Partial says that the run was cut short, so that its results cover only a part of it.
	// +optional
	Partial bool `json:"partial,omitempty"`

	// Checks has the outcome of each check that has ended, on each of its terminals.
	// +optional
	// +listType=atomic
	Checks []results.Check `json:"checks,omitempty"`

	// Crashes lists up to 20 of your containers that ended with an error during the run.
	// They decide the verdict only of a session that has no expectation and no check.
	// +optional
	// +listType=atomic
	Crashes []Crash `json:"crashes,omitempty"`

	// Run is the present run, if it is in real time.
	// +optional
	Run *CurrentRun `json:"run,omitempty"`

	// History has the last few runs that ended on a cluster, the latest first.
	// +optional
	// +listType=atomic
	History []PastRun `json:"history,omitempty"`
}

// MarshalJSON leaves the figures of multicast out of the results of a session that has only checks, where a 0 would be misread.
func (s MulticastSessionStatus) MarshalJSON() ([]byte, error) {
	type plain MulticastSessionStatus
	if s.Results == nil || !s.Results.ChecksOnly {
		return json.Marshal(plain(s))
	}
	measured, err := s.Results.JSON()
	if err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		plain
		Results json.RawMessage `json:"results"`
	}{plain(s), measured})
}

// CellularStatus says how the cell serves a group.
type CellularStatus struct {
	// Mode is Unicast (a channel for each member), Multicast (one channel that reaches every member),
	// Assisted (a smaller MZONE, with ad hoc trees beyond it) or Unavailable (nothing fits the power budget).
	// A group with no member has none.
	// +optional
	Mode string `json:"mode,omitempty"`

	// MZoneRadius is the reach of the multicast channel, in metres; 0 if there is none.
	// +optional
	MZoneRadius float64 `json:"mzoneRadius"`

	// Gateways names the Terminals that pass the stream from the cell to the ad hoc network.
	// +optional
	// +listType=atomic
	Gateways []string `json:"gateways,omitempty"`

	// Unicast names the members that have a channel of their own.
	// +optional
	// +listType=atomic
	Unicast []string `json:"unicast,omitempty"`

	// Reason says why the decision last changed.
	// +optional
	Reason string `json:"reason,omitempty"`
}

// Common gives the part of the status that every kind has.
func (t *RadioTopology) Common() *CommonStatus { return &t.Status.CommonStatus }

// Common gives the part of the status that every kind has.
func (t *Terminal) Common() *CommonStatus { return &t.Status.CommonStatus }

// Common gives the part of the status that every kind has.
func (s *MulticastSession) Common() *CommonStatus { return &s.Status.CommonStatus }

// Finished reports whether the phase is a verdict.
func (p Phase) Finished() bool { return p == PhasePassed || p == PhaseFailed }
