// Package v1alpha1 holds the three kinds of hoplab.dev that make an experiment: RadioTopology, Terminal and MulticastSession.
// It also has Evidence, which the operator writes.
//
// No field inside a list has a default in the schema. The API server would write it into the list,
// and kubectl apply and Argo CD, which compare lists whole, would report drift for ever.
// Such a field's description gives what its absence means, and package resolve applies that.
//
// +kubebuilder:object:generate=true
// +groupName=hoplab.dev
package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

// The kinds.
const (
	KindRadioTopology    = "RadioTopology"
	KindTerminal         = "Terminal"
	KindMulticastSession = "MulticastSession"
)

// The labels of a Terminal that a fleet made.
const (
	TopologyLabel = "hoplab.dev/topology"
	FleetLabel    = "hoplab.dev/fleet"
)

// GroupVersion is the API group and version of these kinds.
var GroupVersion = schema.GroupVersion{Group: "hoplab.dev", Version: "v1alpha1"}

// AddToScheme registers the kinds.
func AddToScheme(scheme *runtime.Scheme) error {
	scheme.AddKnownTypes(GroupVersion,
		&RadioTopology{}, &RadioTopologyList{},
		&Terminal{}, &TerminalList{},
		&MulticastSession{}, &MulticastSessionList{},
		&Evidence{}, &EvidenceList{},
	)
	metav1.AddToGroupVersion(scheme, GroupVersion)
	return nil
}
