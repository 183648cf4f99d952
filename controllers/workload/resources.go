package workload

import (
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// requests come with no limits, since a throttled process is a late one.
func requests(cpu, memory string) corev1.ResourceRequirements {
	return corev1.ResourceRequirements{Requests: corev1.ResourceList{
		corev1.ResourceCPU: resource.MustParse(cpu), corev1.ResourceMemory: resource.MustParse(memory),
	}}
}

// SetResources gives hoplab's containers in a MediumPod or a TerminalPod the resources that their topology chooses, if any.
func SetResources(pod *corev1.Pod, lab *v1alpha1.LabResources) {
	if lab == nil {
		return
	}
	isMedium := pod.Labels[componentLabel] == mediumComponent
	chosen := lab.Sidecar
	if isMedium {
		chosen = lab.Medium
	}
	if chosen == nil {
		return
	}
	for _, containers := range [][]corev1.Container{pod.Spec.InitContainers, pod.Spec.Containers} {
		for i, c := range containers {
			if isMedium || c.Name == SidecarName || c.Name == holderName {
				containers[i].Resources = corev1.ResourceRequirements{Requests: resourceList(chosen.Requests), Limits: resourceList(chosen.Limits)}
			}
		}
	}
	revise(pod, chosen)
}

func resourceList(amounts *v1alpha1.Amounts) corev1.ResourceList {
	if amounts == nil {
		return nil
	}
	list := corev1.ResourceList{}
	for name, amount := range map[corev1.ResourceName]*resource.Quantity{
		corev1.ResourceCPU: amounts.CPU, corev1.ResourceMemory: amounts.Memory, corev1.ResourceEphemeralStorage: amounts.EphemeralStorage,
	} {
		if amount != nil {
			list[name] = amount.DeepCopy()
		}
	}
	return list
}
