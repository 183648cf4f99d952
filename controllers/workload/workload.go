// Package workload describes the pods, Service and Secret that make up a lab, and reads a pod's troubles.
// Its functions are pure.
package workload

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// The label that every object made here has. The operator caches no other pod or Service.
const (
	ManagedByLabel = "app.kubernetes.io/managed-by"
	ManagedBy      = "hoplab-operator"
)

const (
	componentLabel    = "app.kubernetes.io/component"
	mediumComponent   = "medium"
	terminalComponent = "terminal"
)

// RevisionAnnotation is a digest of what an object was made from. The object is out of date when that differs.
const RevisionAnnotation = "hoplab.dev/revision"

// Image holds the medium and the sidecar.
type Image struct {
	Name       string
	PullPolicy corev1.PullPolicy
	// Build tells apart two images with one name. It may be empty.
	Build string
}

// revise makes a pod's revision depend on one more thing.
func revise(pod *corev1.Pod, thing any) {
	pod.Annotations[RevisionAnnotation] = Digest(pod.Annotations[RevisionAnnotation], thing)
}

// noteBuild leaves a pod of an unknown build the revision that earlier releases gave it.
func noteBuild(pod *corev1.Pod, image Image) {
	if image.Build != "" {
		revise(pod, image.Build)
	}
}

// Digest is a short fingerprint of values that encode as JSON.
func Digest(values ...any) string {
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode(values); err != nil {
		panic(err) // They all came from the API server as JSON.
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

func labels(topology, component string) map[string]string {
	return map[string]string{
		"app.kubernetes.io/name": "hoplab",
		componentLabel:           component,
		ManagedByLabel:           ManagedBy,
		v1alpha1.TopologyLabel:   topology,
	}
}

// restricted is admitted at every level of Pod Security.
func restricted() *corev1.SecurityContext {
	return &corev1.SecurityContext{
		RunAsUser: new(int64(65532)), RunAsNonRoot: new(true),
		AllowPrivilegeEscalation: new(false), ReadOnlyRootFilesystem: new(true),
		Capabilities:   &corev1.Capabilities{Drop: []corev1.Capability{"ALL"}},
		SeccompProfile: &corev1.SeccompProfile{Type: corev1.SeccompProfileTypeRuntimeDefault},
	}
}

func fromSecret(variable, secret, key string) corev1.EnvVar {
	selector := &corev1.SecretKeySelector{LocalObjectReference: corev1.LocalObjectReference{Name: secret}, Key: key}
	return corev1.EnvVar{Name: variable, ValueFrom: &corev1.EnvVarSource{SecretKeyRef: selector}}
}

// lighten leaves out what slows a pod's start or deletion, unless its template asks for it.
func lighten(spec *corev1.PodSpec) {
	if spec.TerminationGracePeriodSeconds == nil {
		spec.TerminationGracePeriodSeconds = new(int64(1))
	}
	if spec.AutomountServiceAccountToken == nil && spec.ServiceAccountName == "" {
		spec.AutomountServiceAccountToken = new(false)
	}
	if spec.EnableServiceLinks == nil {
		spec.EnableServiceLinks = new(false)
	}
	if spec.NodeSelector == nil {
		spec.NodeSelector = map[string]string{corev1.LabelOSStable: string(corev1.Linux)}
	}
}
