package workload

import (
	"path"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// The volume through which the sidecar gives the user's containers the terminals' names, and an agent for checks.
const sharedVolume, sharedFolder = "hoplab-shared", "/.hoplab"

// checkedAnnotation lists a pod's containers that have an agent.
const checkedAnnotation = "hoplab.dev/checked"

// CheckedContainers are those of a pod in which checks can run.
func CheckedContainers(pod *corev1.Pod) []string {
	return strings.Fields(pod.Annotations[checkedAnnotation])
}

// CanBeChecked is false for a container with a postStart hook that the agent cannot run in its turn.
func CanBeChecked(c *corev1.Container) bool {
	return c.Lifecycle == nil || c.Lifecycle.PostStart == nil || c.Lifecycle.PostStart.Exec != nil
}

// share comes before the radio is added to the pod.
func share(pod *corev1.Pod, radio *corev1.Container, checked []string) {
	spec := &pod.Spec
	if !HasPrograms(spec) {
		return
	}
	whole := corev1.VolumeMount{Name: sharedVolume, MountPath: sharedFolder}
	spec.Volumes = append(spec.Volumes, corev1.Volume{Name: sharedVolume, VolumeSource: corev1.VolumeSource{EmptyDir: &corev1.EmptyDirVolumeSource{}}})
	radio.VolumeMounts, radio.Env = append(radio.VolumeMounts, whole), append(radio.Env, corev1.EnvVar{Name: launch.EnvShared, Value: sharedFolder})
	for _, containers := range [][]corev1.Container{spec.InitContainers, spec.Containers} {
		for i := range containers {
			own := func(m corev1.VolumeMount) bool {
				return path.Clean(m.MountPath) == hosts.Path || path.Clean(m.MountPath) == path.Dir(hosts.Path)
			}
			if c := &containers[i]; !slices.ContainsFunc(c.VolumeMounts, own) {
				c.VolumeMounts = append(c.VolumeMounts, corev1.VolumeMount{Name: sharedVolume, MountPath: hosts.Path, SubPath: launch.HostsFile})
				if !slices.ContainsFunc(c.Env, func(v corev1.EnvVar) bool { return v.Name == hosts.EnvEveryAddress }) {
					c.Env = append(c.Env, corev1.EnvVar{Name: hosts.EnvEveryAddress, Value: "on"})
				}
			}
		}
	}
	var given []string
	for _, c := range resolve.LastingContainers(spec) {
		if !slices.Contains(checked, c.Name) || !CanBeChecked(c) {
			continue
		}
		hook := []string{path.Join(sharedFolder, launch.AgentFile), launch.AgentArgument, c.Name}
		if c.Lifecycle == nil {
			c.Lifecycle = &corev1.Lifecycle{}
		} else if c.Lifecycle.PostStart != nil {
			hook = append(hook, c.Lifecycle.PostStart.Exec.Command...)
		}
		c.Lifecycle.PostStart = &corev1.LifecycleHandler{Exec: &corev1.ExecAction{Command: hook}}
		c.VolumeMounts, given = append(c.VolumeMounts, whole), append(given, c.Name)
	}
	if delete(pod.Annotations, checkedAnnotation); len(given) > 0 {
		radio.Env = append(radio.Env, corev1.EnvVar{Name: launch.EnvAgent, Value: "true"})
		pod.Annotations[checkedAnnotation] = strings.Join(given, " ")
		revise(pod, given)
	}
}
