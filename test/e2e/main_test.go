//go:build e2e

// Package e2e tests hoplab on a real cluster, through kubectl and helm. Run it with `make e2e`.
//
// Tests run one at a time unless they call t.Parallel. One that keeps real time, or that disturbs
// the operator, the API server or a node, must not call it.
package e2e

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
)

const (
	// repoRoot is the checkout, seen from the tests' working folder.
	repoRoot = "../.."
	// systemNamespace holds the release "hoplab": deployment/hoplab-operator and daemonset/hoplab-cni.
	systemNamespace = "hoplab-system"

	chart         = repoRoot + "/charts/hoplab"
	hoplabArchive = repoRoot + "/dist/hoplab-image.tar"
	toolsArchive  = repoRoot + "/dist/hoplab-tools-image.tar"
)

var (
	hoplabImage = cmp.Or(os.Getenv("E2E_IMAGE"), "hoplab:dev")
	// toolsImage has busybox, and Debian's iperf, babeld, ping and ip, all in /bin. Its default command waits.
	// Busybox's shell prefers its own ping and ip, so a script names those by their path.
	toolsImage = cmp.Or(os.Getenv("E2E_TOOLS_IMAGE"), "hoplab-tools:dev")
	// ownCluster is whether the cluster is from hack/cluster.
	ownCluster = os.Getenv("HOPLAB_CLUSTER") != ""
)

func TestMain(m *testing.M) {
	if err := setUp(); err != nil {
		fmt.Fprintln(os.Stderr, "e2e:", err)
		os.Exit(1)
	}
	m.Run()
}

func setUp() error {
	if ownCluster {
		if _, err := command("", "cluster", "load", hoplabArchive, toolsArchive); err != nil {
			return err
		}
	} else if os.Getenv("E2E_CLUSTER") != "kubeconfig" {
		return errors.New("run `make e2e`, or `make e2e E2E_CLUSTER=kubeconfig` to install hoplab on the cluster in KUBECONFIG")
	}
	return install()
}

// install installs or upgrades the chart, and waits until it is ready.
func install(helmArgs ...string) error {
	archive, err := os.ReadFile(hoplabArchive)
	if err != nil {
		return err
	}
	// On a cluster that is kept, a new image has the old tag, which alone would restart nothing.
	build := fmt.Sprintf("podAnnotations.build=%x", sha256.Sum256(archive))
	args := []string{"upgrade", "--install", "hoplab", chart, "--namespace", systemNamespace, "--create-namespace",
		"--wait", "--timeout", "3m", "--force-conflicts", "--set-string", "operator." + build, "--set-string", "cni." + build,
		"--set-string", imageValues(hoplabImage)}
	args = append(args, strings.Fields(os.Getenv("E2E_HELM_ARGS"))...)
	if _, err := command("", "helm", append(args, helmArgs...)...); err != nil {
		return fmt.Errorf("%w\n%s", err, describeNamespace(systemNamespace))
	}
	return nil
}

func imageValues(image string) string {
	colon := strings.LastIndex(image, ":")
	return "image.repository=" + image[:colon] + ",image.tag=" + image[colon+1:]
}

// reinstallAfter puts the usual installation back when a test that changes it ends.
func reinstallAfter(t *testing.T, helmArgs ...string) {
	t.Cleanup(func() {
		if err := install(helmArgs...); err != nil {
			t.Fatal(err)
		}
	})
}
