package workload

import (
	"cmp"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The reasons of a Trouble.
const (
	ReasonUnschedulable   = "Unschedulable"
	ReasonImagePullFailed = "ImagePullFailed"
	ReasonContainerFailed = "ContainerFailed"
	ReasonNoRadio         = "NoRadio"
	ReasonPodEnded        = "PodEnded"
	ReasonAddressOverlap  = "AddressOverlap"
)

// Trouble is why a pod is not doing its work.
type Trouble struct {
	Reason, Message string
	// Fatal says that only a new pod can mend it.
	Fatal bool
}

// Diagnose gives nil for a pod that works, or that is on its way to.
func Diagnose(pod *corev1.Pod) *Trouble {
	containers := slices.Concat(pod.Status.InitContainerStatuses, pod.Status.ContainerStatuses)
	for _, c := range containers {
		if exit := lastExit(&c); c.Name == SidecarName && exit != nil && exit.ExitCode == launch.ExitNoRadio {
			return &Trouble{ReasonNoRadio, "the pod came up without radio0 on node " + pod.Spec.NodeName, true}
		}
	}
	for _, address := range pod.Status.PodIPs {
		// A medium has no radio0, and its terminals use only its Service's address.
		if trouble := Overlap("the pod", address.IP); trouble != nil && pod.Labels[componentLabel] == terminalComponent {
			return trouble
		}
	}
	if phase := pod.Status.Phase; phase == corev1.PodFailed || phase == corev1.PodSucceeded {
		return &Trouble{ReasonPodEnded, sentence("the pod ended", cmp.Or(pod.Status.Reason, string(phase)), pod.Status.Message), true}
	}
	for _, c := range pod.Status.Conditions {
		if c.Type == corev1.PodScheduled && c.Status == corev1.ConditionFalse {
			return &Trouble{Reason: ReasonUnschedulable, Message: sentence("the pod cannot be scheduled", c.Message) + roomAdvice(c.Message)}
		}
	}
	for _, c := range containers {
		if trouble := diagnoseContainer(&c, mayExit(pod, c.Name)); trouble != nil {
			return trouble
		}
	}
	return nil
}

// roomAdvice continues the scheduler's message.
func roomAdvice(message string) string {
	switch {
	case strings.Contains(message, "Insufficient cpu"), strings.Contains(message, "Insufficient memory"):
		return " Add CPU or memory, or lower the requests in the topology's spec.resources and in your templates."
	case strings.Contains(message, "Too many pods"):
		return " Add nodes, or raise the kubelet's maxPods."
	default:
		return ""
	}
}

// hookFailure matches the kubelet's words for a hook that could not be executed or that gave an error. Code 137 is
// left out, as is any other error: those are a hook's end when the program that it came with has ended at once.
var hookFailure = regexp.MustCompile(`permission denied|exec format error|exited with (\d\d?|12\d|2\d\d)\b`)

// Overlap is the trouble with an address of the cluster's that a terminal would take for one on the air, or else nil.
func Overlap(whose, address string) *Trouble {
	parsed, _ := netip.ParseAddr(address)
	for _, subnet := range []netip.Prefix{packet.Subnet4, packet.Subnet6} {
		if subnet.Contains(parsed) {
			const message = "%s has the address %s, but radio0 uses %s: the cluster's ranges for pods and Services must not overlap that"
			return &Trouble{Reason: ReasonAddressOverlap, Message: fmt.Sprintf(message, whose, address, subnet)}
		}
	}
	return nil
}

// mayExit is true of the user's programs. What they do once started is the experiment's business, not the lab's.
func mayExit(pod *corev1.Pod, container string) bool {
	return pod.Labels[componentLabel] == terminalComponent && container != SidecarName &&
		slices.ContainsFunc(pod.Spec.Containers, func(c corev1.Container) bool { return c.Name == container })
}

func diagnoseContainer(c *corev1.ContainerStatus, mayExit bool) *Trouble {
	var waiting corev1.ContainerStateWaiting
	if c.State.Waiting != nil {
		waiting = *c.State.Waiting
	}
	exit := lastExit(c)
	switch {
	case strings.Contains(waiting.Reason, "Image") || waiting.Reason == "RegistryUnavailable":
		return &Trouble{Reason: ReasonImagePullFailed, Message: sentence("cannot pull the image "+c.Image, waiting.Reason, waiting.Message)}
	case waiting.Reason == "PostStartHookError" && mayExit && !hookFailure.MatchString(waiting.Message):
		return nil
	case waiting.Reason == "PostStartHookError":
		return &Trouble{Reason: ReasonContainerFailed, Message: sentence("the postStart hook of container "+c.Name+" failed", waiting.Message)}
	case strings.HasSuffix(waiting.Reason, "Error"):
		return &Trouble{Reason: ReasonContainerFailed, Message: sentence("container "+c.Name+" cannot start", waiting.Reason, waiting.Message)}
	case exit == nil || exit.ExitCode == 0:
		return nil
	case exit.Reason == "StartError" || exit.Reason == "ContainerCannotRun":
		return &Trouble{Reason: ReasonContainerFailed, Message: sentence("container "+c.Name+" cannot start", exit.Message)}
	case c.Name == SidecarName && strings.Contains(exit.Message, "operation not permitted"):
		const advice = "the sidecar lacks NET_RAW; if the runtime does not grant that by default, as CRI-O does not, set the chart's sidecar.addNetRaw"
		return &Trouble{Reason: ReasonContainerFailed, Message: sentence(advice, lastLine(exit.Message))}
	case !mayExit:
		return &Trouble{Reason: ReasonContainerFailed, Message: sentence(fmt.Sprintf("container %s exited with code %d", c.Name, exit.ExitCode), exit.Reason, lastLine(exit.Message))}
	default:
		return nil
	}
}

// lastExit is nil for a container that is running, or that has never run.
func lastExit(c *corev1.ContainerStatus) *corev1.ContainerStateTerminated {
	if c.State.Running != nil {
		return nil
	}
	return cmp.Or(c.State.Terminated, c.LastTerminationState.Terminated)
}

// Crashes lists the user's containers in a terminal's pod that have been down with an error at any moment since a time.
func Crashes(pod *corev1.Pod, since time.Time) (crashes []v1alpha1.Crash) {
	if pod.Labels[componentLabel] != terminalComponent {
		return nil
	}
	for _, c := range slices.Concat(pod.Status.InitContainerStatuses, pod.Status.ContainerStatuses) {
		exit, times := lastCrash(&c, since)
		if c.Name != SidecarName && c.Name != holderName && exit != nil && exit.ExitCode != 0 {
			crashes = append(crashes, v1alpha1.Crash{Terminal: pod.Name, Container: c.Name, ExitCode: exit.ExitCode, Restarts: c.RestartCount, Times: times})
		}
	}
	return crashes
}

// lastCrash gives the end that may be a container's last crash, unless it was back before a time, and which end that was.
// The kubelet's times are in whole seconds, so a return in the very second of since counts.
func lastCrash(c *corev1.ContainerStatus, since time.Time) (exit *corev1.ContainerStateTerminated, times int32) {
	var back time.Time
	switch now := c.State; {
	case now.Running != nil:
		back = now.Running.StartedAt.Time
	case now.Terminated != nil && now.Terminated.ExitCode == 0:
		back = now.Terminated.StartedAt.Time
	default: // Its last end has had no restart yet.
		return lastExit(c), c.RestartCount + 1
	}
	if back.Before(since) {
		return nil, 0
	}
	return c.LastTerminationState.Terminated, c.RestartCount
}

// Started reports whether each of a pod's containers has run, if only for a moment.
func Started(pod *corev1.Pod) bool {
	statuses := pod.Status.ContainerStatuses
	return len(statuses) >= len(pod.Spec.Containers) &&
		!slices.ContainsFunc(statuses, func(c corev1.ContainerStatus) bool { return c.State.Running == nil && lastExit(&c) == nil })
}

func sentence(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ": ")
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
