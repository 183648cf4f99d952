//go:build e2e

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func terminalWith(name string, x int, podSpec string) string {
	return hoplabObject("Terminal", name, fmt.Sprintf("topology: air, position: [%d, 0], template: {spec: {%s}}", x, podSpec))
}

// fails waits for the verdict of a run of session s, and gives it if it is a failure for this reason.
func (l sandbox) fails(run int64, reason string) v1alpha1.PastRun {
	l.t.Helper()
	status := l.verdictOf("s", run)
	past := status.History[0]
	if status.Phase != v1alpha1.PhaseFailed || past.Number != run || past.Reason != reason {
		l.t.Fatalf("run %d is %s, want run %d to fail as %s: %+v", status.Run.Number, status.Phase, run, reason, status.Conditions)
	}
	return past
}

func TestARunCannotPassOnTheLastRunsLog(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	const mgen = "containers: [{name: mgen, image: $TOOLS_IMAGE, command: [mgen, %s]}]"
	l.apply(hoplabObject("RadioTopology", "air", "") + terminalAt("relay", 200, 0) +
		terminalWith("sender", 0, fmt.Sprintf(mgen, "event, 'ON 1 UDP DST 239.1.1.1/5001 PERIODIC [20 512]'")) +
		terminalWith("receiver", 400, fmt.Sprintf(mgen, "flush, output, /tmp/log, event, LISTEN UDP 5001, event, JOIN 239.1.1.1")) +
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: Flooding, duration: 4s, `+unhurried+`,
  checks: [{name: received, terminals: [receiver], at: 4s, command: [grep, -c, RECV, /tmp/log]}]`))
	l.passes("s", 1)
	relay := l.field("pod/relay", ".metadata.uid")

	l.moveTo("relay", 200, 5000)
	past := l.fails(2, v1alpha1.ReasonCheckFailed)
	if len(past.Checks) != 1 || strings.TrimSpace(past.Checks[0].Output) != "0" {
		t.Errorf("the history has the checks %+v", past.Checks)
	}
	if len(past.Images) != 2 || past.Images[0].ID == "" {
		t.Errorf("the history has the images %+v", past.Images)
	}
	if l.field("pod/relay", ".metadata.uid") != relay {
		t.Error("a pod with no program was replaced")
	}
}

func TestARunHasThePresentConfigMapsAndSecrets(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	object := func(kind, name, field, value string) string {
		return fmt.Sprintf("---\n{apiVersion: v1, kind: %s, metadata: {name: %s}, %s: {%s: %s}}\n", kind, name, field, strings.ToUpper(name), value)
	}
	l.apply(object("ConfigMap", "variable", "data", "a") + object("ConfigMap", "file", "data", "b") + object("Secret", "word", "stringData", "c") +
		hoplabObject("RadioTopology", "air", "") +
		terminalWith("a", 0, `volumes: [{name: v, configMap: {name: file}}], containers: [{name: app, image: $TOOLS_IMAGE,
  envFrom: [{configMapRef: {name: variable}}, {secretRef: {name: word}}], volumeMounts: [{name: v, mountPath: /conf}]}]`) +
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: Flooding, duration: 1s, `+unhurried+`,
  checks: [{name: read, terminals: [a], command: [sh, -c, 'echo $VARIABLE $(cat /conf/FILE) $WORD']}]`))
	wantRead := func(run int64, want string) {
		t.Helper()
		if got := strings.TrimSpace(l.passes("s", run).Checks[0].Output); got != want {
			t.Errorf("run %d read %q, want %q", run, got, want)
		}
	}
	wantRead(1, "a b c")
	l.apply(object("ConfigMap", "variable", "data", "A"))
	wantRead(2, "A b c")
	l.apply(object("ConfigMap", "file", "data", "B"))
	wantRead(3, "A B c")
	l.apply(object("Secret", "word", "stringData", "C"))
	l.kubectl("annotate", "multicastsession/s", v1alpha1.RerunAnnotation+"=1")
	wantRead(4, "A B C")
}

func TestAFailedPostStartHookIsNamed(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	l.apply(hoplabObject("RadioTopology", "air", "") +
		terminalWith("a", 0, `restartPolicy: Never, containers: [{name: app, image: $TOOLS_IMAGE, lifecycle: {postStart: {exec: {command: [sh, -c, exit 9]}}}}]`) +
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: Flooding, duration: 1s, cluster: {maxLateness: 5s, restarts: 0},
  checks: [{name: any, terminals: [a], at: 1s, timeout: 1s, command: [sleep, "0.5"]}]`))
	if message := l.fails(1, v1alpha1.ReasonCheckNotRun).Message; !strings.Contains(message, "the postStart hook of container app failed: sh: exit status 9") {
		t.Errorf("the message is %q", message)
	}
}

func TestALabFitsItsNamespaceAndFreesItsPods(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	l.apply(`{apiVersion: v1, kind: ResourceQuota, metadata: {name: team}, spec: {hard: {limits.cpu: 2, limits.memory: 1Gi, pods: 4}}}
---
{apiVersion: v1, kind: LimitRange, metadata: {name: team}, spec: {limits: [{type: Container, min: {cpu: 50m}, default: {cpu: 200m, memory: 128Mi}}]}}`)
	lab := terminalAt("a", 0, 0) + movesTo(100) + briefFlood("")
	l.apply(lab + tracedTopology("releasePods: true"))
	l.sessionShows("Reconciling", v1alpha1.ReasonRefused, "spec.resources")

	lab += tracedTopology("releasePods: true, resources: {sidecar: {}, medium: {limits: {cpu: 1, memory: 256Mi}}}")
	l.apply(lab, "--server-side", "--force-conflicts")
	for run := range int64(2) {
		l.passes("s", run+1)
		l.wantGone("pods")
		l.kubectl("wait", "--for=condition=Ready", "hoplab", "--all")
		if diff, err := command(lab, "kubectl", "--namespace", l.namespace, "diff", "--server-side", "-f", "-"); err != nil {
			t.Errorf("kubectl diff shows drift: %v\n%s", err, diff)
		}
		l.kubectl("annotate", "multicastsession/s", v1alpha1.RevisionAnnotation+"=second", "--overwrite")
	}
}
