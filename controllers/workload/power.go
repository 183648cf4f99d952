package workload

import (
	"encoding/json"
	"math"
	"path"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// CheckPowerSwitch gives a problem.List of what keeps a template's programs from being switched off and on.
func CheckPowerSwitch(terminal *v1alpha1.Terminal, spec *corev1.PodSpec) error {
	var problems problem.List
	refuse := func(format string, args ...any) {
		problems.Invalid(resolve.Ref(v1alpha1.KindTerminal, terminal), "spec.template", "to be powered off, "+format, args...)
	}
	if spec.HostPID {
		refuse("it must not use hostPID")
	}
	for _, c := range slices.Concat(spec.InitContainers, spec.Containers) {
		switch {
		case len(c.Command) == 0:
			refuse("container %s needs a command, because hoplab starts it again and cannot read its image's", c.Name)
		case c.LivenessProbe != nil || c.StartupProbe != nil:
			refuse("container %s must have no livenessProbe or startupProbe, which would fail while it is off", c.Name)
		case !CanBeChecked(&c):
			refuse("the postStart hook of container %s must be an exec", c.Name)
		}
	}
	return problems.Err()
}

// addPowerSwitch comes after share, and before the radio is added to the pod. An init container stays, so that it can run again.
func addPowerSwitch(pod *corev1.Pod, radio *corev1.Container, awaitsRun bool) {
	spec := &pod.Spec
	var all []launch.Supervised
	for i := range spec.InitContainers {
		c := &spec.InitContainers[i]
		lasts := ptr.Deref(c.RestartPolicy, "") == corev1.ContainerRestartPolicyAlways
		all = append(all, supervise(c, launch.Supervised{Blocks: !lasts, Repeats: lasts}))
	}
	for i := range spec.Containers {
		c := &spec.Containers[i]
		all = append(all, supervise(c, launch.Supervised{Repeats: alwaysRestarts(spec, c)}))
	}
	if !slices.ContainsFunc(radio.Env, func(v corev1.EnvVar) bool { return v.Name == launch.EnvAgent }) {
		radio.Env = append(radio.Env, corev1.EnvVar{Name: launch.EnvAgent, Value: "true"})
	}
	radio.Env = append(radio.Env, corev1.EnvVar{Name: launch.EnvSupervised, Value: unexpanded(all)})
	if awaitsRun {
		radio.Env = append(radio.Env, corev1.EnvVar{Name: launch.EnvAwaitsRun, Value: "true"})
	}
	revise(pod, launch.SuperviseArgument)
}

func supervise(c *corev1.Container, settings launch.Supervised) launch.Supervised {
	agent := path.Join(sharedFolder, launch.AgentFile)
	settings.Name = c.Name
	if c.Lifecycle != nil && c.Lifecycle.PostStart != nil {
		settings.Hook = c.Lifecycle.PostStart.Exec.Command
	}
	c.Command = append([]string{agent, launch.SuperviseArgument, unexpanded(settings)}, c.Command...)
	if !slices.ContainsFunc(c.VolumeMounts, func(m corev1.VolumeMount) bool { return m.MountPath == sharedFolder }) {
		c.VolumeMounts = append(c.VolumeMounts, corev1.VolumeMount{Name: sharedVolume, MountPath: sharedFolder})
	}
	if settings.Blocks {
		c.RestartPolicy = new(corev1.ContainerRestartPolicyAlways)
		c.RestartPolicyRules = nil
		c.StartupProbe = &corev1.Probe{
			ProbeHandler:  corev1.ProbeHandler{Exec: &corev1.ExecAction{Command: []string{agent, launch.BootedArgument, c.Name}}},
			PeriodSeconds: 1, TimeoutSeconds: 10, FailureThreshold: math.MaxInt32,
		}
	}
	return settings
}

// unexpanded is JSON in which the kubelet replaces no $(NAME).
func unexpanded[T launch.Supervised | []launch.Supervised](value T) string {
	text, _ := json.Marshal(value) // It has only strings and booleans.
	return strings.ReplaceAll(string(text), "$", "$$")
}

// ShareNetAdmin lets a TerminalPod's sidecar undo what its programs can do to the interfaces. A policy that admits
// their NET_ADMIN admits the sidecar's.
func ShareNetAdmin(pod *corev1.Pod) {
	containers := slices.Concat(pod.Spec.InitContainers, pod.Spec.Containers)
	i := slices.IndexFunc(pod.Spec.InitContainers, func(c corev1.Container) bool { return c.Name == SidecarName })
	if i < 0 || !slices.ContainsFunc(containers, hasNetAdmin) {
		return
	}
	radio := &pod.Spec.InitContainers[i]
	radio.SecurityContext.Capabilities.Add = append(radio.SecurityContext.Capabilities.Add, "NET_ADMIN")
	radio.Env = append(radio.Env, corev1.EnvVar{Name: launch.EnvNetAdmin, Value: "true"})
}

func hasNetAdmin(c corev1.Container) bool {
	security := ptr.Deref(c.SecurityContext, corev1.SecurityContext{})
	added := ptr.Deref(security.Capabilities, corev1.Capabilities{}).Add
	return ptr.Deref(security.Privileged, false) || slices.Contains(added, "NET_ADMIN") || slices.Contains(added, "ALL")
}
