//go:build e2e

package e2e

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// The last release's README put the chart and the labs in one namespace, so this does too.
func TestUpgradeFromTheLastReleaseWithHelm3LosesNothing(t *testing.T) {
	needOwnCluster(t)
	release := strings.TrimSpace(mustRun(t, repoRoot+"/hack/release"))
	mustRun(t, "cluster", "load", release+"/dist/hoplab-image.tar")
	// The CRDs stay behind, and name the other namespace as their owner's.
	reinstallAfter(t, "--take-ownership")
	mustRun(t, "helm", "uninstall", "hoplab", "--namespace", systemNamespace)
	mustRun(t, "kubectl", "delete", "-f", repoRoot+"/config/crd")
	l := newSandboxAt(t, "privileged")
	helm3 := func(args ...string) {
		t.Helper()
		mustRun(t, repoRoot+"/hack/tool", append([]string{"helm3", "--namespace", l.namespace}, args...)...)
	}
	helm3("install", "hoplab", release+"/charts/hoplab", "--wait", "--set-string", imageValues("hoplab:released"))
	t.Cleanup(func() { helm3("uninstall", "hoplab", "--wait") })

	l.kubectl("apply", "-f", release+"/examples/cellular-chain.yaml")
	// A session runs again if its spec reads differently, so this one has every block, with its defaults.
	const blocks = "cellularAssisted: {}, flooding: {}, homrp: {}, mrdc: {}, odmrp: {}, amroute: {}, smf: {}, mosrem: {}, prefixMesh: {}, "
	l.apply(tracedTopology("") + movesTo(100) + terminalAt("a", 0, 0) + briefFlood(blocks+"expect: [{metric: packetsSent, max: 1}]"))
	l.wait(patience, "jsonpath={.status.phase}=Failed", "mcast/s")
	l.passes("bulletin", 1)
	objects := func() string {
		return l.kubectl("get", "hoplab", "-o", `jsonpath={range .items[*]}{.metadata.name} {.metadata.uid} {.metadata.generation} {.spec} {.status.address}{"\n"}{end}`)
	}
	statuses := func() (all []v1alpha1.MulticastSessionStatus) {
		for _, session := range get[v1alpha1.MulticastSessionList](l, "mcast").Items {
			all = append(all, session.Status)
		}
		return all
	}
	oldObjects, oldStatuses := objects(), statuses()

	helm3("upgrade", "hoplab", chart, "--wait", "--reuse-values", "--set-string", imageValues(hoplabImage))
	eventually(t, patience, func() error {
		if images, err := l.tryKubectl("get", "pods", "-o", "jsonpath={.items[*].spec.containers[*].image}"); err != nil || strings.Contains(images, "released") {
			return errors.Join(err, fmt.Errorf("the pods run %s", images))
		}
		return nil
	})
	l.wait(patience, "condition=Ready", "radiotopologies,terminals", "--all")
	if now := objects(); now != oldObjects {
		t.Errorf("the objects went from\n%s\nto\n%s", oldObjects, now)
	}
	if now := statuses(); !reflect.DeepEqual(now, oldStatuses) {
		t.Errorf("the sessions went from\n%+v\nto\n%+v", oldStatuses, now)
	}

	l.apply(briefFlood(""))
	l.passes("s", 2)
	l.apply(hoplabObject("Terminal", "thief", "topology: air, template: {spec: {serviceAccountName: hoplab-operator}}"))
	l.wait(patience, "condition=Stalled", "terminal/thief")
	if pod := l.kubectl("get", "pod/thief", "--ignore-not-found"); pod != "" {
		t.Errorf("a Terminal got the operator's account:\n%s", pod)
	}
}
