//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// verdictOf waits for a session's run to have one.
func (l sandbox) verdictOf(session string, run int64) (status v1alpha1.MulticastSessionStatus) {
	l.t.Helper()
	eventually(l.t, patience, func() error {
		if status = get[v1alpha1.MulticastSession](l, "multicastsession/"+session).Status; !status.Phase.Finished() || status.Run.Number < run {
			return fmt.Errorf("the session is %s: %+v", status.Phase, status.Conditions)
		}
		return nil
	})
	return status
}

func programExample(t *testing.T, name string) string {
	return strings.NewReplacer("hoplab-tools:dev", toolsImage, "\n  duration:", "\n  "+unhurried+"\n  duration:").Replace(repoFile(t, "examples/programs/"+name+".yaml"))
}

func TestOwnProgramsAreJudged(t *testing.T) {
	for example, session := range map[string]string{"ddsperf": "discovery", "mgen": "mgen"} {
		t.Run(example, func(t *testing.T) {
			t.Parallel()
			l := newSandbox(t)
			l.apply(programExample(t, example))
			if status := l.verdictOf(session, 1); status.Phase != v1alpha1.PhasePassed || len(status.Checks) != 1 {
				t.Errorf("%+v\n%+v", status.Conditions, status.Checks)
			}
		})
	}

	t.Run("external", func(t *testing.T) {
		t.Parallel()
		l := newSandbox(t)
		manifests := programExample(t, "external")
		l.apply(manifests)
		inGo := strings.NewReplacer("protocol: External", "protocol: Gossip\n  parameters: {probability: 0.6}", "duration: 20s", "duration: 200s", "stop: 18s", "stop: 198s").Replace(manifests)
		out, err := command(inGo, repoRoot+"/dist/bin/gossip", "run", "-", "-o", "json")
		if err != nil {
			t.Fatal(err)
		}
		items := decode[struct{ Items []json.RawMessage }](t, []byte(out)).Items
		want, got := decode[v1alpha1.MulticastSession](t, items[len(items)-1]).Status.Results, l.verdictOf("gossip", 1).Results
		if t.Logf("delivery %v, and %v in Go", got.DeliveryRatio, want.DeliveryRatio); math.Abs(got.DeliveryRatio-want.DeliveryRatio) > 0.03 {
			t.Errorf("%+v", got)
		}
	})

	t.Run("unicast", func(t *testing.T) {
		t.Parallel()
		l := newSandbox(t)
		l.row(`{name: tools, image: $TOOLS_IMAGE, command: [iperf, -s, -V]}`, "a", "b", "c", "d")
		l.apply(hoplabObject("MulticastSession", "s", `topology: row, group: 239.1.1.1, protocol: Flooding, duration: 1s, `+unhurried+`, checks: [{name: tcp, terminals: [a],
  timeout: 2m, command: [sh, -ec, '/bin/ping -4 -c 1 -w 8 d; /bin/ping -6 -c 1 -w 8 -s 1452 d; iperf -c d -n 100K -f K; iperf -V -c d -n 100K -f K']}]`))
		status := l.verdictOf("s", 1)
		if l.wait(patience, "condition=Stalled", "multicastsession/s"); *status.Checks[0].ExitCode != 1 || !strings.Contains(status.Checks[0].Output, "10.77.0.4") {
			t.Errorf("with no routing: %+v", status.Checks)
		}
		for _, mode := range []string{"ShortestPath", "DSR"} {
			l.kubectl("patch", "radiotopology/row", "--type=merge", "-p", `{"spec": {"unicastRouting": "`+mode+`", "radio": {"standard": "802.11b"}}}`)
			status = l.verdictOf("s", status.Run.Number+1)
			if output := status.Checks[0].Output; status.Phase != v1alpha1.PhasePassed || strings.Count(output, "KBytes/sec") != 2 {
				t.Errorf("with %s: %+v\n%s", mode, status.Conditions, output)
			}
		}
	})

	t.Run("crash", func(t *testing.T) {
		t.Parallel()
		l := newSandbox(t)
		l.apply(hoplabObject("RadioTopology", "air", "") + hoplabObject("Terminal", "a", `topology: air, template: {spec: {containers: [
  {name: steady, image: $TOOLS_IMAGE, securityContext: {runAsUser: 1000, readOnlyRootFilesystem: true}, env: [{name: WORD, value: mine}]},
  {name: broken, image: $TOOLS_IMAGE, command: [sh, -c, exit 7]}]}}`) +
			hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: Flooding, duration: 3s, `+unhurried+`,
  checks: [{name: who, terminals: [a], command: [sh, -c, 'echo $WORD $(id -u) $(hostname -i)']}]`))
		status := l.verdictOf("s", 1)
		if len(status.Crashes) != 1 || status.Crashes[0].ExitCode != 7 || !strings.HasPrefix(status.Checks[0].Output, "mine 1000 ") || !strings.Contains(status.Checks[0].Output, "10.77.0.1") {
			t.Errorf("%+v\n%+v", status.Crashes, status.Checks)
		}
	})
}
