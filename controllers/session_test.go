//go:build linux

package controllers

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

const (
	// patient keeps a busy machine from failing a run.
	patient = "cluster: {maxLateness: 1h}"
	brief   = "duration: 500ms, " + patient
	// endless is a timed run that no test waits out.
	endless = "duration: 1h, " + patient
)

// flood is a session named s, in which a sends to c.
func flood(more string) string {
	return document("MulticastSession", "s",
		"topology: air, group: 239.1.1.1, protocol: Flooding, sources: [{terminals: [a], packetsPerSecond: 20}], members: [{terminals: [c]}], "+more)
}

// chain needs b to carry packets from a to c.
func chain(session string) []string {
	return []string{topology("radio: {standard: Ideal}"), terminal("a", 0), terminal("b", 200), terminal("c", 400), session}
}

func (r *rig) annotate(key, value string) {
	edit(r, "s", func(s *v1alpha1.MulticastSession) { metav1.SetMetaDataAnnotation(&s.ObjectMeta, key, value) })
}

func (r *rig) rerun(request string) { r.annotate(v1alpha1.RerunAnnotation, request) }

func (r *rig) wantHistory(reasons ...string) {
	r.Helper()
	var got []string
	for _, past := range r.session("s").Status.History {
		got = append(got, past.Reason)
	}
	if !slices.Equal(got, reasons) {
		r.Errorf("the history is %v, want %v", got, reasons)
	}
}

func TestARunPassesAndTheLabThenRests(t *testing.T) {
	manifests := chain(flood(brief + ", expect: [{metric: packetsSent, min: 10, max: 10}, {metric: delivered, min: 1}]"))
	r := newRig(t, manifests...)
	passed := r.reach("s", 1, v1alpha1.PhasePassed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.CurrentStatus, v1alpha1.ReasonExpectationsMet, "met 2 of 2")
	if run, past := passed.Status.Run, passed.Status.History[0]; run.Lateness == nil || run.StartTime == nil || past.Results.PacketsSent != 10 {
		t.Errorf("the run is %+v, and the history has %+v", run, past)
	}

	r.idle()
	writes, pods := r.writes.Load(), r.podIDs()
	slices.Reverse(manifests)
	r.apply(manifests...)
	r.restartOperator()
	r.until("the operator to reconnect", func() bool {
		return len(r.operator.mediums.labs()) == 1 && r.operator.mediums.view(r.operator.mediums.labs()[0]).Current
	})
	r.idle()
	if r.writes.Load() != writes || !maps.Equal(pods, r.podIDs()) {
		t.Errorf("reapplying and restarting the operator made %d writes", r.writes.Load()-writes)
	}
}

func TestAMissedExpectationFails(t *testing.T) {
	r := newRig(t, chain(flood(brief+", expect: [{metric: packetsSent, max: 3}]"))...)
	r.reach("s", 1, v1alpha1.PhaseFailed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonExpectationMissed, "packetsSent is 10, expected at most 3")
}

func TestMissingReferencesShowAndClearInAnyOrder(t *testing.T) {
	r := newRig(t, flood(brief))
	for _, next := range []struct{ missing, manifest string }{
		{`there is no RadioTopology "air"`, topology(tracedFleet)},
		{`there is no ConfigMap "moves"`, moves(100)},
		{`has no Terminal "c"`, terminal("c", 50)},
		{`has no Terminal "a"`, terminal("a", 0)},
	} {
		shows[v1alpha1.MulticastSession](r, "s", kstatus.InProgressStatus, reasonMissingReference, next.missing)
		r.apply(next.manifest)
	}
	r.reach("s", 1, v1alpha1.PhasePassed)
}

func TestARunThatStartedOnHalfTheObjectsStartsAgain(t *testing.T) {
	r := newRig(t, slices.Delete(chain(flood(endless)), 2, 3)...)
	r.reach("s", 1, v1alpha1.PhaseRunning)
	r.apply(terminal("b", 200))
	r.reach("s", 2, v1alpha1.PhaseRunning)
	r.until("a delivery", func() bool { return r.session("s").Status.Results.Delivered > 0 })
	r.wantHistory(v1alpha1.ReasonSuperseded)
}

