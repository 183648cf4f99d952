//go:build linux

package local

import (
	"fmt"
	"strings"
	"testing"
)

func TestHopsThatTakeChannelsInTurnCarryMore(t *testing.T) {
	status := newUser(t, "iperf", "ip").pass(example(t, "programs/channels.yaml"))
	t.Log(status.Results.Checks)
}

func TestBabeldFailsOverFromACableAndRecoversFromAPowerCycle(t *testing.T) {
	newUser(t, "babeld", "ip", "ping").pass(example(t, "programs/failover.yaml"))
}

// script is a check that must succeed, and may take its time.
func script(terminal, commands string) string {
	return fmt.Sprintf("{name: on-%s, terminals: [%[1]s], timeout: 2m, command: [sh, -ec, %q]}", terminal, commands)
}

// threeWays has a and b joined by a wire, and b and c by a second channel. a and c are near, and share nothing.
func threeWays(pod string) string {
	if pod != "" {
		pod = ", template: {spec: {" + pod + "}}"
	}
	return object("RadioTopology", "row", "channels: [{name: second}], wires: [{between: [a, b], interface: eth1}]") +
		object("Terminal", "a", "topology: row, position: [0, 0]"+pod) +
		object("Terminal", "b", "topology: row, position: [50, 0], channels: [main, second]"+pod) +
		object("Terminal", "c", "topology: row, position: [100, 0], channels: [second]"+pod)
}

func TestEachInterfaceIsALinkOfItsOwnWithNoRoute(t *testing.T) {
	u := newUser(t, "ip", "ping")
	status := u.pass(threeWays("") + session("duration: 1s, checks: ["+script("b", `
ip -4 route; ip -6 route show root fd00::/8
for link in radio0 radio1 eth1; do
  for n in 1 3; do
    if ping -c 1 -w 3 fe80::68:6cff:fe00:$n%$link >/dev/null; then echo "$link reaches $n"; fi
  done
done`)+"]"))
	output := status.Checks[0].Output
	u.wantIn(output, "10.77.0.0/16 dev radio0", "radio0 reaches 1\nradio1 reaches 3\neth1 reaches 1")
	if strings.Contains(output, "dev radio1") || strings.Contains(output, "dev eth1") || strings.Count(output, "reaches") != 3 {
		t.Errorf("it has a route or a neighbour too many:\n%s", output)
	}
}

func TestAGroupIsDeliveredOnTheInterfaceThatJoinedIt(t *testing.T) {
	u := newUser(t, "socat")
	listen := script("b", "socat -u UDP4-RECVFROM:5001,ip-add-membership=239.1.1.1:eth1 - | wc -c")
	send := script("c", "for i in $(seq 20); do echo hello | socat -u - UDP4-SENDTO:239.1.1.1:5001; sleep 0.2; done")
	status := u.pass(threeWays("") + session("duration: 6s, checks: ["+listen+", "+send+"], expect: [{metric: delivered, min: 1}]"))
	u.wantIn(status.Checks[0].Output, "6")
}

func TestAnOutsideRouterGetsEachCopyOnTheInterfaceThatHeardIt(t *testing.T) {
	u := newUser(t, "socat")
	listen := script("b", `for link in eth1 radio0 radio1; do
  echo $link $(timeout 3 socat -u IP4-RECVFROM:17,ip-add-membership=239.1.1.1:$link - | wc -c)
done`)
	spec := "duration: 15s, sources: [{terminals: [a], payloadBytes: 92, start: 0s, stop: 15s}], checks: [" + listen + "]"
	status := u.pass(threeWays("") + strings.Replace(session(spec), "Flooding", "External", 1))
	u.wantIn(status.Checks[0].Output, "eth1 100\nradio0 100\nradio1 0")
}

func TestUnicastReachesACardWithAnAddressOfItsOwn(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]*strings.Replacer{
		"one hop":  strings.NewReplacer(),
		"routed":   strings.NewReplacer("standard: Ideal}", "standard: Ideal}, unicastRouting: ShortestPath"),
		"external": strings.NewReplacer("Flooding", "External"),
	} {
		t.Run(name, func(t *testing.T) {
			a := script("a", "ip link set radio0 address 02:00:00:aa:00:01; sleep 1; ping -4 -c 2 -w 30 b; ping -6 -c 2 -w 30 b")
			b := script("b", "ip link set radio0 address 02:00:00:aa:00:02")
			newUser(t, "ip", "ping").pass(change.Replace(row("radio: {standard: Ideal}", "", "a", "b") + session("duration: 5s, checks: ["+a+", "+b+"]")))
		})
	}
}

func TestARaisedMTUIsCarriedOrCounted(t *testing.T) {
	u := newUser(t, "ip", "ping")
	const raise = "ip link set radio0 mtu 9000"
	ping := raise + "; ping -4 -M do -s 2268 -c 1 -w 30 b; ! ping -4 -M do -s 2269 -c 1 -W 1 b; ! ping -4 -M do -s 8000 -c 1 -W 1 b"
	status := u.pass(row("", "", "a", "b") + session("duration: 10s, checks: ["+script("a", ping)+", "+script("b", raise)+"]"))
	if got := status.Results.Drops["tooLarge"]; got != 2 {
		t.Errorf("%d frames counted as too large, want 2", got)
	}
}
