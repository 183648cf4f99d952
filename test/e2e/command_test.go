//go:build e2e

package e2e

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/testneed"
)

// patience is how long a test waits for something that should take seconds.
const patience = 2 * time.Minute

// command gives a program's standard output. Its error holds all that the program printed.
func command(stdin, program string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = strings.NewReader(stdin), &stdout, &stderr, time.Second
	if err := cmd.Run(); err != nil {
		return stdout.String(), fmt.Errorf("%s %s: %w\n%s%s", program, strings.Join(args, " "), err, &stdout, &stderr)
	}
	return stdout.String(), nil
}

// mustRun is command, failing the test on an error.
func mustRun(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := command("", program, args...)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// eventually calls check until it succeeds, and fails the test with its last error once timeout has passed.
func eventually(t *testing.T, timeout time.Duration, check func() error) {
	t.Helper()
	for deadline := time.Now().Add(timeout); ; time.Sleep(500 * time.Millisecond) {
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("still after %s: %v", timeout, err)
		}
	}
}

// nodeNames lists the nodes that take pods.
func nodeNames(t *testing.T) []string {
	t.Helper()
	return strings.Fields(mustRun(t, "kubectl", "get", "nodes", "--selector=!node-role.kubernetes.io/control-plane", "-o", "jsonpath={.items[*].metadata.name}"))
}

// needOwnCluster skips a test that reaches below Kubernetes, on a cluster that is not from hack/cluster.
func needOwnCluster(t *testing.T) {
	t.Helper()
	if !ownCluster {
		testneed.Missing(t, "the cluster from hack/cluster")
	}
}

// stopAPIServer kills the API server. It returns when start is called, or else when the test ends.
func stopAPIServer(t *testing.T) (start func()) {
	t.Helper()
	needOwnCluster(t)
	start = func() { mustRun(t, "cluster", "api", "start") }
	t.Cleanup(start)
	mustRun(t, "cluster", "api", "stop")
	return start
}

// onNode runs a program of this machine in a node's namespaces, as in onNode(t, "node1", "ctr", "-n", "k8s.io", "tasks", "ls").
func onNode(t *testing.T, node string, args ...string) string {
	t.Helper()
	needOwnCluster(t)
	return mustRun(t, "cluster", append([]string{"node", node}, args...)...)
}

// nodeRoot is the folder of this machine that holds a node's etc/cni and opt/cni.
func nodeRoot(t *testing.T, node string) string {
	t.Helper()
	needOwnCluster(t)
	return strings.TrimSpace(mustRun(t, "cluster", "root", node))
}
