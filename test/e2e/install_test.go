//go:build e2e

package e2e

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/cni-plugin/installer"
	"github.com/hoplab/hoplab/cni-plugin/radio0"
)

const (
	cniConfig = "/etc/cni/net.d/10-kindnet.conflist"
	cniBinary = "/opt/cni/bin/" + installer.PluginName
)

// barePod is a pod on a node. With a host number it asks for radio0.
func barePod(name, node, hostNumber string) string {
	annotations := ""
	if hostNumber != "" {
		annotations = fmt.Sprintf("%s: %q", radio0.Annotation, hostNumber)
	}
	return fmt.Sprintf(`---
apiVersion: v1
kind: Pod
metadata: {name: %s, annotations: {%s}}
spec:
  nodeName: %s
  terminationGracePeriodSeconds: 2
  containers: [{name: main, image: $TOOLS_IMAGE}]
`, name, annotations, node)
}

func wantRadioOnEveryNode(l sandbox) {
	l.t.Helper()
	for _, node := range nodeNames(l.t) {
		l.apply(barePod("radio-"+node, node, "258"))
	}
	for _, node := range nodeNames(l.t) {
		l.wait(patience, "condition=Ready", "pod/radio-"+node)
		addresses := l.exec("radio-"+node, "ip", "address", "show", radio0.Name)
		for _, want := range []string{"02:68:6c:00:01:02", "10.77.1.2/16", "fd68:6c00::102/64"} {
			if !strings.Contains(addresses, want) {
				l.t.Errorf("on %s, radio0 lacks %s:\n%s", node, want, addresses)
			}
		}
	}
}

// cyclePods starts and stops an ordinary pod on every node.
func cyclePods(l sandbox, nodes []string) error {
	var manifests string
	for _, node := range nodes {
		manifests += barePod("ordinary-"+node, node, "")
	}
	if _, err := l.tryApply(manifests); err != nil {
		return err
	}
	if _, err := l.tryKubectl("wait", "pods", "--all", "--for=condition=Ready", "--timeout="+patience.String()); err != nil {
		return err
	}
	_, err := l.tryKubectl("delete", "pods", "--all", "--timeout="+patience.String())
	return err
}

// whilePodsCycle fails the test if a pod meets even a passing error during disturb.
func whilePodsCycle(l sandbox, disturb func()) {
	l.t.Helper()
	nodes, stop, done := nodeNames(l.t), make(chan struct{}), make(chan error)
	go func() {
		for {
			select {
			case <-stop:
				done <- cyclePods(l, nodes)
				return
			default:
				if err := cyclePods(l, nodes); err != nil {
					done <- err
					return
				}
			}
		}
	}()
	defer func() {
		close(stop)
		if err := <-done; err != nil {
			l.t.Error(err)
		}
		if warnings := l.kubectl("get", "events", "--field-selector=type=Warning"); warnings != "" {
			l.t.Errorf("ordinary pods met trouble:\n%s", warnings)
		}
	}()
	disturb()
}

// originalConfig is what hack/cluster gave the node.
func originalConfig(t *testing.T, node string) string {
	subnet := "10.244." + strings.TrimPrefix(node, "node") + ".0/24"
	return strings.Replace(repoFile(t, "hack/cluster/config/10-kindnet.conflist"), "@SUBNET@", subnet, 1)
}

func TestInstallGivesOnlyAnnotatedPodsARadio(t *testing.T) {
	l, node := newSandbox(t), nodeNames(t)[0]
	l.apply(barePod("ordinary", node, ""))
	wantRadioOnEveryNode(l)
	l.wait(patience, "condition=Ready", "pod/ordinary")
	if links := l.exec("ordinary", "ip", "link"); strings.Contains(links, radio0.Name) {
		t.Errorf("an ordinary pod has:\n%s", links)
	}
	for _, other := range nodeNames(t) {
		addresses := strings.Fields(l.field("pod/radio-"+other, ".status.podIPs[*].ip"))
		eth0 := l.exec("radio-"+other, "ip", "address", "show", "eth0")
		for _, address := range addresses {
			if !strings.Contains(eth0, " "+address+"/") {
				t.Errorf("the pod reports %s, which is not eth0's:\n%s", address, eth0)
			}
		}
		l.exec("ordinary", "ping", "-c", "1", "-W", "10", addresses[0])
	}
}

