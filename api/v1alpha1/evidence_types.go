package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// KindEvidence is the kind that only the operator writes.
const KindEvidence = "Evidence"

// KeepAnnotation has a MulticastSession's run leave Evidence whatever its outcome, if its value is that run's hoplab.dev/rerun.
const KeepAnnotation = "hoplab.dev/keep"

// SeedAnnotation says which seed Evidence is of, if its topology has several.
const SeedAnnotation = "hoplab.dev/seed"

// The labels of Evidence.
const (
	SessionUIDLabel = "hoplab.dev/session-uid"
	RunLabel        = "hoplab.dev/run"
	// FailedLabel is "true" for a run that left its session Failed, and "false" for any other. A seed of a run that is not over lacks it.
	FailedLabel = "hoplab.dev/failed"
)

// EvidenceOptions say which runs on a cluster leave Evidence.
type EvidenceOptions struct {
	// Runs is how many failed runs keep theirs, the latest first. As many other runs do, so that they never displace a failure.
	// With 0, nothing is recorded. Absent, it is 5.
	// +optional
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=20
	Runs *int32 `json:"runs,omitempty"`

	// Passes has a run that passed leave evidence too.
	// +optional
	Passes *bool `json:"passes,omitempty"`
}

// EvidenceRuns may be called on nil.
func (o *ClusterOptions) EvidenceRuns() int {
	if o == nil || o.Evidence == nil || o.Evidence.Runs == nil {
		return 5
	}
	return int(*o.Evidence.Runs)
}

// KeepsPasses may be called on nil.
func (o *ClusterOptions) KeepsPasses() bool {
	return o != nil && o.Evidence != nil && o.Evidence.Passes != nil && *o.Evidence.Passes
}

// +kubebuilder:object:root=true
// +kubebuilder:resource:path=evidence,singular=evidence
// +kubebuilder:printcolumn:name="Session",type=string,JSONPath=`.session`
// +kubebuilder:printcolumn:name="Run",type=integer,JSONPath=`.run`
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.reason`
// +kubebuilder:printcolumn:name="Message",type=string,JSONPath=`.message`,priority=1
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`

// Evidence is what one run of a MulticastSession left behind, for `hoplab fetch`. The session owns it.
type Evidence struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Session names the MulticastSession.
	Session string `json:"session"`

	// Run is the run's number.
	Run int64 `json:"run"`

	// Reason is why the run ended, as in the session's history.
	Reason string `json:"reason"`

	// Message says the same in a sentence.
	Message string `json:"message"`

	// Missing has a sentence for each part that could not be kept.
	// +optional
	// +listType=atomic
	Missing []string `json:"missing,omitempty"`

	// Data is 1 MiB at the most.
	Data EvidenceData `json:"data"`
}

// EvidenceData has each part compressed with gzip.
type EvidenceData struct {
	// Session is the MulticastSession as the run left it, in JSON.
	// +optional
	Session []byte `json:"session,omitempty"`

	// Recording is what the report replays, in JSON.
	// +optional
	Recording []byte `json:"recording,omitempty"`

	// Capture is the last frames of the topology, as pcapng.
	// +optional
	Capture []byte `json:"capture,omitempty"`

	// ProgramLogs is a tar archive of the ends of the containers' logs.
	// +optional
	ProgramLogs []byte `json:"programLogs,omitempty"`

	// CheckLogs is a tar archive of the ends of the checks' output.
	// +optional
	CheckLogs []byte `json:"checkLogs,omitempty"`
}

// +kubebuilder:object:root=true

// EvidenceList is a list of Evidence.
type EvidenceList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []Evidence `json:"items"`
}
