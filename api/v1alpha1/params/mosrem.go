package params

import "time"

// Detection is how a mobile receiver decides that it has moved.
// +kubebuilder:validation:Enum=Eager;Lazy
type Detection string

// The ways to detect movement.
const (
	Eager Detection = "Eager"
	Lazy  Detection = "Lazy"
)

// MoSReM holds the parameters of Mobile Scalable Recursive Multicast. The paper gives no values.
type MoSReM struct {
	// SmoothHandoff has the old access router tunnel packets to a roaming receiver while its new branch forms.
	// +optional
	// +kubebuilder:default=true
	SmoothHandoff bool `json:"smoothHandoff"`

	// TunnelLifetime is how long the old router tunnels, and how long it waits to be told where to.
	// +optional
	// +kubebuilder:default="1s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1ms') && duration(self) <= duration('1m')",message="must be from 1ms to 1m"
	TunnelLifetime Duration `json:"tunnelLifetime"`

	// BufferPackets is the most packets held for one receiver that roams or is predicted to, or by a source whose tree is forming.
	// +optional
	// +kubebuilder:default=256
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=4096
	BufferPackets int32 `json:"bufferPackets"`

	// Detection is Eager to move to an access router as soon as it is first heard,
	// or Lazy to stay with the present one until it has fallen silent.
	// +optional
	// +kubebuilder:default=Eager
	Detection Detection `json:"detection"`

	// AdvertisementInterval is the time between an access router's advertisements.
	// +optional
	// +kubebuilder:default="500ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('20ms') && duration(self) <= duration('10m')",message="must be from 20ms to 10m"
	AdvertisementInterval Duration `json:"advertisementInterval"`

	// Jitter is the longest random wait before an access router broadcasts a packet. Routers that are hidden
	// from each other get it at one instant, and without this collide at a receiver between them.
	// +optional
	// +kubebuilder:default="20ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	Jitter Duration `json:"jitter"`

	// QueryInterval is the time between a router's IGMP or MLD queries.
	// +optional
	// +kubebuilder:default="5s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s') && duration(self) <= duration('1h')",message="must be from 1s to 1h"
	QueryInterval Duration `json:"queryInterval"`

	// RefreshInterval is the time between an undeclared source's announcements, a router's renewals of its place
	// in a tree, and repeats of an unanswered registration.
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	RefreshInterval Duration `json:"refreshInterval"`

	// Robustness is how many advertisements, queries or refreshes may be missed before their subject is forgotten.
	// +optional
	// +kubebuilder:default=3
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=20
	Robustness int32 `json:"robustness"`

	// SetupDelay is how long an undeclared source holds its first packets while its tree forms.
	// +optional
	// +kubebuilder:default="200ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('10s')",message="must be at most 10s"
	SetupDelay Duration `json:"setupDelay"`

	// SourceTimeout is how long an undeclared source that is silent keeps its tree.
	// +optional
	// +kubebuilder:default="15s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s')",message="must be at least 1s"
	SourceTimeout Duration `json:"sourceTimeout"`
	// Overlap keeps a mobile receiver subscribed at its old access router for as long as it still hears that.
	// It is an addition to the paper, and needs smoothHandoff. Absent, it is true.
	// +optional
	Overlap *bool `json:"overlap,omitempty"`
	// Prediction has a receiver's router copy its packets to each gateway that it may move to, which then gives it those
	// that it missed. It is part of the paper, and needs smoothHandoff. Absent, it is true.
	// +optional
	Prediction *bool `json:"prediction,omitempty"`
}

// DefaultMoSReM is what an absent block means.
func DefaultMoSReM() MoSReM {
	return MoSReM{
		SmoothHandoff: true, TunnelLifetime: Span(time.Second), BufferPackets: 256,
		Detection: Eager, AdvertisementInterval: Span(500 * time.Millisecond), Jitter: Span(20 * time.Millisecond),
		QueryInterval: Span(5 * time.Second), RefreshInterval: Span(2 * time.Second), Robustness: 3,
		SetupDelay: Span(200 * time.Millisecond), SourceTimeout: Span(15 * time.Second),
	}
}