func TestInstallNeverBlocksOrdinaryPods(t *testing.T) {
	needOwnCluster(t)
	l := newSandbox(t)
	whilePodsCycle(l, func() {
		for range 3 {
			for _, node := range nodeNames(t) {
				// This is what kindnetd does when it restarts.
				path := nodeRoot(t, node) + cniConfig
				if err := errors.Join(os.WriteFile(path+".temp", []byte(originalConfig(t, node)), 0o644), os.Rename(path+".temp", path)); err != nil {
					t.Fatal(err)
				}
				eventually(t, patience, func() error {
					if config, _ := os.ReadFile(path); !strings.Contains(string(config), installer.PluginName) {
						return fmt.Errorf("%s holds %s", path, config)
					}
					return nil
				})
			}
		}

		before := cniFileTimes(t)
		mustRun(t, "kubectl", "--namespace", systemNamespace, "delete", "pods", "--selector=app.kubernetes.io/component=cni")
		if err := install("--set-string", "cni.podAnnotations.upgraded="+l.namespace); err != nil {
			t.Fatal(err)
		}
		if after := cniFileTimes(t); after != before {
			t.Errorf("a restart or an upgrade touched the CNI files:\n%s\n%s", before, after)
		}
	})
	wantRadioOnEveryNode(l)
}

func TestInstallUpgradesTheCRDs(t *testing.T) {
	const crd, column = "crd/terminals.hoplab.dev", "--output=jsonpath={.spec.versions[0].additionalPrinterColumns[0].name}"
	want := mustRun(t, "kubectl", "get", crd, column)
	mustRun(t, "kubectl", "patch", crd, "--type=json",
		`--patch=[{"op": "replace", "path": "/spec/versions/0/additionalPrinterColumns/0/name", "value": "Older"}]`)
	if err := install(); err != nil {
		t.Fatal(err)
	}
	if got := mustRun(t, "kubectl", "get", crd, column); got != want {
		t.Errorf("the first column is %s after the upgrade, want %s", got, want)
	}
}

func cniFileTimes(t *testing.T) (times string) {
	for _, node := range nodeNames(t) {
		for _, path := range []string{cniConfig, cniBinary} {
			info, err := os.Stat(nodeRoot(t, node) + path)
			if err != nil {
				t.Fatal(err)
			}
			times += fmt.Sprintln(node, path, info.ModTime().Format(time.RFC3339Nano))
		}
	}
	return times
}

func TestUninstallRestoresTheNodes(t *testing.T) {
	needOwnCluster(t)
	survivors, l := newSandbox(t), newSandbox(t)
	wantRadioOnEveryNode(survivors)
	survivors.apply(`{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: kept}, spec: {topology: absent, position: [0, 0]}}`)
	t.Cleanup(func() {
		if err := install(); err != nil {
			t.Fatal(err)
		}
		wantRadioOnEveryNode(l)
	})
	whilePodsCycle(l, func() { mustRun(t, "helm", "uninstall", "hoplab", "--namespace", systemNamespace) })

	for _, node := range nodeNames(t) {
		root := nodeRoot(t, node)
		files, _ := os.ReadDir(root + "/etc/cni/net.d")
		if config, err := os.ReadFile(root + cniConfig); string(config) != originalConfig(t, node) || len(files) != 1 {
			t.Errorf("%s has %v, with the config %s (%v)", node, files, config, err)
		}
		if _, err := os.Stat(root + cniBinary); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("the binary is still on %s (%v)", node, err)
		}
	}
	if deleted := survivors.field("terminal/kept", ".metadata.deletionTimestamp"); deleted != "" {
		t.Errorf("the uninstall deleted a Terminal at %s", deleted)
	}
	// Pods that began with the plugin can end without it.
	survivors.kubectl("delete", "pods", "--all", "--timeout="+patience.String())
}
