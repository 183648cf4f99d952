package experiment

import corev1 "k8s.io/api/core/v1"

// ConfigMap gives one in the lab's namespace, and nil if the input has none of that name.
// It is from then on among the experiment's ConfigMaps, so the first call for a name must not run beside another.
func (l *Lab) ConfigMap(name string) *corev1.ConfigMap { return l.traces.ConfigMap(name) }

// Secret gives the values of one in the lab's namespace, and nil if the input has none of that name.
func (l *Lab) Secret(name string) (map[string][]byte, error) {
	return l.Origin().input.Secret(l.Topology.Namespace, name)
}
