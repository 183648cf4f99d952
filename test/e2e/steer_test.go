//go:build e2e

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func TestASwarmFliesAndIsSteeredOnACluster(t *testing.T) {
	l := newSandbox(t)
	hoplab := func(stdin string, args ...string) (string, error) {
		return command(stdin, repoRoot+"/dist/bin/hoplab", append(args, "--cluster", "--namespace", l.namespace)...)
	}
	wantIn := func(text string, parts ...string) {
		t.Helper()
		for _, part := range parts {
			if !strings.Contains(text, part) {
				t.Errorf("no %q in:\n%s", part, text)
			}
		}
	}
	swarm := strings.NewReplacer("hoplab-tools:dev", toolsImage, "  duration:", "  "+unhurried+"\n  duration:", "timeout: 30s", "timeout: 2m",
		"&pilot\n", "&pilot\n        metadata: {annotations: {hoplab.dev/power-switch: 'true'}}\n")
	moves := filepath.Join(t.TempDir(), "flown.tcl")
	out, err := hoplab(swarm.Replace(repoFile(t, "examples/programs/swarm.yaml")), "run", "-", "--movement", moves)
	if err != nil {
		t.Fatal(err)
	}
	wantIn(out, "by its programs")
	flown, _ := os.ReadFile(moves) // If there is none, the next line says so.
	wantIn(string(flown), "$node_(1) setdest 170 0 ")
	wantIn(l.exec("drone-0/pilot", "sh", "-c", "nc 127.0.0.1 6475 | head -n 1"), "$GPRMC,")

	l.apply("{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: endless}, spec: {topology: valley, group: 239.1.1.1, protocol: Flooding}}")
	l.wait(patience, "jsonpath={.status.phase}=Running", "multicastsession/endless")
	l.kubectl("create", "role", "watcher", "--verb=get,list,create", "--resource=secrets,pods/portforward,radiotopologies.hoplab.dev")
	_, err = hoplab("", "steer", "move", "rover", "1,1", "--kubeconfig", l.kubeconfigOf("watcher", "--role=watcher"))
	if err == nil || !strings.Contains(err.Error(), "pods/exec") {
		t.Errorf("steering with only the rights to watch: %v", err)
	}
	_, err = hoplab("move rover -30,40\nmove nobody 0,0\nlink base drone-0 down\npower base off\n", "steer", "-")
	if err == nil {
		t.Fatal("a bad line was taken")
	}
	wantIn(err.Error(), `line 2: the topology has no terminal "nobody"`, "line 4: the pod of base has no power switch", "2 lines could not")
	self := l.exec("drone-0/pilot", "sh", "-c", `wget -q -O - $HOPLAB_SELF; wget -O - --post-data "move base 1,1" $HOPLAB_SELF 2>&1; true`)
	wantIn(self, `"name":"rover"`, "403")
	if strings.Contains(self, `"name":"base"`) {
		t.Errorf("the link is not cut: %s", self)
	}
	l.wait(patience, "jsonpath={.status.position[0]}=-30", "terminal/rover")
	l.wait(patience, "jsonpath={.status.results.steering.fromOutside}=2", "multicastsession/endless")
	if before := get[v1alpha1.MulticastSession](l, "multicastsession/mend").Status.Results.Steering; before.FromOutside != 0 {
		t.Errorf("a run that had ended has %+v", before)
	}

	l.exec("drone-2/pilot", "touch", "/tmp/before")
	_, err = hoplab(strings.Repeat("move rover 660,0\n", 5000)+"power drone-2 off\npower drone-2 on\n", "steer", "-")
	if err != nil {
		t.Fatal(err)
	}
	eventually(t, patience, func() error {
		_, err := l.tryExec("drone-2/pilot", "test", "!", "-e", "/tmp/before")
		return err
	})
	l.wait(patience, "jsonpath={.status.results.steering.fromOutside}=5004", "multicastsession/endless")
}
