//go:build e2e

package e2e

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func sweepArgs(t *testing.T, more ...string) []string {
	return append([]string{"sweep", repoRoot + "/experiments/mrdc/network.yaml", "--protocol=MRDC,ODMRP", "--speed=1,12.5",
		"--seeds=2", "--duration=10s", "--output=json", "--out=" + t.TempDir()}, more...)
}

func wantNothingLeft(l sandbox) {
	l.t.Helper()
	if left := l.kubectl("get", "jobs,pods,configmaps", "--selector=hoplab.dev/sweep", "-o", "name"); left != "" {
		l.t.Errorf("the sweep left behind:\n%s", left)
	}
}

func TestSweepAsAnIndexedJobGivesTheSameNumbers(t *testing.T) {
	l := newSandboxAt(t, "restricted")
	const hoplab = repoRoot + "/dist/bin/hoplab"
	here := mustRun(t, hoplab, sweepArgs(t)...)
	there := mustRun(t, hoplab, sweepArgs(t, "--cluster", "--parallel=2", "--image="+hoplabImage, "--namespace="+l.namespace)...)
	if here != there || !strings.Contains(there, `"deliveryRatio"`) {
		t.Errorf("on this machine:\n%s\non the cluster:\n%s", here, there)
	}
	if made := l.kubectl("get", "events", "--field-selector=reason=SuccessfulCreate", "-o", "name"); made == "" {
		t.Error("the Job made no pod")
	}
	wantNothingLeft(l)
}

func TestSweepNamesABadImageAndCleansUp(t *testing.T) {
	l := newSandbox(t)
	_, err := command("", repoRoot+"/dist/bin/hoplab", sweepArgs(t, "--cluster", "--parallel=1", "--image=Not:An:Image", "--namespace="+l.namespace)...)
	if err == nil || !strings.Contains(err.Error(), "InvalidImageName") {
		t.Errorf("got %v", err)
	}
	wantNothingLeft(l)
}

func TestSweepKeepsResultsAndCleansUpWhenInterrupted(t *testing.T) {
	l := newSandbox(t)
	var said strings.Builder
	sweep := exec.CommandContext(t.Context(), repoRoot+"/dist/bin/hoplab", sweepArgs(t, "--cluster", "--parallel=1", "--image="+hoplabImage, "--namespace="+l.namespace)...)
	sweep.Stderr = &said
	if err := sweep.Start(); err != nil {
		t.Fatal(err)
	}
	eventually(t, patience, func() error {
		if l.kubectl("get", "pods", "--field-selector=status.phase=Succeeded", "-o", "name") == "" {
			return errors.New("no share is done")
		}
		return sweep.Process.Signal(os.Interrupt)
	})
	if err := sweep.Wait(); sweep.ProcessState.ExitCode() != 130 || !strings.Contains(said.String(), "the same command resumes") {
		t.Errorf("%v:\n%s", err, &said)
	}
	wantNothingLeft(l)
}
