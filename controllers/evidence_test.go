//go:build linux

package controllers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
)

// openLog stands in for a kubelet's logs. Each names the very pod that wrote it, which must still be there.
func (r *rig) openLog(ctx context.Context, pod *corev1.Pod, _ *corev1.PodLogOptions) (io.ReadCloser, error) {
	var present corev1.Pod
	err := r.api.Get(ctx, client.ObjectKeyFromObject(pod), &present)
	return io.NopCloser(strings.NewReader(string(present.UID))), err
}

func (r *rig) evidence() []v1alpha1.Evidence {
	var list v1alpha1.EvidenceList
	r.must(r.api.List(r.Context(), &list, client.InNamespace(r.namespace)))
	return list.Items
}

func (r *rig) wantEvidenceOf(runs ...int64) {
	r.Helper()
	var got []int64
	for _, kept := range r.evidence() {
		got = append(got, kept.Run)
	}
	if !slices.Equal(got, runs) {
		r.Fatalf("the runs %v have evidence, and not %v:\n%s", got, runs, r.allTold())
	}
}

// judgedBy passes unless its least is over 1.
func judgedBy(least float64, options string) string {
	return flood(fmt.Sprintf("duration: 300ms, expect: [{metric: deliveryRatio, min: %v}], cluster: {maxLateness: 1h, evidence: {%s}}", least, options))
}

func TestAFailedRunLeavesEvidenceBeforeItsPodsGo(t *testing.T) {
	r := newRigWithoutOperator(t, chain(judgedBy(2, ""))...)
	giveProgram(r, "a")
	edit(r, "air", func(topology *v1alpha1.RadioTopology) { topology.Spec.ReleasePods = new(true) })
	r.startOperator()
	session := r.reach("s", 1, v1alpha1.PhaseFailed)
	r.wantEvidenceOf(1)
	kept := r.evidence()[0]
	if len(kept.Missing) > 0 || len(kept.Data.Recording) == 0 || len(kept.Data.Capture) == 0 || kept.OwnerReferences[0].UID != session.UID {
		t.Errorf("%+v", kept)
	}

	var saved v1alpha1.MulticastSession
	text, err := evidence.Open(kept.Data.Session)
	r.must(errors.Join(err, json.Unmarshal(text, &saved)))
	if s, _ := recorded(&saved); s.reason != v1alpha1.ReasonExpectationMissed || saved.Status.Results.Delivered != session.Status.Results.Delivered {
		t.Errorf("the session was kept as %s", text)
	}
	logs, err := evidence.OpenLogs(kept.Data.ProgramLogs)
	if err != nil || len(logs) != 2 || !strings.HasPrefix(logs[0].Name, "a.") || len(logs[0].Text) == 0 || logs[1].Name != "air-medium.medium.log" {
		t.Errorf("the logs are %q: %v", logs, err)
	}
}

func TestEvidenceIsBoundedAndNoPassDisplacesAFailure(t *testing.T) {
	r := newRig(t, chain(judgedBy(2, "runs: 1"))...)
	r.reach("s", 1, v1alpha1.PhaseFailed)
	for i, step := range []struct {
		session string
		phase   v1alpha1.Phase
		want    []int64
	}{
		{judgedBy(3, "runs: 1"), v1alpha1.PhaseFailed, []int64{2}},
		{judgedBy(0.5, "runs: 1"), v1alpha1.PhasePassed, []int64{2}},
		{judgedBy(0.5, "runs: 1, passes: true"), v1alpha1.PhasePassed, []int64{2, 4}},
		{judgedBy(0.6, "runs: 1, passes: true"), v1alpha1.PhasePassed, []int64{2, 5}},
		{judgedBy(2, "runs: 0"), v1alpha1.PhaseFailed, nil},
	} {
		r.apply(step.session)
		r.reach("s", int64(i+2), step.phase)
		r.wantEvidenceOf(step.want...)
	}

	edit(r, "s", func(s *v1alpha1.MulticastSession) {
		s.Annotations = map[string]string{v1alpha1.RerunAnnotation: "mine", v1alpha1.KeepAnnotation: "mine"}
	})
	r.reach("s", 7, v1alpha1.PhaseFailed)
	r.wantEvidenceOf(7)
}

func TestEvidenceSaysWhatALostMediumTookWithIt(t *testing.T) {
	r := newRig(t, chain(flood("duration: 1h, cluster: {maxLateness: 1h, restarts: 0}"))...)
	r.reach("s", 1, v1alpha1.PhaseRunning)
	r.kubelet.killMedium()
	r.reach("s", 1, v1alpha1.PhaseFailed)
	r.wantEvidenceOf(1)
	if kept := r.evidence()[0]; len(kept.Data.ProgramLogs) == 0 || !slices.Contains(kept.Missing, "the capture: the medium that had it was lost") {
		t.Errorf("%+v", kept)
	}
}

func TestEvidenceThatCannotBeStoredHoldsUpNoVerdict(t *testing.T) {
	r := newRigWithoutOperator(t, chain(judgedBy(2, ""))...)
	r.refuse(func(object client.Object) error {
		if _, isEvidence := object.(*v1alpha1.Evidence); isEvidence {
			return apierrors.NewForbidden(v1alpha1.GroupVersion.WithResource("evidence").GroupResource(), "", errors.New("exceeded quota"))
		}
		return nil
	})
	r.startOperator()
	r.reach("s", 1, v1alpha1.PhaseFailed)
	r.until("a warning", func() bool { return r.told("s EvidenceLost: the evidence of run 1 could not be kept") })
}

func TestARunWithSeedsKeepsTheEvidenceOfItsWorst(t *testing.T) {
	session := func(least float64) string {
		return document("MulticastSession", "s", fmt.Sprintf(`topology: air, group: 239.1.1.1, protocol: Flooding, %s,
  sources: [{terminals: [a], packetsPerSecond: 40}], members: [{terminals: [b]}], expect: [{metric: deliveryRatio, min: %v}]`, brief, least))
	}
	lossy := topology("seed: 2, seeds: 3, radio: {standard: Ideal}, links: [{between: [a, b], loss: 0.5}]")
	r := newRig(t, lossy, terminal("a", 0), terminal("b", 100), session(0.9))
	status := r.reach("s", 1, v1alpha1.PhaseFailed).Status
	if *status.WorstSeed == status.Seeds[2].Seed {
		t.Fatal("the worst seed is the last, so this would not show that an earlier one is kept")
	}
	r.wantEvidenceOf(1)
	kept := r.evidence()[0]
	if kept.Annotations[v1alpha1.SeedAnnotation] != fmt.Sprint(*status.WorstSeed) || kept.Labels[v1alpha1.FailedLabel] != "true" ||
		kept.Message != status.History[0].Message || len(kept.Missing) > 0 || len(kept.Data.Capture) == 0 {
		t.Errorf("the worst seed is %d: %+v %q %q", *status.WorstSeed, kept.ObjectMeta, kept.Message, kept.Missing)
	}

	r.apply(session(0.1))
	r.reach("s", 2, v1alpha1.PhasePassed)
	r.wantEvidenceOf(1)
}