func TestEachKindOfChangeRerunsAFinishedSession(t *testing.T) {
	r := newRig(t, append(chain(flood(brief)), topology(tracedFleet), moves(100), terminal("spare", 9))...)
	r.reach("s", 1, v1alpha1.PhasePassed)
	changes := []func(){
		func() { r.apply(flood(brief + ", expect: [{metric: duplicates, max: 0}]")) },
		func() { r.apply(topology(tracedFleet + ", links: [{between: [a, b], loss: 0.1}]")) },
		func() { r.apply(terminal("b", 190)) },
		func() { r.apply(moves(120)) },
		func() { remove[v1alpha1.Terminal](r, "spare") },
		func() { r.rerun("1") },
		func() { r.annotate(v1alpha1.RevisionAnnotation, "abc") },
	}
	for i, change := range changes {
		change()
		r.reach("s", int64(i+2), v1alpha1.PhasePassed)
	}
	r.wantHistory(slices.Repeat([]string{v1alpha1.ReasonExpectationsMet}, historyLength)...)

	r.rerun("")
	remove[v1alpha1.RadioTopology](r, "air")
	if r.idle(); r.session("s").Status.Phase != v1alpha1.PhasePassed || r.session("s").Status.Results == nil {
		t.Errorf("taking the annotation and the topology away left %+v", r.session("s").Status)
	}
}

func TestAnEditIsNotReadyWhileTheOldVerdictStands(t *testing.T) {
	r := newRig(t, chain(flood(brief))...)
	r.reach("s", 1, v1alpha1.PhasePassed)
	r.refuse(func(o client.Object) error {
		if o.GetName() == "s" {
			return errors.New("slow")
		}
		return nil
	})
	r.apply(terminal("b", 190), topology("radio: {standard: Ideal}, links: [{between: [a, b]}]"))
	r.idle()
	for _, edited := range []object{find[v1alpha1.Terminal](r, "b"), find[v1alpha1.RadioTopology](r, "air")} {
		if got := kstatusOf(t, edited); got != kstatus.InProgressStatus {
			t.Errorf("%s is %s", edited.GetName(), got)
		}
	}
	r.refuse(nil)
	r.reach("s", 2, v1alpha1.PhasePassed)
}

func TestPositionAndLinkEditsTakeEffectInTheRun(t *testing.T) {
	r := newRig(t, append(chain(flood("duration: 10s, "+patient)), terminal("b", 900))...)
	if results := r.reach("s", 1, v1alpha1.PhaseRunning).Status.Results; results.Delivered != 0 {
		t.Fatalf("%d packets were delivered with no relay", results.Delivered)
	}
	// The link comes first, so that no packet is delivered without its delay.
	r.apply(topology("radio: {standard: Ideal}, links: [{between: [a, b], delay: 30ms}]"))
	r.until("the link to be edited", func() bool { return r.told("s Edited") })
	r.apply(terminal("b", 200))
	results := r.reach("s", 1, v1alpha1.PhasePassed).Status.Results
	if results.Delivered == 0 || results.MeanDelayMs < 30 {
		t.Errorf("%d packets were delivered, after %v ms", results.Delivered, results.MeanDelayMs)
	}
	if r.idle(); r.session("s").Status.Run.Number != 1 || !r.told("s Edited") {
		t.Errorf("it is at run %d, with the events %q", r.session("s").Status.Run.Number, r.allTold())
	}
}

func TestASessionWithNoDurationIsReadyAndLetsTerminalsCome(t *testing.T) {
	r := newRig(t, chain(flood(patient))...)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.CurrentStatus, reasonRunning, "until it is deleted")
	r.apply(terminal("d", 10))
	r.attached(4)
	if r.idle(); r.session("s").Status.Run.Number != 1 {
		t.Error("a new terminal restarted it")
	}
}

func TestTheOlderSessionKeepsAGroup(t *testing.T) {
	r := newRig(t, chain(flood(endless))...)
	r.reach("s", 1, v1alpha1.PhaseRunning)
	r.apply(document("MulticastSession", "t", "topology: air, group: 239.1.1.1, protocol: Flooding, "+brief))
	shows[v1alpha1.MulticastSession](r, "t", kstatus.FailedStatus, reasonInvalid, "MulticastSession s already uses 239.1.1.1")
	r.wantHistory()
	remove[v1alpha1.MulticastSession](r, "s")
	r.reach("t", 1, v1alpha1.PhasePassed)
}

