package params

import "time"

// RouterPriority is what makes one terminal a likelier E-CDS relay than another.
// +kubebuilder:validation:Enum=Degree;Address
type RouterPriority string

// The kinds of priority. Ties go to the higher address.
const (
	ByDegree  RouterPriority = "Degree"
	ByAddress RouterPriority = "Address"
)

// SMF holds the parameters of Simplified Multicast Forwarding and of its neighbour discovery.
// +kubebuilder:validation:XValidation:rule="duration(self.holdTime) > duration(self.helloInterval)",message="holdTime must be longer than helloInterval"
type SMF struct {
	// HelloInterval is the longest time between a terminal's HELLOs. Each comes up to a quarter of it early.
	// +optional
	// +kubebuilder:default="2s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('100ms') && duration(self) <= duration('1h')",message="must be from 100ms to 1h"
	HelloInterval Duration `json:"helloInterval"`

	// HelloMinInterval is the shortest time between them, when a change of neighbours brings one forward.
	// Set it to helloInterval for periodic HELLOs alone.
	// +optional
	// +kubebuilder:default="500ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('25ms') && duration(self) <= duration('1h')",message="must be from 25ms to 1h"
	HelloMinInterval Duration `json:"helloMinInterval"`

	// HoldTime is how long what a HELLO says stays valid, and how long a lost link is advertised.
	// +optional
	// +kubebuilder:default="6s"
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('200ms') && duration(self) <= duration('5h')",message="must be from 200ms to 5h"
	HoldTime Duration `json:"holdTime"`

	// RouterPriority ranks terminals in the election of relays: by their number of neighbours, or by address alone.
	// +optional
	// +kubebuilder:default=Degree
	RouterPriority RouterPriority `json:"routerPriority"`

	// Jitter is the longest random wait before a terminal forwards a packet.
	// +optional
	// +kubebuilder:default="20ms"
	// +kubebuilder:validation:XValidation:rule="duration(self) <= duration('1s')",message="must be at most 1s"
	Jitter Duration `json:"jitter"`

	// TTL is how many hops a packet may travel.
	// +optional
	// +kubebuilder:default=255
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=255
	TTL int32 `json:"ttl"`
	// StartupFlooding makes a terminal relay everything until it knows its neighbours.
	// It is an addition to the RFC. Absent, it is true.
	// +optional
	StartupFlooding *bool `json:"startupFlooding,omitempty"`
	// OneHopElection elects a terminal that outranks its neighbours, whatever lies two hops away.
	// It is an addition to the RFC. Absent, it is true.
	// +optional
	OneHopElection *bool `json:"oneHopElection,omitempty"`
}

// DefaultSMF is what an absent block means.
func DefaultSMF() SMF {
	return SMF{
		HelloInterval: Span(2 * time.Second), HelloMinInterval: Span(500 * time.Millisecond), HoldTime: Span(6 * time.Second),
		RouterPriority: ByDegree, Jitter: Span(20 * time.Millisecond), TTL: 255,
	}
}
