package controllers

import (
	"fmt"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
)

// The reasons of conditions, besides those of packages v1alpha1 and workload. docs/cluster.md lists them.
const (
	reasonAttached         = "Attached"
	reasonReleased         = "Released"
	reasonRunning          = "Running"
	reasonStarting         = "Starting"
	reasonMissingReference = "MissingReference"
	reasonInvalid          = "Invalid"
	reasonNameTaken        = "NameTaken"
	reasonMediumLost       = "MediumLost"
)

// state is what a reconciler found. finalise turns it into conditions.
type state struct {
	// condition is the one that is true: Ready, Reconciling or Stalled.
	condition       string
	reason, message string
}

func ready(reason, message string) state { return state{v1alpha1.ConditionReady, reason, message} }

func reconciling(reason, message string) state {
	return state{v1alpha1.ConditionReconciling, reason, message}
}

func stalled(reason, message string) state { return state{v1alpha1.ConditionStalled, reason, message} }

func starting(format string, args ...any) state {
	return reconciling(reasonStarting, fmt.Sprintf(format, args...))
}

func (s state) ready() bool { return s.condition == v1alpha1.ConditionReady }

// troubled reports whether something is wrong, and not merely under way.
func (s state) troubled() bool { return !s.ready() && s.reason != reasonStarting }

// of is the state as another object shows it, saying whose it is.
func (s state) of(whose string) state {
	if !strings.HasPrefix(s.message, whose+": ") {
		s.message = whose + ": " + s.message
	}
	return s
}

// unresolved is the state of an object whose problems are err. Only a missing reference can mend itself.
func unresolved(err error) state {
	const most = 3
	problems := problem.Of(err)
	message := strings.ReplaceAll(problems[:min(len(problems), most)].Error(), "\n", "; ")
	if len(problems) > most {
		message += fmt.Sprintf("; and %d more", len(problems)-most)
	}
	for _, p := range problems { // Every object of a lab is in one namespace, which goes without saying.
		if p.Object.Namespace != "" {
			message = strings.ReplaceAll(message, p.Object.Kind+" "+p.Object.Namespace+"/", p.Object.Kind+" ")
			break
		}
	}
	if problem.OnlyMissing(err) {
		return reconciling(reasonMissingReference, message)
	}
	return stalled(reasonInvalid, message)
}

// recorded is the state in an object's status. It is not current if that describes an earlier spec.
func recorded(o object) (s state, current bool) {
	status := o.Common()
	for _, c := range status.Conditions {
		if c.Status == metav1.ConditionTrue {
			return state{c.Type, c.Reason, c.Message}, status.ObservedGeneration == o.GetGeneration()
		}
	}
	return state{}, false
}

// finalise is the one place where conditions are set. As kstatus wants, Reconciling and Stalled are there only while true.
func finalise(o object, s state) {
	status := o.Common()
	status.ObservedGeneration = o.GetGeneration()
	for _, kind := range []string{v1alpha1.ConditionReady, v1alpha1.ConditionReconciling, v1alpha1.ConditionStalled} {
		condition := metav1.Condition{Type: kind, Status: metav1.ConditionTrue, Reason: s.reason, Message: shorten(s.message), ObservedGeneration: o.GetGeneration()}
		switch kind {
		case s.condition:
		case v1alpha1.ConditionReady:
			condition.Status = metav1.ConditionFalse
		default:
			meta.RemoveStatusCondition(&status.Conditions, kind)
			continue
		}
		meta.SetStatusCondition(&status.Conditions, condition)
	}
}

// shorten keeps to what the note of an Event can hold.
func shorten(message string) string {
	const most = 1000
	if len(message) <= most {
		return message
	}
	return strings.ToValidUTF8(message[:most-len("...")], "") + "..."
}
