//go:build e2e

package e2e

import (
	"fmt"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func TestAPowerCycleAndAFixedNumber(t *testing.T) {
	t.Parallel()
	l := newSandboxAt(t, "privileged")
	const pod = `restartPolicy: Never, volumes: [{name: disk, emptyDir: {}}],
  initContainers: [{name: first, image: $TOOLS_IMAGE, securityContext: &admin {capabilities: {add: [NET_ADMIN]}}, volumeMounts: [{name: disk, mountPath: /disk}],
    command: [sh, -c, 'ip route add 192.0.2.0/24 dev radio0 && echo init >>/disk/boots']}],
  containers: [{name: app, image: $TOOLS_IMAGE, securityContext: *admin, volumeMounts: [{name: disk, mountPath: /disk}],
    command: [sh, -c, 'mkdir -p /run; echo app | tee -a /disk/boots /tmp/boots /run/boots; setsid sleep 600 & wait']}]`
	const faults = "faults: [{terminal: b, at: 2s, until: 3s, powerOff: true}, {terminal: b, at: 6s, until: 7s, powerOff: true}, {terminal: late, at: 0s, until: 3s, powerOff: true}]"
	l.apply(hoplabObject("RadioTopology", "air", faults) + terminalWith("late", 100, pod) +
		hoplabObject("Terminal", "b", "topology: air, number: 300, position: [0, 0], template: {spec: {"+pod+"}}") +
		hoplabObject("MulticastSession", "s", `topology: air, duration: 9s, `+unhurried+`, checks: [
  {name: cut-short, terminals: [b], at: 1s, command: [sleep, "30"]},
  {name: while-off, terminals: [b], at: 2500ms, command: ["true"]},
  {name: back, terminals: [b, late], at: 7s, command: [sh, -c, 'until [ -s /run/boots ] && /bin/ping -c1 -W1 10.77.1.44 >/dev/null && pidof sleep >/dev/null; do usleep 100000; done;
    echo $(cat /disk/boots) / $(cat /tmp/boots /run/boots) / $(pidof sleep | wc -w)']},
  {name: bounce, terminals: [late], at: 9s, command: [sh, -ec, 'show() { ip -6 -o address show radio0 | awk "{print \$4}" | sort; ip route show 224.0.0.0/4; };
    was=$(show); ip link set radio0 down; ip link set radio0 up; until [ "$was" = "$(show)" ]; do usleep 100000; done; show | wc -l']}]`))
	l.fails(1, v1alpha1.ReasonCheckFailed)
	status := l.verdictOf("s", 1)
	var got []string
	for _, check := range status.Checks {
		got = append(got, fmt.Sprint(check.Outcome, " ", check.Output))
	}
	want := []string{"Failed ", "Failed ", "Passed init app init app init app / app app / 1\n", "Passed init app / app app / 1\n", "Passed 3\n"}
	if fmt.Sprint(got) != fmt.Sprint(want) || len(status.Crashes) > 0 {
		t.Errorf("the checks came to %q, want %q; the crashes are %+v", got, want, status.Crashes)
	}

	l.apply(hoplabObject("Terminal", "twin", "topology: air, number: 300, position: [0, 0]"))
	l.sessionShows("Stalled", "Invalid", "300 is also the number of Terminal b")
}
