package workload

import (
	"net"
	"strconv"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/protocol/packet"
)

// MediumName names a topology's medium: its pod, Service and Secret.
func MediumName(topology string) string {
	if name := topology + "-medium"; len(validation.IsDNS1035Label(name)) == 0 {
		return name
	}
	return "medium-" + Digest(topology)
}

func mediumMeta(topology *v1alpha1.RadioTopology) metav1.ObjectMeta {
	return metav1.ObjectMeta{Namespace: topology.Namespace, Name: MediumName(topology.Name), Labels: labels(topology.Name, mediumComponent)}
}

// MediumSecret holds secret, and a token for each Terminal that the topology has numbered.
func MediumSecret(topology *v1alpha1.RadioTopology, secret string) *corev1.Secret {
	data := map[string][]byte{v1alpha1.MediumSecretKey: []byte(secret)}
	for i, name := range topology.Status.Numbering {
		if node := packet.Node(i + 1); name != "" {
			data[tokenKey(node)] = []byte(launch.TerminalToken(secret, node, name))
		}
	}
	return &corev1.Secret{ObjectMeta: mediumMeta(topology), Data: data}
}

// HasToken reports whether a medium's Secret has this terminal's token yet.
func HasToken(secret *corev1.Secret, node packet.Node, name string) bool {
	return string(secret.Data[tokenKey(node)]) == launch.TerminalToken(string(secret.Data[v1alpha1.MediumSecretKey]), node, name)
}

func tokenKey(node packet.Node) string { return "terminal-" + radio0.FormatNode(node) }

var mediumPorts = []corev1.ContainerPort{
	{Name: launch.LinkPortName, ContainerPort: launch.LinkPort},
	{Name: launch.ControlPortName, ContainerPort: launch.ControlPort},
	{Name: launch.MetricsPortName, ContainerPort: launch.MetricsPort},
}

// MediumService gives the medium an address that outlives its pod.
func MediumService(topology *v1alpha1.RadioTopology) *corev1.Service {
	service := &corev1.Service{
		ObjectMeta: mediumMeta(topology),
		Spec:       corev1.ServiceSpec{Selector: labels(topology.Name, mediumComponent), PublishNotReadyAddresses: true},
	}
	for _, port := range mediumPorts {
		service.Spec.Ports = append(service.Spec.Ports, corev1.ServicePort{Name: port.Name, Port: port.ContainerPort, TargetPort: intstr.FromInt32(port.ContainerPort)})
	}
	return service
}

// Address is a port of a medium. It uses no name, so a lab needs no cluster DNS.
func Address(service *corev1.Service, port int) string {
	return net.JoinHostPort(service.Spec.ClusterIP, strconv.Itoa(port))
}

// MediumPod runs the medium.
func MediumPod(topology *v1alpha1.RadioTopology, secret *corev1.Secret, image Image) *corev1.Pod {
	pod := &corev1.Pod{ObjectMeta: mediumMeta(topology), Spec: corev1.PodSpec{Containers: []corev1.Container{{
		Name: launch.MediumContainer, Image: image.Name, ImagePullPolicy: image.PullPolicy, Command: []string{launch.MediumCommand},
		Env:   []corev1.EnvVar{fromSecret(launch.EnvSecret, secret.Name, v1alpha1.MediumSecretKey)},
		Ports: append([]corev1.ContainerPort(nil), mediumPorts...),
		// A medium that has stopped turning keeps its connections open, and would hang its runs.
		LivenessProbe: &corev1.Probe{
			ProbeHandler:  corev1.ProbeHandler{HTTPGet: &corev1.HTTPGetAction{Path: "/healthz", Port: intstr.FromInt32(launch.MetricsPort)}},
			PeriodSeconds: 20, TimeoutSeconds: 15, FailureThreshold: 3,
		},
		Resources: requests("100m", "32Mi"), SecurityContext: restricted(),
		TerminationMessagePolicy: corev1.TerminationMessageFallbackToLogsOnError,
	}}}}
	pod.Annotations = map[string]string{RevisionAnnotation: Digest(image.Name, secret.Data[v1alpha1.MediumSecretKey])}
	noteBuild(pod, image)
	lighten(&pod.Spec)
	return pod
}
