package workload

import (
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
)

func TestOnlyFurtherInterfacesMakeAPodOutOfDate(t *testing.T) {
	podWith := func(further ...string) *corev1.Pod {
		pod := &corev1.Pod{Spec: corev1.PodSpec{InitContainers: []corev1.Container{{Name: SidecarName}}}}
		pod.Annotations = map[string]string{RevisionAnnotation: "released", radio0.InterfacesAnnotation: "from-the-template"}
		SetInterfaces(pod, further)
		return pod
	}
	if plain := podWith(); len(plain.Annotations) != 1 || plain.Annotations[RevisionAnnotation] != "released" {
		t.Errorf("with radio0 alone: %v", plain.Annotations)
	}
	pod := podWith("radio1", "eth1")
	if pod.Annotations[radio0.InterfacesAnnotation] != "radio1,eth1" || pod.Spec.InitContainers[0].Env[0].Value != "radio1,eth1" {
		t.Errorf("the plugin is told %v, and the sidecar %v", pod.Annotations, pod.Spec.InitContainers[0].Env)
	}
	if pod.Annotations[RevisionAnnotation] == podWith("radio1").Annotations[RevisionAnnotation] {
		t.Error("another interface would not replace the pod")
	}
}
