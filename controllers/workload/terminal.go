package workload

import (
	"maps"
	"math"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The containers that are added to a terminal's pod.
const (
	SidecarName = "radio"
	// holderName keeps the pod, and so the radio, alive when the user's programs may end.
	holderName = "radio-hold"
)

// Attachment is how a terminal reaches its medium.
type Attachment struct {
	Node    packet.Node
	Service *corev1.Service
	Secret  *corev1.Secret
	Image   Image
	// Checked names the containers in which checks are to run, with spaces between them.
	Checked string
	// Outdated says that the Image is an earlier operator's, whose sidecar may share nothing with the other containers.
	Outdated bool
	// PowerSwitch is for a template that has passed CheckPowerSwitch. AwaitsRun says that the pod is made for a run.
	PowerSwitch, AwaitsRun bool
}

// Template is a Terminal's template. Its error is a problem.List of what no terminal's pod can have.
func Template(terminal *v1alpha1.Terminal) (corev1.PodTemplateSpec, error) {
	template, err := resolve.PodTemplate(terminal)
	problems, object := problem.Of(err), resolve.Ref(v1alpha1.KindTerminal, terminal)
	if template.Spec.HostNetwork {
		problems.Invalid(object, "spec.template.spec.hostNetwork", "cannot be used, because radio0 needs a network namespace of its own")
	}
	for _, container := range slices.Concat(template.Spec.InitContainers, template.Spec.Containers) {
		if container.Name == SidecarName || container.Name == holderName {
			problems.Invalid(object, "spec.template", "hoplab adds a container named %s, so give yours another name", container.Name)
		}
	}
	return template, problems.Err()
}

// TerminalPod adds the radio to a Terminal's Template, which it takes over. Where the terminal is plays no part.
func TerminalPod(terminal *v1alpha1.Terminal, template corev1.PodTemplateSpec, to Attachment) *corev1.Pod {
	medium := Address(to.Service, launch.LinkPort)
	revision := Digest(terminal.Spec.Template, to.Node, medium, to.Secret.Data[v1alpha1.MediumSecretKey], to.Image.Name)
	own := labels(terminal.Spec.Topology, terminalComponent)
	pod := &corev1.Pod{Spec: template.Spec, ObjectMeta: metav1.ObjectMeta{
		Namespace: terminal.Namespace, Name: terminal.Name, Labels: overlay(template.Labels, own),
		Annotations: overlay(template.Annotations, map[string]string{radio0.Annotation: radio0.FormatNode(to.Node), RevisionAnnotation: revision}),
	}}
	if fleet := terminal.Labels[v1alpha1.FleetLabel]; fleet != "" {
		pod.Labels[v1alpha1.FleetLabel] = fleet
	}
	radio := sidecar(terminal.Name, medium, to)
	if !to.Outdated {
		share(pod, &radio, strings.Fields(to.Checked))
	}
	if to.PowerSwitch && !to.Outdated && HasPrograms(&pod.Spec) {
		addPowerSwitch(pod, &radio, to.AwaitsRun)
	}
	if ptr.Deref(terminal.Spec.GPS, false) {
		giveGPS(pod, &radio)
	}
	addRadio(&pod.Spec, radio)
	noteBuild(pod, to.Image)
	lighten(&pod.Spec)
	if pod.Spec.TopologySpreadConstraints == nil {
		pod.Spec.TopologySpreadConstraints = []corev1.TopologySpreadConstraint{{
			MaxSkew: 1, TopologyKey: corev1.LabelHostname, WhenUnsatisfiable: corev1.ScheduleAnyway,
			LabelSelector: &metav1.LabelSelector{MatchLabels: own},
		}}
	}
	return pod
}

func overlay(under, over map[string]string) map[string]string {
	merged := map[string]string{}
	maps.Copy(merged, under)
	maps.Copy(merged, over)
	return merged
}

func addRadio(spec *corev1.PodSpec, radio corev1.Container) {
	if !HasPrograms(spec) {
		// Nothing waits for the radio, so the pod is spared a probe and starts as fast as a bare one.
		spec.Containers, spec.RestartPolicy = []corev1.Container{radio}, corev1.RestartPolicyAlways
		return
	}
	radio.RestartPolicy = new(corev1.ContainerRestartPolicyAlways)
	radio.StartupProbe = &corev1.Probe{
		ProbeHandler:  corev1.ProbeHandler{TCPSocket: &corev1.TCPSocketAction{Port: intstr.FromInt32(launch.AttachedPort)}},
		PeriodSeconds: 1, FailureThreshold: math.MaxInt32,
	}
	spec.InitContainers = slices.Insert(spec.InitContainers, 0, radio)
	if !slices.ContainsFunc(spec.Containers, func(c corev1.Container) bool { return alwaysRestarts(spec, &c) }) {
		spec.Containers = append(spec.Containers, corev1.Container{
			Name: holderName, Image: radio.Image, ImagePullPolicy: radio.ImagePullPolicy,
			Command: []string{launch.SidecarCommand, launch.HoldArgument}, Resources: requests("1m", "8Mi"), SecurityContext: restricted(),
		})
	}
}

func alwaysRestarts(spec *corev1.PodSpec, container *corev1.Container) bool {
	if container.RestartPolicy != nil {
		return *container.RestartPolicy == corev1.ContainerRestartPolicyAlways
	}
	return spec.RestartPolicy == "" || spec.RestartPolicy == corev1.RestartPolicyAlways
}

// allButNetRaw are the other capabilities that a runtime grants. Pod Security's baseline does not let
// a container drop all and add NET_RAW back.
var allButNetRaw = []corev1.Capability{
	"AUDIT_WRITE", "CHOWN", "DAC_OVERRIDE", "FOWNER", "FSETID", "KILL", "MKNOD", "NET_BIND_SERVICE", "SETFCAP", "SETGID", "SETPCAP", "SETUID", "SYS_CHROOT",
}

func sidecar(name, medium string, to Attachment) corev1.Container {
	security := restricted()
	security.RunAsUser, security.RunAsNonRoot, security.Capabilities.Drop = new(int64(0)), new(false), slices.Clone(allButNetRaw)
	return corev1.Container{
		Name: SidecarName, Image: to.Image.Name, ImagePullPolicy: to.Image.PullPolicy, Command: []string{launch.SidecarCommand},
		Env: []corev1.EnvVar{
			{Name: launch.EnvMedium, Value: medium},
			{Name: launch.EnvName, Value: name},
			{Name: launch.EnvNode, Value: radio0.FormatNode(to.Node)},
			fromSecret(launch.EnvToken, to.Secret.Name, tokenKey(to.Node)),
		},
		Resources: requests("5m", "16Mi"), SecurityContext: security,
		TerminationMessagePolicy: corev1.TerminationMessageFallbackToLogsOnError,
	}
}
