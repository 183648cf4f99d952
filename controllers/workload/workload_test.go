package workload

import (
	"maps"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/util/validation"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

var air = &v1alpha1.RadioTopology{ObjectMeta: metav1.ObjectMeta{Name: "air"}, Status: v1alpha1.RadioTopologyStatus{Numbering: []string{"", "a"}}}

func podFor(t *testing.T, template string) (*corev1.Pod, error) {
	t.Helper()
	raw, err := yaml.YAMLToJSON([]byte(template))
	if err != nil {
		t.Fatal(err)
	}
	terminal := &v1alpha1.Terminal{ObjectMeta: metav1.ObjectMeta{Name: "a"}, Spec: v1alpha1.TerminalSpec{Topology: "air", Template: &runtime.RawExtension{Raw: raw}}}
	decoded, err := Template(terminal)
	return TerminalPod(terminal, decoded, Attachment{Node: 2, Service: MediumService(air), Secret: MediumSecret(air, "a secret")}), err
}

func names(containers []corev1.Container) string {
	var all []string
	for _, c := range containers {
		all = append(all, c.Name)
	}
	return strings.Join(all, " ")
}

func TestTheRadioComesFirstAndOutlastsThePrograms(t *testing.T) {
	for _, c := range []struct{ spec, init, containers string }{
		{"", "", "radio"},
		{"restartPolicy: Never", "", "radio"},
		{"containers: [{name: app}]", "radio", "app"},
		{"initContainers: [{name: first}], containers: [{name: app}]", "radio first", "app"},
		{"initContainers: [{name: first}]", "radio first", "radio-hold"},
		{"restartPolicy: OnFailure, containers: [{name: app}]", "radio", "app radio-hold"},
		{"containers: [{name: app, restartPolicy: Never}]", "radio", "app radio-hold"},
	} {
		pod, err := podFor(t, "spec: {"+c.spec+"}")
		if init, containers := names(pod.Spec.InitContainers), names(pod.Spec.Containers); err != nil || init != c.init || containers != c.containers {
			t.Errorf("%s: got %q then %q, %v; want %q then %q", c.spec, init, containers, err, c.init, c.containers)
		}
		if c.init != "" && pod.Spec.InitContainers[0].StartupProbe == nil || c.init == "" && pod.Spec.RestartPolicy != corev1.RestartPolicyAlways {
			t.Errorf("%s: the programs do not wait for the radio, or it is not restarted", c.spec)
		}
	}
}

func TestATemplateKeepsItsSettingsButCannotTakeAnotherAddress(t *testing.T) {
	pod, err := podFor(t, `{metadata: {labels: {team: x, hoplab.dev/topology: other}, annotations: {hoplab.dev/node: "9"}},
  spec: {terminationGracePeriodSeconds: 20, serviceAccountName: mine}}`)
	if err != nil || pod.Labels["team"] != "x" || *pod.Spec.TerminationGracePeriodSeconds != 20 || pod.Spec.AutomountServiceAccountToken != nil {
		t.Errorf("the template was not kept: %v, %+v", err, pod)
	}
	if pod.Labels[v1alpha1.TopologyLabel] != "air" || pod.Annotations[radio0.Annotation] != "2" {
		t.Errorf("the pod has %v and %v", pod.Labels, pod.Annotations)
	}
}

func TestTemplatesThatCannotWork(t *testing.T) {
	for spec, want := range map[string]string{
		"hostNetwork: true":           "hostNetwork",
		"containers: [{name: radio}]": "another name",
		"container: []":               "unknown field",
	} {
		if _, err := podFor(t, "spec: {"+spec+"}"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", spec, err, want)
		}
	}
}

func TestASidecarGetsItsOwnTokenAlone(t *testing.T) {
	pod, _ := podFor(t, "{}")
	secret, env := MediumSecret(air, "a secret"), pod.Spec.Containers[0].Env
	token := env[slices.IndexFunc(env, func(v corev1.EnvVar) bool { return v.Name == launch.EnvToken })]
	if string(secret.Data[token.ValueFrom.SecretKeyRef.Key]) != launch.TerminalToken("a secret", 2, "a") || len(secret.Data) != 2 {
		t.Errorf("%+v is not the token in %v", token, secret.Data)
	}
	if !HasToken(secret, 2, "a") || HasToken(secret, 2, "b") || HasToken(secret, 0, "a") {
		t.Error("HasToken does not tell terminals apart")
	}
}

func TestEveryTopologyHasAMediumNameThatAServiceCanTake(t *testing.T) {
	seen := map[string]bool{}
	for _, topology := range []string{"air", "802.11b", "802-11b", "a.b", strings.Repeat("a", 62), strings.Repeat("a", 63)} {
		name := MediumName(topology)
		if problems := validation.IsDNS1035Label(name); len(problems) > 0 || seen[name] {
			t.Errorf("%s gives %s: %v", topology, name, problems)
		}
		seen[name] = true
	}
}

func TestDiagnose(t *testing.T) {
	const crashing = "state: {waiting: {reason: CrashLoopBackOff}}, lastState: {terminated: "
	for _, c := range []struct {
		status, reason string
		fatal, started bool
	}{
		{"", "", false, false},
		{"containerStatuses: [{name: app, state: {waiting: {reason: PodInitializing}}}]", "", false, false},
		{"containerStatuses: [{name: app, state: {running: {}}}]", "", false, true},
		{"containerStatuses: [{name: app, " + crashing + "{exitCode: 3}}}]", "", false, true},
		{"containerStatuses: [{name: app, " + crashing + "{exitCode: 128, reason: StartError}}}]", ReasonContainerFailed, false, true},
		{"containerStatuses: [{name: app, state: {waiting: {reason: ImagePullBackOff}}}]", ReasonImagePullFailed, false, false},
		{"containerStatuses: [{name: app, state: {waiting: {reason: CreateContainerConfigError}}}]", ReasonContainerFailed, false, false},
		{"containerStatuses: [{name: app, state: {waiting: {reason: PostStartHookError, message: 'exited with 1: no'}}}]", ReasonContainerFailed, false, false},
		{"containerStatuses: [{name: app, state: {waiting: {reason: PostStartHookError, message: 'exited with 137: '}}}]", "", false, false},
		{"initContainerStatuses: [{name: radio, " + crashing + "{exitCode: 3}}}]", ReasonNoRadio, true, false},
		{"initContainerStatuses: [{name: radio, " + crashing + "{exitCode: 137}}}]", ReasonContainerFailed, false, false},
		{"initContainerStatuses: [{name: radio, state: {running: {}}, lastState: {terminated: {exitCode: 137}}}]", "", false, false},
		{"conditions: [{type: PodScheduled, status: 'False'}]", ReasonUnschedulable, false, false},
		{"podIPs: [{ip: 10.77.3.4}]", ReasonAddressOverlap, false, false},
		{"podIPs: [{ip: 10.76.3.4}, {ip: 'fd68:6c00::9'}]", ReasonAddressOverlap, false, false},
		{"podIPs: [{ip: 10.78.3.4}]", "", false, false},
		{"phase: Failed, reason: Evicted", ReasonPodEnded, true, false},
	} {
		pod, _ := podFor(t, "spec: {containers: [{name: app}]}")
		if err := yaml.UnmarshalStrict([]byte("{"+c.status+"}"), &pod.Status); err != nil {
			t.Fatal(err)
		}
		var got Trouble
		if trouble := Diagnose(pod); trouble != nil {
			got = *trouble
		}
		if got.Reason != c.reason || got.Fatal != c.fatal || Started(pod) != c.started {
			t.Errorf("%s: got %+v, started %v", c.status, got, Started(pod))
		}
	}
}

func TestEveryUseOfAConfigMapIsFound(t *testing.T) {
	pod, err := podFor(t, `spec: {
  volumes: [{name: a, configMap: {name: volume}}, {name: b, projected: {sources: [{secret: {name: s}}, {configMap: {name: projected, optional: true}}]}}],
  initContainers: [{name: first, envFrom: [{secretRef: {name: s}}, {configMapRef: {name: all}}]}],
  containers: [{name: app, env: [{name: A, value: a}, {name: B, valueFrom: {configMapKeyRef: {name: one, key: k}}},
    {name: C, valueFrom: {configMapKeyRef: {name: all, key: k, optional: true}}}]}]}`)
	want := map[string]bool{"volume": true, "projected": false, "all": true, "one": true}
	if got := ConfigMaps(&pod.Spec); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestTheAdviceForALackOfCPUNamesIt(t *testing.T) {
	pod, _ := podFor(t, "{}")
	pod.Status.Conditions = []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Message: "0/1 nodes are available: 1 Insufficient cpu."}}
	if message := Diagnose(pod).Message; !strings.Contains(message, "Add CPU") {
		t.Errorf("got %q", message)
	}
}

