package workload

import (
	"reflect"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func TestATemplateCannotTakeWhatIsHoplabs(t *testing.T) {
	release := Release{Namespace: "home", ServiceAccounts: []string{"hoplab-operator", "hoplab-cni"}}
	for _, c := range []struct {
		spec, field string
		everywhere  bool
	}{
		{"serviceAccountName: hoplab-operator", "serviceAccountName", false},
		{"serviceAccount: hoplab-cni", "serviceAccount", false},
		{"volumes: [{secret: {secretName: hoplab-operator-key}}]", "volumes[0].secret.secretName", false},
		{"volumes: [{secret: {secretName: sh.helm.release.v1.hoplab.v1}}]", "volumes[0].secret.secretName", false},
		{"volumes: [{projected: {sources: [{secret: {name: air-medium}}]}}]", "volumes[0].projected.sources[0].secret.name", true},
		{"volumes: [{csi: {nodePublishSecretRef: {name: " + MediumName("802.11") + "}}}]", "volumes[0].csi.nodePublishSecretRef.name", true},
		{"containers: [{envFrom: [{secretRef: {name: air-medium}}]}]", "containers[0].envFrom[0].secretRef.name", true},
		{"initContainers: [{env: [{valueFrom: {secretKeyRef: {name: air-medium}}}]}]", "initContainers[0].env[0].valueFrom.secretKeyRef.name", true},
		{"imagePullSecrets: [{name: air-medium}]", "imagePullSecrets[0].name", true},
		{"shareProcessNamespace: true", "shareProcessNamespace", true},
		{"hostPID: true", "hostPID", false},
		{"volumes: [{hostPath: {path: /var}}]", "volumes[0].hostPath", false},
		{"initContainers: [{securityContext: {privileged: true}}]", "initContainers[0].securityContext.privileged", false},
		{"containers: [{securityContext: {capabilities: {add: [NET_ADMIN, SYS_ADMIN]}}}]", "containers[0].securityContext.capabilities.add[1]", false},
		{"serviceAccountName: mine, volumes: [{name: air-medium, secret: {secretName: mine}}, {configMap: {name: air-medium}}]", "", false},
		{"containers: [{name: hoplab-operator, securityContext: {privileged: false, capabilities: {add: [NET_ADMIN]}}}]", "", false},
	} {
		var spec corev1.PodSpec
		if err := yaml.UnmarshalStrict([]byte("{"+c.spec+"}"), &spec); err != nil {
			t.Fatal(err)
		}
		for namespace, refused := range map[string]bool{"home": c.field != "", "lab": c.everywhere} {
			err := release.Guard(&v1alpha1.Terminal{ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: "a"}}, &spec)
			if (err != nil) != refused || refused && !strings.Contains(err.Error(), "spec.template.spec."+c.field+":") {
				t.Errorf("%s in %s: got %v; want refused %v, at %s", c.spec, namespace, err, refused, c.field)
			}
		}
	}
}

// A new version of Kubernetes may add a field that names a Secret in some other way.
func TestTheGuardKnowsEveryFieldThatNamesASecret(t *testing.T) {
	found := 0
	var walk func(field string, of reflect.Type)
	walk = func(field string, of reflect.Type) {
		switch of.Kind() {
		case reflect.Pointer:
			walk(field, of.Elem())
		case reflect.Slice:
			walk(field+"[0]", of.Elem())
		case reflect.Struct:
			for member := range of.Fields() {
				name, _, _ := strings.Cut(member.Tag.Get("json"), ",")
				if member.IsExported() {
					walk(strings.TrimSuffix(field+"."+name, "."), member.Type)
				}
			}
		case reflect.String:
			if lower := strings.ToLower(field); strings.Contains(lower, "secret") && strings.HasSuffix(lower, "name") {
				if found++; !secretField.MatchString(field) {
					t.Errorf("the guard overlooks %s", field)
				}
			}
		default:
		}
	}
	if walk("", reflect.TypeFor[corev1.PodSpec]()); found < 15 {
		t.Errorf("only %d fields name a Secret", found)
	}
}
