package experiment

import (
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/conclude"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// Conclude writes the status of the lab's objects after a run in virtual time.
func (l *Lab) Conclude(outcome *virtual.Outcome) {
	l.ConcludeTopology(outcome.Terminals)
	for i, session := range l.Sessions {
		measured := &outcome.Sessions[i]
		session.Status = v1alpha1.MulticastSessionStatus{Cellular: conclude.Cellular(measured.Plan, l.Names()), Results: &measured.Results}
		conclude.RanNoPrograms(session, l.Scenario.Topology.HasPrograms())
		Finish(session, l.JudgeBaseline(i, verdict.OfRun(session)), session.Spec.Duration.Duration)
	}
}

// ConcludeTopology writes the status of the lab's RadioTopology and Terminals.
func (l *Lab) ConcludeTopology(ends []virtual.TerminalOutcome) {
	l.Topology.Status = v1alpha1.RadioTopologyStatus{
		CommonStatus: observed(l.Topology, 0, ready("Attached", "every terminal is attached")),
		Terminals:    int32(len(l.Terminals)),
	}
	for i, terminal := range l.Terminals {
		end := ends[i]
		terminal.Status = v1alpha1.TerminalStatus{
			CommonStatus: observed(terminal, 0, ready("Attached", "the radio is attached")),
			Address:      end.Node.IPv4().String(),
			IPv6Address:  end.Node.IPv6().String(),
			Position:     []float64{end.Position.X, end.Position.Y},
		}
	}
}

// Names are those of the lab's Terminals by number, from 1. A number that is free has an empty name.
func (l *Lab) Names() []string {
	nodes := resolve.Nodes{}
	for _, terminal := range l.Scenario.Topology.Terminals {
		nodes[terminal.Name] = terminal.Node
	}
	return nodes.Names()
}

// JudgeBaseline compares the results of the lab's session i with its baseline, if it has one, and gives the ending with that.
func (l *Lab) JudgeBaseline(i int, ending verdict.Ending) verdict.Ending {
	return l.baselines[i].Judge(l.Sessions[i], ending)
}

// Finish gives a session the phase and the conditions of a verdict that came at a time of its run.
func Finish(session *v1alpha1.MulticastSession, ending verdict.Ending, at time.Duration) {
	session.Status.Phase = ending.Phase()
	conditions := []metav1.Condition{ready(ending.Reason, ending.Message)}
	if !ending.Passed() {
		stalled := conditions[0]
		stalled.Type = v1alpha1.ConditionStalled
		conditions[0].Status = metav1.ConditionFalse
		conditions = append(conditions, stalled)
	}
	session.Status.CommonStatus = observed(session, at, conditions...)
}

func ready(reason, message string) metav1.Condition {
	return metav1.Condition{Type: v1alpha1.ConditionReady, Status: metav1.ConditionTrue, Reason: reason, Message: message}
}

// observed makes the object's first generation the one observed. Its conditions carry virtual time,
// counted from 1970, since the wall clock would make equal runs differ.
func observed(object metav1.Object, at time.Duration, conditions ...metav1.Condition) v1alpha1.CommonStatus {
	object.SetGeneration(1)
	for i := range conditions {
		conditions[i].ObservedGeneration, conditions[i].LastTransitionTime = 1, metav1.NewTime(time.Unix(0, 0).Add(at))
	}
	return v1alpha1.CommonStatus{ObservedGeneration: 1, Conditions: conditions}
}
