//go:build e2e

package e2e

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// These tests are about what arrives, so a busy machine may take its time.
const unhurried = "cluster: {maxLateness: 5s}"

// row is an Ideal topology of terminals 200 m apart, each with one container, and waits until they are ready.
func (l sandbox) row(container string, names ...string) {
	l.t.Helper()
	manifests := "{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: row}, spec: {radio: {standard: Ideal}}}\n"
	var objects []string
	for i, name := range names {
		manifests += fmt.Sprintf(`---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: %s}
spec: {topology: row, position: [%d, 0], template: {spec: {containers: [%s]}}}
`, name, 200*i, container)
		objects = append(objects, "terminal/"+name, "pod/"+name)
	}
	l.apply(manifests)
	l.wait(patience, "condition=Ready", objects...)
}

const toolsContainer = "{name: tools, image: $TOOLS_IMAGE}"

func (l sandbox) radioAddress(terminal string) string {
	return l.field("terminal/"+terminal, ".status.address")
}

// background starts a shell command in a terminal's container, with its output in /tmp/log.
func (l sandbox) background(terminal, script string) {
	l.t.Helper()
	l.exec(terminal+"/tools", "sh", "-c", script+" >/tmp/log 2>&1 </dev/null &")
}

func (l sandbox) tryPing(from, address string) error {
	_, err := l.tryExec(from+"/tools", "/bin/ping", "-c", "1", "-W", "2", address)
	return err
}

func TestIperfExamplePasses(t *testing.T) {
	l := newSandbox(t)
	l.apply(strings.NewReplacer("hoplab-tools:dev", toolsImage, "  duration:", "  "+unhurried+"\n  duration:").Replace(repoFile(t, "examples/iperf.yaml")))
	l.wait(patience, "jsonpath={.status.phase}=Passed", "multicastsession/iperf")
	if log := l.kubectl("logs", "receiver"); !strings.Contains(log, "connected with "+l.radioAddress("sender")) {
		t.Errorf("the receiver's iperf printed:\n%s", log)
	}
}

func TestIperfFragmentsCrossThreeHops(t *testing.T) {
	l := newSandbox(t)
	l.row(toolsContainer, "a", "b", "c", "d")
	const datagrams, bytes, fragments = 40, 4000, 3
	for name, c := range map[string]struct{ group, flags string }{"v4": {"239.1.1.1", ""}, "v6": {"ff05::1:1", "-V"}} {
		l.background("d", fmt.Sprintf("/bin/iperf -s -u %s -B %s -l %d", c.flags, c.group, bytes))
		l.apply(fmt.Sprintf(`{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: %s},
  spec: {topology: row, group: "%s", protocol: Flooding, %s}}`, name, c.group, unhurried))
		l.wait(patience, "jsonpath={.status.results.members[0].name}=d", "multicastsession/"+name)
		l.exec("a/tools", "sh", "-c", fmt.Sprintf("/bin/iperf -c %s -u %s -l %d -b 1M -n %d", c.group, c.flags, bytes, datagrams*bytes))

		eventually(t, patience, func() error {
			log := l.exec("d/tools", "cat", "/tmp/log")
			lostOfAll := regexp.MustCompile(` (\d+)/ *(\d+) +\(`).FindStringSubmatch(log)
			if lostOfAll == nil {
				return fmt.Errorf("%s: no summary in:\n%s", name, log)
			}
			if all, _ := strconv.Atoi(lostOfAll[2]); lostOfAll[1] != "0" || all < datagrams {
				t.Fatalf("%s: datagrams were lost:\n%s", name, log)
			}
			got := get[v1alpha1.MulticastSession](l, "multicastsession/"+name).Status.Results
			if got.Delivered < datagrams*fragments || got.DeliveryRatio != 1 || got.DataTransmissions < 3*got.PacketsSent {
				return fmt.Errorf("%s: the results are %+v", name, got.Totals)
			}
			return nil
		})
		l.exec("d/tools", "rm", "/tmp/log")
	}
}

func TestPingReachesANeighbourAndWithBabeldBeyond(t *testing.T) {
	l := newSandboxAt(t, "privileged")
	l.row("{name: tools, image: $TOOLS_IMAGE, securityContext: {capabilities: {add: [NET_ADMIN]}}}", "a", "b", "c")
	near, far := l.radioAddress("b"), l.radioAddress("c")
	eventually(t, patience, func() error { return l.tryPing("a", near) })
	eventually(t, patience, func() error { return l.tryPing("b", far) })
	if l.tryPing("a", far) == nil {
		t.Fatal("ping reached a terminal that is out of range")
	}
	for _, name := range []string{"a", "b", "c"} {
		l.background(name, "/bin/babeld -w -h 1 -I /tmp/pid -S /tmp/state -C 'redistribute local ip 10.77.0.0/16 allow' -C 'redistribute local deny' radio0")
	}
	eventually(t, patience, func() error { return l.tryPing("a", far) })
}
