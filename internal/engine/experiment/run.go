package experiment

import (
	"context"
	"fmt"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Run runs the labs, and gives all the objects with their status.
func (e *Experiment) Run(ctx context.Context) (*manifest.Objects, error) {
	if err := RunSideBySide(ctx, e.Labs, nil, nil); err != nil {
		return nil, err
	}
	return e.Objects(), nil
}

// Objects gives all the objects, fleets' Terminals included. Those of a lab that has run have their status.
func (e *Experiment) Objects() *manifest.Objects {
	objects := &manifest.Objects{ConfigMaps: e.ConfigMaps}
	for _, lab := range e.Labs {
		objects.Topologies = append(objects.Topologies, lab.Topology)
		objects.Terminals = append(objects.Terminals, lab.Terminals...)
		objects.Sessions = append(objects.Sessions, lab.Sessions...)
	}
	return objects
}

// Duration is the virtual time that the lab's longest session takes.
func (l *Lab) Duration() time.Duration {
	var longest time.Duration
	for _, session := range l.Scenario.Sessions {
		longest = max(longest, session.Duration)
	}
	return longest
}

// Explain makes the lab's runs give the cause of each missed delivery.
func (l *Lab) Explain() {
	for i := range l.Scenario.Sessions {
		l.Scenario.Sessions[i].Explain = true
	}
}

// Run runs the lab's sessions together in virtual time, and writes the status of its objects.
func (l *Lab) Run(ctx context.Context, options virtual.Options) error {
	options.Protocols = l.protocols
	outcome, err := virtual.Run(ctx, l.Scenario, options)
	if err != nil {
		return fmt.Errorf("RadioTopology %s: %w", l.Topology.Name, err)
	}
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
		l.finish(session, &outcome.Sessions[i])
	}
	return nil
}

func (l *Lab) finish(session *v1alpha1.MulticastSession, outcome *virtual.SessionOutcome) {
	judged := verdict.Judge(session.Spec.Expect, &outcome.Results)
	conditions := []metav1.Condition{ready(judged.Reason(), judged.Message())}
	if !judged.Passed() {
		stalled := conditions[0]
		stalled.Type, conditions[0].Status = v1alpha1.ConditionStalled, metav1.ConditionFalse
		conditions = append(conditions, stalled)
	}
	session.Status = v1alpha1.MulticastSessionStatus{
		CommonStatus: observed(session, session.Spec.Duration.Duration, conditions...),
		Phase:        judged.Phase(),
		Cellular:     l.cellularStatus(outcome.Plan),
		Results:      &outcome.Results,
	}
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
