package workload

import (
	"slices"

	corev1 "k8s.io/api/core/v1"
)

// The annotations of a pod with programs of the user's. They are apart from RevisionAnnotation, so that
// a pod that an earlier release made is not out of date for lack of them.
const (
	// configAnnotation is a digest of the ConfigMaps that the pod uses, as they were when it was made.
	configAnnotation = "hoplab.dev/config"
	// madeForAnnotation is a digest of the runs that were then waiting to start.
	madeForAnnotation = "hoplab.dev/made-for"
)

// HasPrograms reports whether a template has any container.
func HasPrograms(template *corev1.PodSpec) bool {
	return len(template.Containers)+len(template.InitContainers) > 0
}

// Stamp notes on a new pod what its programs start with, and for which runs.
func Stamp(pod *corev1.Pod, config, runs string) {
	pod.Annotations[configAnnotation] = config
	pod.Annotations[madeForAnnotation] = runs
}

// MadeFor gives the runs that Stamp noted.
func MadeFor(pod *corev1.Pod) string { return pod.Annotations[madeForAnnotation] }

// Config gives the ConfigMaps' digest that Stamp noted.
func Config(pod *corev1.Pod) string { return pod.Annotations[configAnnotation] }

// HasConfig reports whether a pod started with these ConfigMaps, as far as is known.
func HasConfig(pod *corev1.Pod, config string) bool {
	return Config(pod) == "" || Config(pod) == config
}

// ConfigMaps names those that a pod's volumes and variables use. The value is true if the pod cannot start without it.
func ConfigMaps(spec *corev1.PodSpec) map[string]bool {
	used := map[string]bool{}
	note := func(name string, optional *bool) {
		used[name] = used[name] || optional == nil || !*optional
	}
	for _, volume := range spec.Volumes {
		if whole := volume.ConfigMap; whole != nil {
			note(whole.Name, whole.Optional)
		}
		if volume.Projected == nil {
			continue
		}
		for _, source := range volume.Projected.Sources {
			if part := source.ConfigMap; part != nil {
				note(part.Name, part.Optional)
			}
		}
	}
	for _, container := range slices.Concat(spec.InitContainers, spec.Containers) {
		for _, source := range container.EnvFrom {
			if all := source.ConfigMapRef; all != nil {
				note(all.Name, all.Optional)
			}
		}
		for _, variable := range container.Env {
			if from := variable.ValueFrom; from != nil && from.ConfigMapKeyRef != nil {
				note(from.ConfigMapKeyRef.Name, from.ConfigMapKeyRef.Optional)
			}
		}
	}
	return used
}
