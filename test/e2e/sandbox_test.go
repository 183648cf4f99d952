//go:build e2e

package e2e

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// A sandbox is a namespace that lasts for one test. Its methods fail the test, except those named try.
type sandbox struct {
	t         *testing.T
	namespace string
}

// newSandbox makes a namespace that enforces the Pod Security level baseline.
func newSandbox(t *testing.T) sandbox { return newSandboxAt(t, "baseline") }

// newSandboxAt takes another level, such as "privileged" for a pod with NET_ADMIN.
func newSandboxAt(t *testing.T, podSecurity string) sandbox {
	t.Helper()
	name := regexp.MustCompile(`[^a-z0-9]+`).ReplaceAllString(strings.ToLower(strings.TrimPrefix(t.Name(), "Test")), "-")
	l := sandbox{t, fmt.Sprintf("e2e-%.40s-%.5s", name, strings.ToLower(rand.Text()))}
	l.apply(fmt.Sprintf(`{apiVersion: v1, kind: Namespace, metadata: {name: %s, labels: {pod-security.kubernetes.io/enforce: %s}}}`, l.namespace, podSecurity))
	t.Cleanup(l.close)
	eventually(t, patience, func() error {
		_, err := l.tryKubectl("get", "serviceaccount", "default")
		return err
	})
	return l
}

func (l sandbox) close() {
	if l.t.Failed() {
		l.t.Log(describeNamespace(l.namespace), describeNamespace(systemNamespace))
		if os.Getenv("E2E_KEEP") != "" {
			return
		}
	}
	l.kubectl("delete", "namespace", l.namespace, "--wait=false", "--ignore-not-found")
	// The namespace controller is slow to begin, and these pods would take CPU from the next test.
	l.kubectl("delete", "multicastsessions,radiotopologies,terminals", "--all", "--wait=false")
	l.kubectl("delete", "pods", "--all", "--grace-period=1", "--timeout="+patience.String())
}

func (l sandbox) tryKubectl(args ...string) (string, error) {
	return command("", "kubectl", append([]string{"--namespace", l.namespace}, args...)...)
}

func (l sandbox) kubectl(args ...string) string {
	l.t.Helper()
	return mustRun(l.t, "kubectl", append([]string{"--namespace", l.namespace}, args...)...)
}

// tryApply applies YAML text, in which $TOOLS_IMAGE stands for toolsImage.
func (l sandbox) tryApply(manifests string, flags ...string) (string, error) {
	// kubectl 1.31 takes a text that begins with a brace for JSON.
	return command("---\n"+withImage(manifests), "kubectl", append([]string{"--namespace", l.namespace, "apply", "-f", "-"}, flags...)...)
}

func (l sandbox) apply(manifests string, flags ...string) string {
	l.t.Helper()
	out, err := l.tryApply(manifests, flags...)
	if err != nil {
		l.t.Fatal(err)
	}
	return out
}

// wait waits for objects to exist and then meet a condition of `kubectl wait --for`, as in
// l.wait(patience, "condition=Ready", "pod/a", "pod/b") or l.wait(d, "jsonpath={.status.phase}=Passed", "multicastsession/s").
func (l sandbox) wait(timeout time.Duration, condition string, objects ...string) {
	l.t.Helper()
	deadline := time.Now().Add(timeout)
	eventually(l.t, timeout, func() error {
		left := max(time.Until(deadline), time.Second).Round(time.Second)
		_, err := l.tryKubectl(append([]string{"wait", "--for=" + condition, "--timeout=" + left.String()}, objects...)...)
		return err
	})
}

// tryExec runs a program in a container. The target is "pod", for its default container, or "pod/container".
func (l sandbox) tryExec(target string, args ...string) (string, error) {
	pod, container, _ := strings.Cut(target, "/")
	return l.tryKubectl(append([]string{"exec", "--quiet", pod, "--container=" + container, "--"}, args...)...)
}

func (l sandbox) exec(target string, args ...string) string {
	l.t.Helper()
	out, err := l.tryExec(target, args...)
	if err != nil {
		l.t.Fatal(err)
	}
	return out
}

// field is the value of a JSONPath in an object, as in l.field("pod/a", ".status.podIP").
func (l sandbox) field(object, path string) string {
	l.t.Helper()
	return l.kubectl("get", object, "-o", "jsonpath={"+path+"}")
}

// get decodes `kubectl get -o json`, as in get[v1alpha1.Terminal](l, "terminal/a") or get[corev1.PodList](l, "pods").
func get[T any](l sandbox, args ...string) T {
	l.t.Helper()
	return decode[T](l.t, []byte(l.kubectl(append([]string{"get", "-o", "json"}, args...)...)))
}

// runVirtual gives the named object, with its status, after `hoplab run` on the manifests, whether
// or not it met its expectations: runVirtual[v1alpha1.MulticastSession](t, manifests, "MulticastSession/s").
func runVirtual[T any](t *testing.T, manifests, object string, flags ...string) (missing T) {
	t.Helper()
	out, err := command(withImage(manifests), repoRoot+"/dist/bin/hoplab", append([]string{"run", "-", "-o", "json"}, flags...)...)
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 1) {
		t.Fatal(err)
	}
	type named struct {
		Kind     string
		Metadata struct{ Name string }
	}
	for _, item := range decode[struct{ Items []json.RawMessage }](t, []byte(out)).Items {
		if n := decode[named](t, item); strings.EqualFold(n.Kind+"/"+n.Metadata.Name, object) {
			return decode[T](t, item)
		}
	}
	t.Fatalf("hoplab run printed no %s:\n%s", object, out)
	return missing
}

func decode[T any](t *testing.T, data []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	return value
}

// repoFile is the text of a file, by its path from the checkout's root.
func repoFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(repoRoot, path))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func withImage(manifests string) string {
	return strings.ReplaceAll(manifests, "$TOOLS_IMAGE", toolsImage)
}