func TestEachCrashIsCounted(t *testing.T) {
	const crashed = "lastState: {terminated: {exitCode: 3}}"
	for status, want := range map[string]int32{
		"state: {terminated: {exitCode: 3}}":                                                                 1,
		"restartCount: 2, state: {waiting: {reason: CrashLoopBackOff}}, " + crashed:                          3,
		"restartCount: 3, state: {running: {startedAt: '2030-01-01T00:00:00Z'}}, " + crashed:                 3,
		"restartCount: 1, state: {terminated: {exitCode: 0, startedAt: '2030-01-01T00:00:00Z'}}, " + crashed: 1,
		"restartCount: 1, state: {running: {startedAt: '2020-01-01T00:00:00Z'}}, " + crashed:                 1,
		"restartCount: 1, state: {running: {startedAt: '2019-01-01T00:00:00Z'}}, " + crashed:                 0,
		"restartCount: 1, state: {terminated: {exitCode: 0, startedAt: '2019-01-01T00:00:00Z'}}, " + crashed: 0,
		"state: {terminated: {exitCode: 0, startedAt: '2030-01-01T00:00:00Z'}}":                              0,
	} {
		pod, _ := podFor(t, "spec: {containers: [{name: app}]}")
		if err := yaml.UnmarshalStrict([]byte("{containerStatuses: [{name: app, "+status+"}]}"), &pod.Status); err != nil {
			t.Fatal(err)
		}
		got := Crashes(pod, time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC))
		if len(got) != int(min(want, 1)) || want > 0 && got[0].Times != want {
			t.Errorf("%s: got %+v, want %d times", status, got, want)
		}
	}
}

func TestARuntimeThatWithholdsNetRaw(t *testing.T) {
	pod, _ := podFor(t, "spec: {containers: [{name: app}]}")
	exit := &corev1.ContainerStateTerminated{ExitCode: 1, Message: "opening air0: " + syscall.EPERM.Error()}
	pod.Status.InitContainerStatuses = []corev1.ContainerStatus{{Name: SidecarName, State: corev1.ContainerState{Terminated: exit}}}
	if trouble := Diagnose(pod); !strings.Contains(trouble.Message, "sidecar.addNetRaw") {
		t.Errorf("got %+v", trouble)
	}
	before := pod.Annotations[RevisionAnnotation]
	AddNetRaw(pod)
	if added := pod.Spec.InitContainers[0].SecurityContext.Capabilities.Add; !slices.Equal(added, []corev1.Capability{"NET_RAW"}) || pod.Annotations[RevisionAnnotation] == before {
		t.Errorf("the sidecar adds %v, and the pod has %v", added, pod.Annotations)
	}
}
