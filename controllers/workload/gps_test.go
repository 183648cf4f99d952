package workload

import (
	"slices"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

func TestAGPSIsGivenToEachContainerAndMakesANewPod(t *testing.T) {
	revisions := map[string]bool{}
	for _, gps := range []bool{false, true} {
		terminal := &v1alpha1.Terminal{ObjectMeta: metav1.ObjectMeta{Name: "a"}, Spec: v1alpha1.TerminalSpec{Topology: "air", GPS: &gps}}
		app := corev1.Container{Name: "app", Env: []corev1.EnvVar{{Name: "URL", Value: "$(HOPLAB_SELF)"}}}
		template := corev1.PodTemplateSpec{Spec: corev1.PodSpec{Containers: []corev1.Container{app}}}
		pod := TerminalPod(terminal, template, Attachment{Node: 2, Service: MediumService(air), Secret: MediumSecret(air, "a secret")})
		revisions[pod.Annotations[RevisionAnnotation]] = true
		serves := slices.ContainsFunc(pod.Spec.InitContainers[0].Env, func(v corev1.EnvVar) bool { return v.Name == launch.EnvGPS })
		if first := pod.Spec.Containers[0].Env[0].Name; serves != gps || (first == "HOPLAB_SELF") != gps {
			t.Errorf("gps %v: the sidecar serves it %v, and the first variable is %s", gps, serves, first)
		}
	}
	if len(revisions) != 2 {
		t.Error("a pod would be kept when its gps changes")
	}
}
