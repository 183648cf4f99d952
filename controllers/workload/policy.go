package workload

import (
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

// MediumPeers are those who may reach a medium, besides its own terminals.
type MediumPeers struct {
	Operator   []networkingv1.NetworkPolicyPeer `json:"operator"`
	Prometheus []networkingv1.NetworkPolicyPeer `json:"prometheus"`
}

// MediumPolicy opens each of a medium's ports only to those who use it.
func MediumPolicy(topology *v1alpha1.RadioTopology, peers MediumPeers) *networkingv1.NetworkPolicy {
	policy := &networkingv1.NetworkPolicy{ObjectMeta: mediumMeta(topology), Spec: networkingv1.NetworkPolicySpec{
		PodSelector: metav1.LabelSelector{MatchLabels: labels(topology.Name, mediumComponent)},
		PolicyTypes: []networkingv1.PolicyType{networkingv1.PolicyTypeIngress},
	}}
	admit := func(port int32, from ...networkingv1.NetworkPolicyPeer) {
		if len(from) > 0 { // A rule with no peer would admit everyone.
			ports := []networkingv1.NetworkPolicyPort{{Protocol: new(corev1.ProtocolTCP), Port: new(intstr.FromInt32(port))}}
			policy.Spec.Ingress = append(policy.Spec.Ingress, networkingv1.NetworkPolicyIngressRule{Ports: ports, From: from})
		}
	}
	admit(launch.LinkPort, networkingv1.NetworkPolicyPeer{PodSelector: &metav1.LabelSelector{MatchLabels: labels(topology.Name, terminalComponent)}})
	admit(launch.ControlPort, peers.Operator...)
	admit(launch.MetricsPort, peers.Prometheus...)
	return policy
}