func TestANewImageWaitsForTheRun(t *testing.T) {
	r := newRig(t, chain(flood(endless))...)
	r.reach("s", 1, v1alpha1.PhaseRunning)
	before := r.podIDs()
	r.options.Image.Name = "hoplab:two"
	r.restartOperator()
	if r.idle(); !maps.Equal(before, r.podIDs()) {
		t.Fatal("pods were replaced under the run")
	}
	remove[v1alpha1.MulticastSession](r, "s")
	r.until("every pod to have the new image", func() bool {
		pods := r.kubelet.pods()
		return len(pods) == len(before) && !slices.ContainsFunc(pods, func(p corev1.Pod) bool { return p.Spec.Containers[0].Image != "hoplab:two" })
	})
}

func TestANewBuildWithTheSameNameReplacesThePods(t *testing.T) {
	r := newRig(t, chain(flood(patient))...)
	r.reach("s", 1, v1alpha1.PhaseRunning)
	before := r.podIDs()
	r.options.Image.Build = "new"
	r.restartOperator()
	r.until("every pod to be new, and the session to run on them", func() bool {
		pods := r.kubelet.pods()
		old := slices.ContainsFunc(pods, func(p corev1.Pod) bool { return p.UID == before[p.Name] })
		status := r.session("s").Status
		return len(pods) == len(before) && !old && status.Run.Number > 1 && status.Phase == v1alpha1.PhaseRunning
	})
	r.wantHistory(v1alpha1.ReasonSuperseded)
}

func TestARequestThatIsPutBackCausesNoRun(t *testing.T) {
	r := newRigWithoutOperator(t, chain(flood(brief))...)
	r.rerun("from-git")
	r.startOperator()
	r.reach("s", 1, v1alpha1.PhasePassed)

	r.rerun("monday")
	r.reach("s", 2, v1alpha1.PhasePassed)
	r.restartOperator()
	r.rerun("from-git")
	r.until("the value to be answered", func() bool { return r.session("s").Status.Run.Request == "from-git" })

	r.rerun("tuesday")
	r.until("the run to be asked for", func() bool { return r.session("s").Status.Run.Request == "tuesday" })
	r.rerun("from-git")
	r.reach("s", 3, v1alpha1.PhasePassed)
	r.idle()
	var requests []string
	for _, past := range r.session("s").Status.History {
		requests = append(requests, past.Request)
	}
	if want := []string{"tuesday", "monday", "from-git"}; !slices.Equal(requests, want) || r.session("s").Status.Run.Number != 3 {
		t.Errorf("the runs answered %q, want %q", requests, want)
	}
}

func TestASessionWithNoDurationRunsOnWhenARequestIsPutBack(t *testing.T) {
	r := newRigWithoutOperator(t, chain(flood(patient))...)
	r.rerun("from-git")
	r.startOperator()
	r.reach("s", 1, v1alpha1.PhaseRunning)
	r.rerun("monday")
	r.reach("s", 2, v1alpha1.PhaseRunning)
	r.rerun("from-git")
	r.until("the value to be answered", func() bool { return r.session("s").Status.Run.Request == "from-git" })
	r.wantHistory(v1alpha1.ReasonSuperseded)
}

// street has two members in the MZONE, of which near is the better gateway to far.
func street(more string) []string { return tunedStreet("mzoneRadius: 150", more) }

func tunedStreet(parameters, more string) []string {
	return []string{
		topology("cell: {position: [0, 0], radius: 1000}"), terminal("near", 90), terminal("spare", 20), terminal("far", 260),
		document("MulticastSession", "s", fmt.Sprintf(`topology: air, group: 239.1.1.1, protocol: CellularAssisted, cellularAssisted: {%s},
  members: [{terminals: [near, spare, far]}], sources: [{cell: true}], %s`, parameters, more)),
	}
}

func (r *rig) gateway() string {
	r.Helper()
	r.until("a gateway", func() bool { c := r.session("s").Status.Cellular; return c != nil && len(c.Gateways) == 1 })
	return r.session("s").Status.Cellular.Gateways[0]
}

func TestTheCellularNetworkReplacesAGatewayAndSaysWhy(t *testing.T) {
	r := newRig(t, street(endless)...)
	first := r.gateway()
	r.apply(terminal(first, -230))
	r.until("another gateway", func() bool { return r.gateway() != first })
	r.until("an Event", func() bool { return r.told(first + " left the MZONE") })
}
