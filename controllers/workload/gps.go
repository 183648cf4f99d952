package workload

import (
	"slices"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/hosts"
)

// giveGPS comes before the radio is added to the pod. Its variables come first, so that the user's can refer to them.
func giveGPS(pod *corev1.Pod, radio *corev1.Container) {
	if !HasPrograms(&pod.Spec) {
		return
	}
	var variables []corev1.EnvVar
	for _, variable := range hosts.GPSVariables() {
		variables = append(variables, corev1.EnvVar{Name: variable.Name, Value: variable.Value})
	}
	for _, containers := range [][]corev1.Container{pod.Spec.InitContainers, pod.Spec.Containers} {
		for i := range containers {
			containers[i].Env = slices.Concat(variables, containers[i].Env)
		}
	}
	radio.Env = append(radio.Env, corev1.EnvVar{Name: launch.EnvGPS, Value: "true"})
	revise(pod, variables)
}
