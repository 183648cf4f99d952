//go:build linux

package controllers

import (
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func TestALabRunsUnderAQuotaOnceItHasLimits(t *testing.T) {
	const ending = "restartPolicy: Never, containers: [{name: app, image: tools, resources: {limits: {cpu: 10m}}}]"
	r := newRigWithoutOperator(t, append(chain(flood(brief)), withProgram("a", 0, ending))...)
	quota := &corev1.ResourceQuota{ObjectMeta: r.named("team")}
	quota.Spec.Hard = corev1.ResourceList{corev1.ResourceLimitsCPU: resource.MustParse("4")}
	r.must(r.api.Create(t.Context(), quota))
	// The controller that would count what is used does not run here.
	quota.Status = corev1.ResourceQuotaStatus{Hard: quota.Spec.Hard, Used: corev1.ResourceList{corev1.ResourceLimitsCPU: {}}}
	r.must(r.api.Status().Update(t.Context(), quota))
	r.startOperator()
	shows[v1alpha1.MulticastSession](r, "s", kstatus.InProgressStatus, v1alpha1.ReasonRefused, "must specify limits.cpu for: medium; the topology's spec.resources")

	r.apply(topology("resources: {medium: {limits: {cpu: 1}}, sidecar: {requests: {cpu: 10m}, limits: {cpu: 200m}}}"))
	r.reach("s", 1, v1alpha1.PhasePassed)
	if own := find[corev1.Pod](r, "a").Spec.Containers[0].Resources.Limits.Cpu(); own.MilliValue() != 10 {
		t.Errorf("the user's container has the limit %v", own)
	}
}

func TestEmptyResourcesAreLeftToALimitRange(t *testing.T) {
	r := newRigWithoutOperator(t, chain(flood(brief))...)
	least := corev1.ResourceList{corev1.ResourceCPU: resource.MustParse("50m")}
	r.must(r.api.Create(t.Context(), &corev1.LimitRange{
		ObjectMeta: r.named("team"),
		Spec:       corev1.LimitRangeSpec{Limits: []corev1.LimitRangeItem{{Type: corev1.LimitTypeContainer, Min: least, DefaultRequest: least}}},
	}))
	r.startOperator()
	shows[v1alpha1.MulticastSession](r, "s", kstatus.InProgressStatus, v1alpha1.ReasonRefused, "spec.resources")
	r.apply(topology("resources: {sidecar: {}}"))
	r.reach("s", 1, v1alpha1.PhasePassed)
}
