//go:build linux

package local

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/creack/pty"
	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func TestACheckThatDoesNotPassFailsTheSession(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ check, reason, said, junit string }{
		{`command: [sh, -c, 'echo "no <route>"; exit 3']`, v1alpha1.ReasonCheckFailed, "exited with code 3\n      no <route>", "no &lt;route&gt;</failure>"},
		{`command: [sleep, "60"], timeout: 100ms`, v1alpha1.ReasonCheckFailed, "did not end within 100ms", "<failure"},
		{`command: [no-such-program]`, v1alpha1.ReasonCheckNotRun, `no program "no-such-program"`, "<error"},
	} {
		t.Run(c.said, func(t *testing.T) {
			u := newUser(t)
			sessions, said := u.start(row("", "", "a")+session("duration: 1s, checks: [{name: probe, terminals: [a], at: 1s, "+c.check+"}]"), "--local", "--junit", "out.xml").end(1)
			if stalled := meta.FindStatusCondition(sessions[0].Status.Conditions, v1alpha1.ConditionStalled); stalled == nil || stalled.Reason != c.reason {
				t.Errorf("%+v", sessions[0].Status.Conditions)
			}
			u.wantIn(said, c.said)
			u.wantIn(u.read("out.xml"), "check probe on a", c.junit)
		})
	}
}

