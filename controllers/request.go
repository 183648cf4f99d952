package controllers

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
)

// mostAnswered is how many values of the rerun annotation a session remembers, besides the last.
const mostAnswered = 32

// askedBy names the annotation whose new value asks for a run, if one does. Taking one away asks for nothing.
func askedBy(session *v1alpha1.MulticastSession) string {
	run := session.Status.Run
	revision := session.Annotations[v1alpha1.RevisionAnnotation]
	switch {
	case hasNewRequest(session):
		return v1alpha1.RerunAnnotation
	case revision != "" && revision != run.Revision:
		return v1alpha1.RevisionAnnotation
	default:
		return ""
	}
}

// hasNewRequest is false for a value that was answered before, as when Flux puts back the one in Git after a CronJob's.
func hasNewRequest(session *v1alpha1.MulticastSession) bool {
	run := session.Status.Run
	request := session.Annotations[v1alpha1.RerunAnnotation]
	return request != "" && request != run.Request && !slices.Contains(run.Answered, workload.Digest(request))
}

// answer makes the session's present run the answer to its rerun annotation.
func answer(session *v1alpha1.MulticastSession) {
	run := session.Status.Run
	request := session.Annotations[v1alpha1.RerunAnnotation]
	if request == "" || request == run.Request {
		return
	}
	digest := workload.Digest(request)
	answered := slices.DeleteFunc(run.Answered, func(earlier string) bool { return earlier == digest })
	if run.Request != "" {
		answered = slices.Insert(answered, 0, workload.Digest(run.Request))
	}
	run.Request = request
	run.Answered = answered[:min(len(answered), mostAnswered)]
}
