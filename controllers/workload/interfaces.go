package workload

import (
	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

// SetInterfaces asks the CNI plugin for a terminal's interfaces after radio0, and tells the sidecar of them.
// The plugin runs only when a pod is made, so other interfaces need a new pod.
func SetInterfaces(pod *corev1.Pod, further []string) {
	delete(pod.Annotations, radio0.InterfacesAnnotation)
	if len(further) == 0 {
		return
	}
	list := radio0.FormatInterfaces(further)
	pod.Annotations[radio0.InterfacesAnnotation] = list
	for _, containers := range [][]corev1.Container{pod.Spec.InitContainers, pod.Spec.Containers} {
		for i := range containers {
			if c := &containers[i]; c.Name == SidecarName {
				c.Env = append(c.Env, corev1.EnvVar{Name: launch.EnvInterfaces, Value: list})
			}
		}
	}
	revise(pod, further)
}
