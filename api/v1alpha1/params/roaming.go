package params

import "time"

// Roaming holds how mobile hosts find access routers, and keep their membership there.
type Roaming struct {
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
	// Robustness is how many advertisements or queries may be missed before their subject is forgotten.
	// +optional
	// +kubebuilder:default=3
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=20
	Robustness int32 `json:"robustness"`
	// Overlap keeps a mobile receiver subscribed at its old access router for as long as it still hears that.
	// It is an addition. Absent, it is true.
	// +optional
	Overlap *bool `json:"overlap,omitempty"`
}

// Roaming is the part of the parameters that MoSReM shares with its baselines.
func (p MoSReM) Roaming() Roaming {
	r := Roaming{
		Detection: p.Detection, AdvertisementInterval: p.AdvertisementInterval, Jitter: p.Jitter,
		QueryInterval: p.QueryInterval, Robustness: p.Robustness, Overlap: p.Overlap,
	}
	if !p.SmoothHandoff {
		r.Overlap = new(false)
	}
	return r
}

// Lifetime is how long something that is renewed at the interval is believed.
func (r *Roaming) Lifetime(interval Duration) time.Duration {
	return time.Duration(r.Robustness)*interval.Duration + interval.Duration/2
}

// RemoteSubscription holds the parameters of the protocol PIM, in which a mobile host joins again at each access router.
type RemoteSubscription struct {
	Roaming `json:",inline"`
	PIM     `json:",inline"`
}

// DefaultRemoteSubscription is what an absent block means.
func DefaultRemoteSubscription() RemoteSubscription {
	return RemoteSubscription{Roaming: DefaultMoSReM().Roaming(), PIM: DefaultPrefixMesh().PIM}
}

// HomeAgent holds the parameters of bidirectional tunnelling, in which a mobile host's packets go by way of its home.
type HomeAgent struct {
	RemoteSubscription `json:",inline"`
	// Agent names the router that is every mobile host's home agent. Absent, each host's is the first gateway that it uses.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	Agent string `json:"agent,omitempty"`
	// BindingLifetime is how long a registration holds. A host renews it after half of that.
	// +optional
	// +kubebuilder:default="20s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('2s') && duration(self) <= duration('1h')",message="must be from 2s to 1h"
	BindingLifetime Duration `json:"bindingLifetime"`
}

// DefaultHomeAgent is what an absent block means.
func DefaultHomeAgent() HomeAgent {
	return HomeAgent{RemoteSubscription: DefaultRemoteSubscription(), BindingLifetime: Span(20 * time.Second)}
}
