package workload

import corev1 "k8s.io/api/core/v1"

// AddNetRaw makes a TerminalPod ask for the sidecar's capability, for a runtime that does not grant it by default.
// Pod Security's baseline does not admit such a pod.
func AddNetRaw(pod *corev1.Pod) {
	for _, containers := range [][]corev1.Container{pod.Spec.InitContainers, pod.Spec.Containers} {
		for _, container := range containers {
			if container.Name == SidecarName {
				container.SecurityContext.Capabilities = &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}, Add: []corev1.Capability{"NET_RAW"}}
			}
		}
	}
	revise(pod, "NET_RAW")
}
