//go:build e2e

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

const gossipLab = `
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: row}, spec: {area: [600, 1], fleets: [{name: hop, count: 3, placement: Grid}]}}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: news}
spec:
  topology: row
  group: 239.1.1.1
  protocol: Gossip
  parameters: {probability: 0.5}
  duration: 4s
  members: [{terminals: [hop-2]}]
  sources: [{terminals: [hop-0], packetsPerSecond: 30, stop: 3s}]
  expect: [{metric: deliveryRatio, min: 0.3, max: 0.7}, {metric: counters.declined, min: 1}]
`

func TestAUsersProtocolIsRefusedUntilItsImageIsInstalled(t *testing.T) {
	needOwnCluster(t)
	l := newSandbox(t)
	l.apply(gossipLab)
	l.wait(patience, "condition=Stalled", "mcast/news")
	if message := l.field("mcast/news", `.status.conditions[?(@.type=="Ready")].message`); !strings.Contains(message, `no protocol "Gossip"; it has AMRoute, `) {
		t.Errorf("the condition says %q", message)
	}

	const archive = repoRoot + "/dist/gossip-image.tar"
	mustRun(t, "cluster", "load", archive)
	reinstallAfter(t)
	if err := install("--set-string", "image.repository=gossip", "--set-string", "image.tag=dev"); err != nil {
		t.Fatal(err)
	}
	l.wait(2*patience, "jsonpath={.status.phase}=Passed", "mcast/news")
	got := get[v1alpha1.MulticastSession](l, "mcast/news").Status.Results
	if got.Missed["notForwarded"] != got.Expected-got.Delivered || got.Counters["forwarded"] < got.Delivered {
		t.Errorf("it delivered %d of %d, missed %v and counted %v", got.Delivered, got.Expected, got.Missed, got.Counters)
	}
	if size := sidecarSize(t, archive); size > 15e6 {
		t.Errorf("the sidecar takes %d bytes", size)
	}
}

func sidecarSize(t *testing.T, archive string) int64 {
	folder := t.TempDir()
	mustRun(t, "sh", "-c", `tar -xOf "$1" --wildcards '*.tar.gz' | tar -xzC "$2" sidecar`, "sh", archive, folder)
	info, err := os.Stat(filepath.Join(folder, "sidecar"))
	if err != nil {
		t.Fatal(err)
	}
	return info.Size()
}
