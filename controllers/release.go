package controllers

import (
	"slices"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// podsReleased is the state of a topology or a Terminal that has no pod, and should have none. It is Ready, and no
// spec changes, so a tool that holds the cluster to Git finds nothing to mend.
var podsReleased = ready(reasonReleased, "there are no pods until a session needs them")

// releases reports whether a lab should have no pods now.
func releases(topology *v1alpha1.RadioTopology, sessions []*v1alpha1.MulticastSession) bool {
	return ptr.Deref(topology.Spec.ReleasePods, false) && !slices.ContainsFunc(sessions, needsPods)
}

// needsPods is false for a session that is over, or that waits for its manifests to be mended.
func needsPods(session *v1alpha1.MulticastSession) bool {
	s, _ := recorded(session)
	mendable := s.reason == reasonInvalid || s.reason == reasonMissingReference
	return underWay(session) || queued(session) && !mendable
}

// atRest is the state of a topology whose pods are released.
func (l *labObjects) atRest() state {
	if trouble := l.terminalTrouble(); trouble != (state{}) {
		return trouble
	}
	if !l.numbered() {
		return starting("numbering the terminals")
	}
	return podsReleased
}
