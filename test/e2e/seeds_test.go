//go:build e2e

package e2e

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func TestSeedsGiveVirtualTimesFigures(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	manifests := hoplabObject("RadioTopology", "air", "seeds: 3, area: [500, 500], fleets: [{name: m, count: 4, mobility: {randomWaypoint: {maxSpeed: 20}}}]") +
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: ODMRP, duration: 3s, `+anyLateness+`,
  sources: [{terminals: [m-0]}], members: [{fleet: m, count: 3, pick: Random}]`)
	l.apply(manifests)
	got, want := l.passes("s", 1), runVirtual[v1alpha1.MulticastSession](t, manifests, "MulticastSession/s").Status
	if len(got.Seeds) != 3 || *got.WorstSeed != *want.WorstSeed {
		t.Fatalf("the cluster has %+v", got)
	}
	for i, run := range got.Seeds {
		if run.Results.Totals != want.Seeds[i].Results.Totals {
			t.Errorf("seed %d gave %+v, and in virtual time %+v", run.Seed, run.Results.Totals, want.Seeds[i].Results.Totals)
		}
	}
}

func TestAChecksNumberRegressesUntilTheBaselineAcceptsIt(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	saved := func(lines int) string {
		return fmt.Sprintf("---\n{apiVersion: v1, kind: ConfigMap, metadata: {name: saved}, data: {file: 's: {checks.log.lines: %d}'}}\n", lines)
	}
	// A seed that found the last one's file would count more lines.
	l.apply(saved(1) + hoplabObject("RadioTopology", "air", "seeds: 2, releasePods: true") + terminalWith("a", 0, "containers: ["+toolsContainer+"]") +
		hoplabObject("MulticastSession", "s", `topology: air, duration: 1s, `+unhurried+`, baseline: {configMap: saved},
  checks: [{name: log, terminals: [a], command: [sh, -c, 'seq 2 >>/tmp/log; wc -l </tmp/log'], metrics: [{name: lines, pattern: '(\d+)', better: Lower}]}]`))
	past := l.fails(1, v1alpha1.ReasonRegressed)
	if past.Metrics["checks.log.lines"] != 2 || !strings.Contains(past.Message, "checks.log.lines") {
		t.Errorf("the history has %+v", past)
	}
	l.wantGone("pods")
	operator := mustRun(t, "kubectl", "get", "pods", "--namespace", systemNamespace, "--selector=app.kubernetes.io/component=operator", "-o", "jsonpath={.items[0].metadata.name}")
	metrics := l.kubectl("get", "--raw", fmt.Sprintf("/api/v1/namespaces/%s/pods/%s:8080/proxy/metrics", systemNamespace, operator))
	if want := fmt.Sprintf(`hoplab_operator_last_run_result{lab_namespace=%q,metric="checks.log.lines",session="s"} 2`, l.namespace); !strings.Contains(metrics, want) {
		t.Errorf("the operator's metrics lack %s", want)
	}

	l.apply(saved(2))
	l.passes("s", 2)
}

func TestTheFirstBaselineCanBeSavedFromTheCluster(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	manifests := tracedTopology("seeds: 2, releasePods: true") + terminalAt("a", 0, 0) + movesTo(100) + briefFlood("baseline: {configMap: saved}")
	file := filepath.Join(t.TempDir(), "baseline.yaml")
	run := func(arguments ...string) string {
		t.Helper()
		out, err := command(manifests, repoRoot+"/dist/bin/hoplab", append([]string{"run", "-", "--cluster", "--namespace", l.namespace}, arguments...)...)
		if err != nil {
			t.Fatal(err, out)
		}
		return out
	}
	run("--save-baseline", file)
	if out := run(file, "-o", "json"); !strings.Contains(out, "no regression") {
		t.Errorf("the second run printed %s", out)
	}
}
