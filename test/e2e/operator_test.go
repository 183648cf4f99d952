//go:build e2e

package e2e

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
)

// briefFlood is a session named s, in which a sends ten packets to car-1.
func briefFlood(more string) string {
	return hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: Flooding, duration: 1s, `+anyLateness+`,
  sources: [{terminals: [a]}], members: [{terminals: [car-1]}], `+more)
}

func tracedTopology(more string) string {
	return hoplabObject("RadioTopology", "air", "fleets: [{name: car, mobility: {trace: {configMap: moves}}}], "+more)
}

func movesTo(x int) string {
	return fmt.Sprintf("---\n"+`{apiVersion: v1, kind: ConfigMap, metadata: {name: moves}, data: {file: "0 0 50\n0 %d 0\n"}}`+"\n", x)
}

// sessionShows waits for a condition of session s.
func (l sandbox) sessionShows(condition, reason, text string) {
	l.t.Helper()
	l.sessionWhen("s", fmt.Sprintf("%s with %s: %s", condition, reason, text), func(s *v1alpha1.MulticastSessionStatus) bool {
		c := meta.FindStatusCondition(s.Conditions, condition)
		return c != nil && c.Reason == reason && strings.Contains(c.Message, text)
	})
}

func TestInvalidManifestsAreRefusedAtApply(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	for manifest, want := range map[string]string{
		hoplabObject("MulticastSession", "s", "topology: air, group: 10.0.0.1, protocol: Flooding"): "must be a multicast address",
		hoplabObject("MulticastSession", "s", "topology: air, group: 239.1.1.1, protocol: ''"):      "spec.protocol",
		hoplabObject("Terminal", "a", "topology: air, position: [1]"):                               "spec.position",
		hoplabObject("RadioTopology", "air", "fleets: [{name: m}]"):                                 "count",
	} {
		if _, err := l.tryApply(manifest); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%sgave %v, want a refusal with %s", manifest, err, want)
		}
	}
	l.wantGone("hoplab")
}

func TestMissingReferencesShowAndClear(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	l.apply(briefFlood(""))
	for _, next := range [][2]string{
		{`there is no RadioTopology "air"`, tracedTopology("")},
		{`there is no ConfigMap "moves"`, movesTo(100)},
		{`has no Terminal "a"`, terminalAt("a", 0, 0)},
	} {
		l.sessionShows("Reconciling", "MissingReference", next[0])
		l.apply(next[1])
	}
	if conditions := l.passes("s", 1).Conditions; len(conditions) != 1 {
		t.Errorf("the conditions are %+v, want Ready alone", conditions)
	}

	cluster, err := kube.Flags{}.Open()
	if err != nil {
		t.Fatal(err)
	}
	medium, err := cluster.Medium(t.Context(), l.namespace, "air")
	if err != nil {
		t.Fatal(err)
	}
	response, err := (&http.Client{Transport: medium}).Get(kube.MediumURL + operatorapi.StreamPath)
	if err != nil {
		t.Fatal(err)
	}
	if response.Body.Close(); response.StatusCode != http.StatusUpgradeRequired {
		t.Errorf("through the kubeconfig the medium answered %s, and so did not take the token", response.Status)
	}
}

func TestReapplyingChangesNothingAndEachChangeReruns(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	objects := []string{briefFlood("expect: [{metric: packetsSent, min: 10}]"), terminalAt("a", 0, 0), tracedTopology("links: [{between: [a, car-0]}]"), movesTo(100)}
	l.apply(strings.Join(objects, ""))
	l.passes("s", 1)
	pods := l.podIDs()
	for _, side := range []string{"--server-side=false", "--server-side"} {
		slices.Reverse(objects)
		l.apply(strings.Join(objects, ""), side)
		if diff, err := command(strings.Join(objects, ""), "kubectl", "--namespace", l.namespace, "diff", side, "-f", "-"); err != nil {
			t.Errorf("kubectl diff %s shows drift: %v\n%s", side, err, diff)
		}
	}
	// A rerun that reapplying had caused would put these numbers out.
	l.passes("s", 1)
	for i, change := range []func(){
		func() { l.kubectl("annotate", "multicastsession/s", v1alpha1.RerunAnnotation+"=1") },
		func() {
			l.apply(briefFlood("expect: [{metric: duplicates, max: 0}]"), "--server-side", "--force-conflicts")
		},
		func() { l.apply(tracedTopology("seed: 2"), "--server-side", "--force-conflicts") },
		func() { l.moveTo("a", 10, 0) },
		func() { l.apply(movesTo(900), "--server-side", "--force-conflicts") },
	} {
		change()
		l.passes("s", int64(i+2))
	}
	if history := l.passes("s", 6).History; len(history) != 5 || history[0].Results.Delivered != 0 || history[1].Results.Delivered == 0 {
		t.Errorf("the history is %+v, want five runs, of which the last alone has car-1 out of range", history)
	}
	if l.podIDs() != pods {
		t.Errorf("the pods went from %s to %s", pods, l.podIDs())
	}
}

func TestRunOnTheClusterExitsAsInVirtualTime(t *testing.T) {
	t.Parallel()
	l, folder := newSandbox(t), t.TempDir()
	write := func(name, text string) string {
		path := filepath.Join(folder, name)
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		return path
	}
	run := func(wantExit int, wantText, manifests string, flags ...string) string {
		t.Helper()
		out, err := command(manifests, repoRoot+"/dist/bin/hoplab", append([]string{"run", "-", "--cluster", "--namespace", l.namespace}, flags...)...)
		exit := 0
		if failed, ok := errors.AsType[*exec.ExitError](err); ok {
			exit = failed.ExitCode()
		}
		if exit != wantExit || !strings.Contains(fmt.Sprint(out, err), wantText) {
			t.Fatalf("exit status %d, want %d and %q: %v\n%s", exit, wantExit, wantText, err, out)
		}
		return out
	}
	near, far := "--trace=moves="+write("near", "0 0 50\n0 100 0\n"), "--trace=moves="+write("far", "0 0 50\n0 900 0\n")
	lab, junit := tracedTopology("")+terminalAt("a", 0, 0), filepath.Join(folder, "junit.xml")
	demanding := briefFlood("expect: [{metric: deliveryRatio, min: 0.8}]")

	saved := write("saved.json", run(0, `"phase": "Passed"`, lab+terminalAt("extra", 0, 9)+demanding, near, "-o", "json"))
	run(2, "extra: is on the cluster but not in the input", lab+demanding, near)
	// The session's own manifest is as it was when it passed.
	run(1, "deliveryRatio is 0, expected at least 0.8", lab+demanding, far, "--prune", "--junit", junit)
	if report, _ := os.ReadFile(junit); !strings.Contains(string(report), `failures="1"`) {
		t.Errorf("the JUnit report is %s", report)
	}
	run(1, "regression: deliveryRatio", lab+briefFlood(""), far, "--baseline", saved)

	l.moveTo("car-0", 5000, 0)
	l.kubectl("patch", "radiotopology/air", "--type=merge", `--patch={"spec": {"links": [{"between": ["a", "car-1"], "down": true}, {"between": ["car-0", "car-1"], "down": true}]}}`)
	run(0, "no regression", lab+demanding, near, "--baseline", saved, "--tolerance=0.2", "--delete")
	l.wantGone("pods")
}
