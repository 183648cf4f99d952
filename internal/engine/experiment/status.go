package experiment

import (
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/timing"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// RealTime is what a session's run has only when it follows the wall clock.
type RealTime struct {
	Start   time.Time
	Elapsed time.Duration
	Timing  timing.Timing
	Checks  []results.Check
	Crashes []v1alpha1.Crash
}

// Conclude writes the status of the lab's objects. realTime is nil after a run in virtual time.
func (l *Lab) Conclude(outcome *virtual.Outcome, realTime []RealTime) {
	l.Topology.Status = v1alpha1.RadioTopologyStatus{
		CommonStatus: observed(l.Topology, 0, ready("Attached", "every terminal is attached")),
		Terminals:    int32(len(l.Terminals)),
	}
	for i, terminal := range l.Terminals {
		end := outcome.Terminals[i]
		terminal.Status = v1alpha1.TerminalStatus{
			CommonStatus: observed(terminal, 0, ready("Attached", "the radio is attached")),
			Address:      end.Node.IPv4().String(),
			IPv6Address:  end.Node.IPv6().String(),
			Position:     []float64{end.Position.X, end.Position.Y},
		}
	}
	for i, session := range l.Sessions {
		measured := &outcome.Sessions[i]
		session.Status = v1alpha1.MulticastSessionStatus{Cellular: l.cellularStatus(measured.Plan), Results: &measured.Results}
		if realTime == nil {
			finish(session, verdict.OfRun(session), session.Spec.Duration.Duration)
			continue
		}
		r, status := realTime[i], &session.Status
		status.Checks, status.Crashes = r.Checks, r.Crashes
		status.Run = &v1alpha1.CurrentRun{QueueTime: metav1.NewTime(r.Start), Run: v1alpha1.Run{
			Number: 1, StartTime: new(metav1.NewTime(r.Start)), EndTime: new(metav1.Now()), Lateness: verdict.Lateness(r.Timing),
		}}
		finish(session, verdict.OfRun(session).Timed(r.Timing), r.Elapsed)
	}
}

func finish(session *v1alpha1.MulticastSession, ending verdict.Ending, at time.Duration) {
	conditions := []metav1.Condition{ready(ending.Reason, ending.Message)}
	if session.Status.Phase = ending.Phase(); !ending.Passed() {
		stalled := conditions[0]
		stalled.Type, conditions[0].Status = v1alpha1.ConditionStalled, metav1.ConditionFalse
		conditions = append(conditions, stalled)
	}
	session.Status.CommonStatus = observed(session, at, conditions...)
}

func (l *Lab) cellularStatus(plan *cell.Plan) *v1alpha1.CellularStatus {
	if plan == nil {
		return nil
	}
	names := func(nodes []packet.Node) (names []string) {
		for _, node := range nodes {
			names = append(names, l.Terminals[node-1].Name)
		}
		return names
	}
	return &v1alpha1.CellularStatus{
		Mode: string(plan.Mode), MZoneRadius: plan.MZoneRadius, Gateways: names(plan.Gateways), Unicast: names(plan.Unicast), Reason: plan.Reason,
	}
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
