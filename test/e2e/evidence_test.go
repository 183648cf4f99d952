//go:build e2e

package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// greeting is a lab whose one program prints a word, and whose check passes if that is "hello".
func greeting(word string) string {
	program := fmt.Sprintf(`containers: [{name: app, image: $TOOLS_IMAGE, env: [{name: WORD, value: %s}], command: [sh, -c, 'echo "I say $WORD"; exec sleep 3600']}]`, word)
	return hoplabObject("RadioTopology", "air", "radio: {standard: Ideal}, releasePods: true") + terminalWith("a", 0, program) + terminalAt("b", 100, 0) +
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: Flooding, duration: 2s, `+anyLateness+`,
  sources: [{terminals: [a], packetsPerSecond: 10}], members: [{terminals: [b]}],
  checks: [{name: word, terminals: [a], command: [sh, -c, 'seq 5000; test $WORD = hello']}]`)
}

// kubeconfigOf gives the file of a new service account of the sandbox, which has a role there.
func (l sandbox) kubeconfigOf(account, role string) string {
	l.t.Helper()
	l.kubectl("create", "serviceaccount", account)
	l.kubectl("create", "rolebinding", account, role, "--serviceaccount="+l.namespace+":"+account)
	path := filepath.Join(l.t.TempDir(), "kubeconfig")
	if err := os.WriteFile(path, []byte(l.kubectl("config", "view", "--raw", "--minify", "--flatten")), 0o600); err != nil {
		l.t.Fatal(err)
	}
	l.kubectl("--kubeconfig", path, "config", "set-credentials", account, "--token="+strings.TrimSpace(l.kubectl("create", "token", account)))
	l.kubectl("--kubeconfig", path, "config", "set-context", "--current", "--user="+account)
	return path
}

func (l sandbox) tryFetch(flags ...string) (folder string, err error) {
	folder = filepath.Join(l.t.TempDir(), "evidence")
	_, err = command("", repoRoot+"/dist/bin/hoplab", append([]string{"fetch", "s", "--namespace", l.namespace, "--out", folder}, flags...)...)
	return folder, err
}

func wantInFile(t *testing.T, path, text string) {
	t.Helper()
	if content, err := os.ReadFile(path); !bytes.Contains(content, []byte(text)) {
		t.Errorf("%s lacks %q, and starts %.200q: %v", path, text, content, err)
	}
}

// wantWholeGreeting wants the 20 packets as each of the two terminals sent them.
func wantWholeGreeting(t *testing.T, capture string) {
	t.Helper()
	file, err := os.Open(capture)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if sent := sendersIn(t, file); sent[1] < 20 || sent[2] < 20 {
		t.Errorf("%s has these frames from each terminal: %v", capture, sent)
	}
}

func TestAFailedRunsEvidenceOutlastsItsPodsAndTheOperator(t *testing.T) {
	l := newSandbox(t)
	l.apply(greeting("goodbye"))
	l.fails(1, v1alpha1.ReasonCheckFailed)
	l.wantGone("pods")
	mustRun(t, "kubectl", "--namespace", systemNamespace, "rollout", "restart", "deployment/hoplab-operator")
	mustRun(t, "kubectl", "--namespace", systemNamespace, "rollout", "status", "deployment/hoplab-operator")
	l.apply(greeting("hello"))
	l.passes("s", 2)

	folder, err := l.tryFetch("--kubeconfig", l.kubeconfigOf("viewer", "--clusterrole=view"))
	if err != nil {
		t.Fatal(err)
	}
	wantInFile(t, filepath.Join(folder, "s-1.html"), "<html")
	wantInFile(t, filepath.Join(folder, "s-1.a.app.log"), "I say goodbye")
	wantInFile(t, filepath.Join(folder, "s-1.a.check.s.word.log"), "1\n2\n3\n")
	wantInFile(t, filepath.Join(folder, "s-1.air-medium.medium.log"), "run ended")
	wantWholeGreeting(t, filepath.Join(folder, "s-1.pcapng"))
	if _, err := l.tryFetch("--run", "2"); err == nil || !strings.Contains(err.Error(), "no evidence of run 2 of s, only of 1") {
		t.Errorf("fetching a run that passed: %v", err)
	}

	l.kubectl("create", "role", "configurer", "--verb=get,list", "--resource=configmaps,multicastsessions.hoplab.dev")
	if _, err := l.tryFetch("--kubeconfig", l.kubeconfigOf("configurer", "--role=configurer")); err == nil || !strings.Contains(err.Error(), "evidence.hoplab.dev is forbidden") {
		t.Errorf("fetching as one who may not read pods: %v", err)
	}

	l.kubectl("delete", "multicastsession/s")
	l.wantGone("evidence")
}

func TestRunOnAClusterWritesItsCaptureAndLogs(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	capture, logs := filepath.Join(t.TempDir(), "air.pcapng"), filepath.Join(t.TempDir(), "logs")
	_, err := command(withImage(greeting("hello")), repoRoot+"/dist/bin/hoplab", "run", "-", "--cluster", "--namespace", l.namespace, "--delete", "--pcap", capture, "--logs", logs)
	if err != nil {
		t.Fatal(err)
	}
	wantInFile(t, filepath.Join(logs, "a.app.log"), "I say hello")
	wantInFile(t, filepath.Join(logs, "a.check.s.word.log"), "1\n2\n3\n")
	wantWholeGreeting(t, capture)
}
