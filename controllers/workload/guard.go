package workload

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// KeyName names the Secret, in the release's namespace, from which every medium's secret is derived.
const KeyName = "hoplab-operator-key"

// Release is where hoplab itself runs, and as whom.
type Release struct {
	Namespace       string
	ServiceAccounts []string
}

// mediumNames matches whatever MediumName can give, since a topology may be made after a pod that names its Secret.
var mediumNames = regexp.MustCompile(`-medium$|^medium-[0-9a-f]{16}$`)

// confinedCapabilities act only within a pod. They are those of Pod Security's baseline, and those that a router needs.
var confinedCapabilities = slices.Concat(allButNetRaw, []corev1.Capability{"NET_RAW", "NET_ADMIN", "NET_BROADCAST", "IPC_LOCK", "SYS_NICE"})

// Guard gives a problem.List of the ways in which a Terminal's pod could take hoplab's own identities or secrets.
func (r Release) Guard(terminal *v1alpha1.Terminal, spec *corev1.PodSpec) error {
	fields, err := runtime.DefaultUnstructuredConverter.ToUnstructured(spec)
	if err != nil {
		return err
	}
	var problems problem.List
	refuse := func(field, format string, args ...any) {
		problems.Invalid(resolve.Ref(v1alpha1.KindTerminal, terminal), "spec.template.spec"+field, format, args...)
	}
	atHome := terminal.Namespace == r.Namespace
	eachString(fields, "", func(field, value string) {
		switch {
		case secretField.MatchString(field) && mediumNames.MatchString(value):
			refuse(field, "cannot name the Secret %s, because hoplab keeps such names for its mediums", value)
		case secretField.MatchString(field) && atHome && (value == KeyName || strings.HasPrefix(value, "sh.helm.release.")):
			refuse(field, "cannot name the Secret %s, which belongs to hoplab's installation", value)
		case (field == ".serviceAccountName" || field == ".serviceAccount") && atHome && slices.Contains(r.ServiceAccounts, value):
			refuse(field, "cannot be %s, which is hoplab's own service account", value)
		}
	})
	if shared := spec.ShareProcessNamespace; shared != nil && *shared {
		refuse(".shareProcessNamespace", "cannot be used, because your programs could read the sidecar's token")
	}
	// Elsewhere Pod Security can forbid these. Here it cannot, because the installer needs the nodes' folders.
	if atHome {
		for _, field := range waysToTheNode(spec) {
			refuse(field, "cannot be used in hoplab's own namespace, because it opens the node, which holds hoplab's tokens")
		}
	}
	return problems.Err()
}

// secretField matches each field of a pod that names a Secret: secretName, secretKeyRef.name, imagePullSecrets[0].name and the rest.
var secretField = regexp.MustCompile(`(?i)\.(secretName|\w*secret\w*(\[\d+\])?\.name)$`)

// eachString visits the strings of a JSON value. Going by the fields' names covers the kinds of volume that Kubernetes has yet to add.
func eachString(value any, field string, visit func(field, value string)) {
	switch value := value.(type) {
	case string:
		visit(field, value)
	case []any:
		for i, item := range value {
			eachString(item, fmt.Sprintf("%s[%d]", field, i), visit)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			eachString(value[key], field+"."+key, visit)
		}
	}
}

func waysToTheNode(spec *corev1.PodSpec) (fields []string) {
	note := func(open bool, format string, args ...any) {
		if open {
			fields = append(fields, fmt.Sprintf(format, args...))
		}
	}
	note(spec.HostPID, ".hostPID")
	note(spec.HostIPC, ".hostIPC")
	for i, volume := range spec.Volumes {
		note(volume.HostPath != nil, ".volumes[%d].hostPath", i)
	}
	inspect := func(list string, containers []corev1.Container) {
		for i, container := range containers {
			security := container.SecurityContext
			if security == nil {
				continue
			}
			note(security.Privileged != nil && *security.Privileged, ".%s[%d].securityContext.privileged", list, i)
			note(security.ProcMount != nil && *security.ProcMount != corev1.DefaultProcMount, ".%s[%d].securityContext.procMount", list, i)
			if security.Capabilities != nil {
				for j, added := range security.Capabilities.Add {
					note(!slices.Contains(confinedCapabilities, added), ".%s[%d].securityContext.capabilities.add[%d]", list, i, j)
				}
			}
		}
	}
	inspect("initContainers", spec.InitContainers)
	inspect("containers", spec.Containers)
	return fields
}
