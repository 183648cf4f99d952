//go:build linux

package controllers

import (
	"maps"
	"reflect"
	"slices"
	"testing"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

func TestAPodWithHoplabsOwnAccountIsRemoved(t *testing.T) {
	r := newRig(t, topology(""), document("Terminal", "a", "topology: air, position: [0, 0], template: {spec: {serviceAccountName: lab}}"))
	r.attached(1)
	r.options.Release.ServiceAccounts = []string{"lab"}
	r.restartOperator()
	shows[v1alpha1.Terminal](r, "a", kstatus.FailedStatus, reasonInvalid, "hoplab's own service account")
	if r.idle(); find[corev1.Pod](r, "a") != nil {
		t.Error("the pod is still there")
	}
}

func TestADeletedSecretComesBackTheSameAndCostsNoPod(t *testing.T) {
	r := newRig(t, topology(""), terminal("a", 0))
	r.attached(1)
	pods, data := r.podIDs(), find[corev1.Secret](r, "air-medium").Data
	r.timings.secretGap = r.timings.figuresGap
	r.restartOperator()
	r.step()
	remove[corev1.Secret](r, "air-medium")
	r.until("the Secret", func() bool { return find[corev1.Secret](r, "air-medium") != nil })
	if r.idle(); !reflect.DeepEqual(find[corev1.Secret](r, "air-medium").Data, data) || !maps.Equal(r.podIDs(), pods) {
		t.Errorf("the Secret changed, or the pods went from %v to %v", pods, r.podIDs())
	}
}

func TestASecretIsOverwrittenOnlyIfItIsTheLabs(t *testing.T) {
	r := newRigWithoutOperator(t, topology(""), terminal("a", 0))
	plant := func() {
		r.must(r.api.Create(t.Context(), &corev1.Secret{
			ObjectMeta: r.named("air-medium"), Type: corev1.SecretTypeOpaque, Data: map[string][]byte{"planted": {1}},
		}))
	}
	planted := func() bool { return find[corev1.Secret](r, "air-medium").Data["planted"] != nil }
	plant()
	r.startOperator()
	if shows[v1alpha1.RadioTopology](r, "air", kstatus.InProgressStatus, reasonNameTaken, "Secret air-medium exists"); !planted() {
		t.Error("someone else's Secret was overwritten")
	}
	remove[corev1.Secret](r, "air-medium")
	r.attached(1)

	// The first release left a Secret of this type, beside the lab's Service.
	remove[corev1.Secret](r, "air-medium")
	plant()
	r.restartOperator()
	r.until("the Secret to be taken over", func() bool { return !planted() })
}

func TestTheNetworkPolicyAdmitsOnlyThoseWhoUseEachPort(t *testing.T) {
	r := newRig(t, topology(""), terminal("a", 0))
	operator := []networkingv1.NetworkPolicyPeer{{PodSelector: &metav1.LabelSelector{MatchLabels: labels.Set{"is": "operator"}}}}
	r.options.MediumPeers = &workload.MediumPeers{Operator: operator}
	r.restartOperator()
	r.attached(1)
	edit(r, "air-medium", func(p *networkingv1.NetworkPolicy) { p.Spec.Ingress = []networkingv1.NetworkPolicyIngressRule{{}} })
	r.until("the policy to be put back", func() bool { return len(find[networkingv1.NetworkPolicy](r, "air-medium").Spec.Ingress) == 2 })

	spec := find[networkingv1.NetworkPolicy](r, "air-medium").Spec
	selects := func(selector *metav1.LabelSelector, pod labels.Set) bool {
		return labels.SelectorFromSet(selector.MatchLabels).Matches(pod)
	}
	medium, own := find[corev1.Pod](r, "air-medium").Labels, find[corev1.Pod](r, "a").Labels
	if !selects(&spec.PodSelector, medium) || selects(&spec.PodSelector, own) || len(spec.Ingress) != 2 {
		t.Fatalf("the policy is %+v", spec)
	}
	link, control := spec.Ingress[0], spec.Ingress[1]
	stranger := labels.Merge(own, labels.Set{v1alpha1.TopologyLabel: "other"})
	if from := link.From[0]; link.Ports[0].Port.IntVal != launch.LinkPort || from.NamespaceSelector != nil || !selects(from.PodSelector, own) || selects(from.PodSelector, stranger) {
		t.Errorf("the terminals' rule is %+v", link)
	}
	if control.Ports[0].Port.IntVal != launch.ControlPort || !reflect.DeepEqual(control.From, operator) {
		t.Errorf("the operator's rule is %+v", control)
	}
}

func TestATerminalCannotTakeAMediumsPodName(t *testing.T) {
	r := newRig(t, chain(`{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: air-medium}, spec: {topology: air}}`)...)
	shows[v1alpha1.Terminal](r, "air-medium", kstatus.InProgressStatus, reasonNameTaken, "the medium of RadioTopology air")
	r.until("the medium's pod", func() bool { return slices.Contains(r.kubelet.podNames(), "air-medium") })
	remove[corev1.Pod](r, "air-medium")
	r.until("the medium's pod to come back", func() bool { return slices.Contains(r.kubelet.podNames(), "air-medium") })
	if owner := find[corev1.Pod](r, "air-medium").OwnerReferences[0]; owner.Kind != v1alpha1.KindRadioTopology {
		t.Errorf("the pod is that of %s %s", owner.Kind, owner.Name)
	}
}