func TestCommandsRunOnlyWithTheFlag(t *testing.T) {
	u := newUser(t)
	lab := row("", "containers: [{name: app, command: [touch, ran]}]", "a")
	u.start(lab + session("duration: 1s")).end(0)
	_, said := u.start(lab + session("duration: 1s, checks: [{name: probe, terminals: [a], command: [touch, ran]}]")).end(2)
	u.wantIn(said, "spec.checks", "--local")
	if left, _ := os.ReadDir(u.folder); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

func TestATerminalIsAMachineOfItsOwn(t *testing.T) {
	u := newUser(t, "ip")
	pod := `initContainers: [{name: first, command: [sh, -c, 'echo $HOSTNAME >>/tmp/who; echo $HOSTNAME >>/run/who']}],
  containers: [{name: app, image: any, command: [sh, -c], args: ['echo $(GREETING) $$(GREETING); cat /tmp/who; exec sleep 600'],
    env: [{name: ME, valueFrom: {fieldRef: {fieldPath: metadata.name}}}, {name: GREETING, value: hello $(ME)}]},
    {name: broken, command: [sh, -c, exit 7]}]`
	sessions, said := u.start(row("", pod, "a", "b")+session(`duration: 3s, checks: [{name: look, terminals: [b],
  command: [sh, -c, 'echo $GREETING at $(hostname): $(cat /tmp/who /run/who) on $(ip -o link | cut -d: -f2); ip route get 192.0.2.1; getent ahostsv4 a']}]`), "--local").end(0)
	status := sessions[0].Status
	u.wantIn(status.Checks[0].Output, "hello b at b: b b on lo air0@radio0 radio0@air0\n", "unreachable", "10.77.0.1")
	u.wantIn(u.read("hoplab-logs/a.app.log"), "hello a\na\n")
	u.wantIn(said, "does not use these parts of the templates: image\n", "container broken of", "crashed with code 7 (and 1 more)")
}

func TestWhatCannotStartIsNamed(t *testing.T) {
	u := newUser(t)
	for pod, want := range map[string]string{
		"containers: [{name: app, image: nginx}]":                                       "container app needs a command",
		"containers: [{name: ../app, command: [sh]}]":                                   `container "../app" needs a name`,
		"containers: [{name: app, command: [no-such-program]}]":                         `container app cannot start: there is no program "no-such-program"`,
		"initContainers: [{name: first, command: [sh, -c, 'echo no licence; exit 4']}]": "exited with code 4: no licence",
	} {
		_, said := u.start(row("", pod, "a", "b")+session("duration: 1h"), "--local").end(2)
		u.wantIn(said, want)
	}
}

func TestAnEndlessRunCanBeEnteredAndWatchedUntilCtrlC(t *testing.T) {
	u := newUser(t)
	r := u.start(row("faults: [{at: 0s, terminal: spare}]", "", "near", "far", "spare")+session(`members: [{terminals: [far, spare]}], sources: [{terminals: [near]}],
  expect: [{metric: delivered, min: 1}, {metric: deliveryRatio, max: 0.5}]`), "--local", "--pcap", "out.pcapng", "--report", "out.html")
	<-r.started
	piped := u.command("hoplab", "exec", "far", "--", "sh", "-c", "hostname; cat; exit 5")
	piped.Stdin = strings.NewReader("input")
	if out, _ := piped.CombinedOutput(); string(out) != "far\ninput" || piped.ProcessState.ExitCode() != 5 {
		t.Errorf("%v, after %q", piped.ProcessState, out)
	}
	out, _ := u.command("hoplab", "exec", "--run", fmt.Sprint(r.cmd.Process.Pid), "nowhere", "--", "true").CombinedOutput()
	u.wantIn(string(out), `no local run has a terminal "nowhere"`, "far, near")

	shell := u.command("hoplab", "exec", "near")
	console, err := pty.Start(shell)
	u.must(err)
	defer console.Close()
	fmt.Fprintln(console, `test -t 0 && echo "on-$(hostname)" >/dev/tty; exit`)
	out, _ = io.ReadAll(console) // It ends with an error, once the shell has gone.
	u.must(shell.Wait())
	u.wantIn(string(out), "on-near")

	u.eventually("the live page to show a delivery", func() bool {
		response, err := http.Get(r.page + "data")
		u.must(err)
		defer response.Body.Close()
		data, _ := io.ReadAll(response.Body)
		return regexp.MustCompile(`"delivered":[1-9]`).Match(data)
	})
	u.must(r.cmd.Process.Signal(os.Interrupt))
	r.end(0)
	u.wantIn(u.read("out.pcapng"), "near > *")
	u.wantIn(u.read("out.html"), "<canvas")
}

func TestOnlyALabWithProgramsCanBeOverloaded(t *testing.T) {
	u := newUser(t)
	strict := strings.Replace(session("duration: 1s, sources: [{terminals: [a]}]"), "maxLateness: 1h", "maxLateness: 1ns", 1)
	_, said := u.start(row("", "", "a")+strict, "--local").end(0)
	u.wantIn(said, "slower than real time")
	_, said = u.start(row("", `containers: [{name: app, command: [sleep, "600"]}]`, "a")+strict, "--local").end(1)
	u.wantIn(said, "too slow to keep real time")
}

func TestNothingIsLeftAfterSIGKILL(t *testing.T) {
	u := newUser(t, "setsid")
	marker := fmt.Sprint(86400 + os.Getpid())
	sleepers := func() (count int) {
		files, _ := filepath.Glob("/proc/[0-9]*/cmdline")
		for _, file := range files {
			if line, _ := os.ReadFile(file); string(line) == "sleep\x00"+marker+"\x00" {
				count++
			}
		}
		return count
	}
	r := u.start(row("", fmt.Sprintf(`containers: [{name: app, command: [sh, -c, 'setsid sleep %s & exec sleep %[1]s']}]`, marker), "a", "b")+session("duration: 1h"), "--local")
	u.eventually("the programs", func() bool { return sleepers() == 4 })
	u.must(r.cmd.Process.Kill())
	r.end(-1)
	u.eventually("them to end", func() bool { return sleepers() == 0 })
}

func TestWhereNamespacesAreForbiddenTheMessageSaysWhatToDo(t *testing.T) {
	u := newUser(t, "setpriv")
	// The limit is that of a user namespace made for the test, not the machine's.
	out, _ := u.command("unshare", "--user", "--map-root-user", "sh", "-c",
		"echo 0 >/proc/sys/user/max_user_namespaces && exec setpriv --bounding-set=-all hoplab run any.yaml --local").CombinedOutput()
	u.wantIn(string(out), "--local cannot make namespaces", "sudo sysctl")
}
