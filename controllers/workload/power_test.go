package workload

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func podWith(t *testing.T, spec string) *corev1.Pod {
	t.Helper()
	pod := new(corev1.Pod)
	if err := yaml.UnmarshalStrict([]byte("{spec: {"+spec+"}}"), pod); err != nil {
		t.Fatal(err)
	}
	return pod
}

func TestWhatCannotBePoweredOffIsNamed(t *testing.T) {
	for spec, want := range map[string]string{
		"containers: [{name: app, command: [sh], readinessProbe: {}}]":                    "<nil>",
		"initContainers: [{name: first}]":                                                 "container first needs a command",
		"containers: [{name: app, command: [sh], livenessProbe: {}}]":                     "no livenessProbe",
		"containers: [{name: app, command: [sh], lifecycle: {postStart: {httpGet: {}}}}]": "must be an exec",
		"hostPID: true, containers: [{name: app, command: [sh]}]":                         "hostPID",
	} {
		if err := CheckPowerSwitch(&v1alpha1.Terminal{}, &podWith(t, spec).Spec); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gave %v, want %q", spec, err, want)
		}
	}
}

func TestTheSidecarHasNetAdminOnlyIfAProgramHas(t *testing.T) {
	for security, want := range map[string]bool{"": false, "capabilities: {add: [NET_RAW]}": false, "capabilities: {add: [NET_ADMIN]}": true, "privileged: true": true} {
		pod := podWith(t, "initContainers: [{name: radio, securityContext: {capabilities: {}}}], containers: [{name: app, securityContext: {"+security+"}}]")
		ShareNetAdmin(pod)
		if has := slices.Contains(pod.Spec.InitContainers[0].SecurityContext.Capabilities.Add, "NET_ADMIN"); has != want {
			t.Errorf("with {%s} the sidecar has it: %v", security, has)
		}
	}
}
