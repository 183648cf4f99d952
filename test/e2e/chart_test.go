//go:build e2e

package e2e

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

func operatorCan(t *testing.T, action string) bool {
	t.Helper()
	answer, err := command("", "kubectl", append([]string{"auth", "can-i", "--as=system:serviceaccount:" + systemNamespace + ":hoplab-operator"}, strings.Fields(action)...)...)
	if !strings.HasPrefix(answer, "yes") && !strings.HasPrefix(answer, "no") {
		t.Fatal(err)
	}
	return err == nil
}

func TestTheOperatorCanReadNoSecretButItsKey(t *testing.T) {
	t.Parallel()
	// A patch and a deletion can both answer with the object.
	for _, verb := range []string{"get", "list", "watch", "patch", "delete", "deletecollection"} {
		if operatorCan(t, verb+" secrets --namespace="+systemNamespace) || operatorCan(t, verb+" secrets --namespace=default") {
			t.Errorf("it can %s Secrets", verb)
		}
	}
	if !operatorCan(t, "get secrets/hoplab-operator-key --namespace="+systemNamespace) {
		t.Error("it cannot read its key")
	}
}

func TestAConfinedOperatorRunsItsLabsBehindPolicies(t *testing.T) {
	first, second, outside := newSandbox(t), newSandbox(t), newSandbox(t)
	reinstallAfter(t)
	if err := install("--set", "networkPolicy.enabled=true", "--set", fmt.Sprintf("operator.namespaces={%s,%s}", first.namespace, second.namespace)); err != nil {
		t.Fatal(err)
	}
	if roles := mustRun(t, "kubectl", "get", "clusterroles,clusterrolebindings", "--selector=app.kubernetes.io/name=hoplab"); roles != "" || operatorCan(t, "create pods --namespace="+outside.namespace) {
		t.Errorf("the operator reaches beyond its namespaces:\n%s", roles)
	}
	for _, l := range []sandbox{first, second} {
		l.apply(tracedTopology("") + movesTo(100) + terminalAt("a", 0, 0) + briefFlood(""))
	}
	first.passes("s", 1)
	second.passes("s", 1)

	// The test cluster enforces no policy, so this looks at whom the selectors pick.
	rules := get[networkingv1.NetworkPolicy](first, "networkpolicy/air-medium").Spec.Ingress
	if len(rules) != 3 {
		t.Fatalf("the rules are %+v", rules)
	}
	picked := func(what string, selector *metav1.LabelSelector) string {
		return mustRun(t, "kubectl", "get", what, "--all-namespaces", "--selector="+metav1.FormatLabelSelector(selector), "-o", "name")
	}
	operator := rules[1].From[0]
	if got := picked("namespaces", operator.NamespaceSelector) + picked("pods", operator.PodSelector); !strings.HasPrefix(got, "namespace/"+systemNamespace+"\npod/hoplab-operator-") {
		t.Errorf("the control port admits %s", got)
	}
}

func TestTheChartInstallsFromACRLFCheckoutWithEachPlatformsValues(t *testing.T) {
	t.Parallel()
	checkout := t.TempDir()
	if err := os.CopyFS(checkout, os.DirFS(chart)); err != nil {
		t.Fatal(err)
	}
	mustRun(t, "find", checkout, "-type", "f", "-exec", "sed", "-i", `s/$/\r/`, "{}", "+")
	for platform, want := range map[string]string{"k3s": "/k3s/data/cni", "microk8s": "/current/opt/cni/bin", "gke": "/home/kubernetes/bin"} {
		manifests := mustRun(t, "helm", "template", "trial-hoplab", checkout, "--values", filepath.Join(checkout, "platforms", platform+".yaml"), "--set", "sidecar.addNetRaw=true")
		if kept := strings.Count(manifests, "helm.sh/resource-policy: keep"); kept != 4 || !strings.Contains(manifests, want) || !strings.Contains(manifests, "--add-net-raw") {
			t.Errorf("%s: %d CRDs are kept, or %s or --add-net-raw is missing", platform, kept, want)
		}
		if _, err := command(manifests, "kubectl", "apply", "--server-side", "--force-conflicts", "--dry-run=server", "-f", "-"); err != nil {
			t.Errorf("%s: %v", platform, err)
		}
	}
}

func TestASessionSaysWhyTheInstallerStaysOut(t *testing.T) {
	needOwnCluster(t)
	l := newSandbox(t)
	reinstallAfter(t)
	if err := install("--set", "cni.binDir=/opt/cni/elsewhere", "--wait=hookOnly"); err != nil {
		t.Fatal(err)
	}
	// A rollout stops at the first installer that is not ready.
	mustRun(t, "kubectl", "--namespace", systemNamespace, "delete", "pods", "--selector=app.kubernetes.io/component=cni")
	for _, node := range nodeNames(t) {
		eventually(t, patience, func() error {
			if config, err := os.ReadFile(nodeRoot(t, node) + cniConfig); string(config) != originalConfig(t, node) {
				return errors.Join(err, fmt.Errorf("%s has %s", node, config))
			}
			return nil
		})
	}
	l.apply(tracedTopology("") + movesTo(100) + terminalAt("a", 0, 0) + briefFlood(""))
	l.sessionShows("Ready", "NoRadio", "set the chart's value cni.binDir")
	l.kubectl("delete", "hoplab", "--all")
}
