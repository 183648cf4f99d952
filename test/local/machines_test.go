//go:build linux

package local

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func ofChecks(spec string) string {
	return object("MulticastSession", "s", "topology: row, "+unhurried+", "+spec)
}

func TestAPowerCycleKeepsOnlyVolumes(t *testing.T) {
	u := newUser(t, "ip", "ping", "setsid", "pgrep")
	pod := `restartPolicy: Never, volumes: [{name: disk, emptyDir: {}}],
  initContainers: [{name: first, command: [sh, -c, 'ip route add 192.0.2.0/24 dev radio0 && echo init >>/disk/boots'], volumeMounts: &disk [{name: disk, mountPath: /disk}]}],
  containers: [{name: app, volumeMounts: *disk, command: [sh, -c,
    'echo app | tee -a /disk/boots /tmp/boots /run/boots; trap "echo warned >>/disk/boots" TERM; setsid sh -c "sleep 600; : daemon-of-$HOSTNAME" & wait']}]`
	faults := "faults: [{terminal: b, at: 1s, until: 3s, powerOff: true}, {terminal: c, at: 0s, until: 3s, powerOff: true}]"
	sessions, said := u.start(row(faults, pod, "a", "b", "c")+ofChecks(`duration: 4s, checks: [
  {name: cut-short, terminals: [b], command: [sleep, "30"]},
  {name: while-off, terminals: [b], at: 2s, command: ["true"]},
  {name: gone, terminals: [a], at: 1s, command: [sh, -c, 'while pgrep -f "daemon-of-[bc]"; do sleep 0.1; done']},
  {name: back, terminals: [b, c], at: 3s, command: [sh, -c, 'until [ -s /run/boots ] && ping -c1 -W1 b >/dev/null; do sleep 0.1; done; echo $(cat /disk/boots /tmp/boots /run/boots)']}]`), "--local").end(1)
	status := sessions[0].Status
	var got []string
	for _, check := range status.Checks {
		got = append(got, string(check.Outcome))
	}
	if want := "[Failed Failed Passed Passed Passed]"; fmt.Sprint(got) != want || len(status.Crashes) > 0 {
		t.Fatalf("the checks came to %v, want %s and no crash:\n%s", got, want, said)
	}
	for i, want := range map[int]string{3: "init app init app app app\n", 4: "init app app app\n"} {
		if check := status.Checks[i]; check.Output != want {
			t.Errorf("the files of %s hold %q, want %q", check.Terminal, check.Output, want)
		}
	}
	u.wantIn(said, "check while-off on b failed: its terminal was powered off")
	u.wantIn(u.read("hoplab-logs/b.app.log"), "app\napp\n")
}

func TestAnInitContainerThatHangsAfterAPowerCycleEndsTheRun(t *testing.T) {
	u := newUser(t)
	const pod = `volumes: [{name: disk, emptyDir: {}}], containers: [{name: app, command: [sleep, "99"]}],
  initContainers: [{name: lock, command: [sh, -c, 'mkdir /disk/lock || sleep 99'], volumeMounts: [{name: disk, mountPath: /disk}]}]`
	lab := row("faults: [{terminal: b, at: 100ms, until: 200ms, powerOff: true}]", pod, "a", "b")
	const spec = "topology: row, duration: 30s, cluster: {startTimeout: 4s, maxLateness: 5s}, checks: [{name: c, terminals: [a], command: ['true']}]"
	_, said := u.start(lab+object("MulticastSession", "s", spec), "--local").end(2)
	u.wantIn(said, "after a power cycle, some programs have yet to start", "startTimeout of 4s: still waiting for the init container lock of Terminal b")
}

func TestAProgramThatIsPoweredOffMissesItsPacketsAndJoinsAgain(t *testing.T) {
	u := newUser(t, "iperf")
	lab := row("faults: [{terminal: b, at: 1s, until: 2s, powerOff: true}]", "", "a") +
		object("Terminal", "b", "topology: row, number: 300, position: [100, 0], template: {spec: {containers: [{name: app, command: [iperf, -s, -u, -B, 239.1.1.1]}]}}")
	status := u.pass(lab + session("duration: 6s, sources: [{terminals: [a], packetsPerSecond: 10}], checks: [{name: who, terminals: [a], command: [getent, ahostsv4, b]}]"))
	u.wantIn(status.Checks[0].Output, "10.77.1.44")
	if r := status.Results; r.Expected-r.Delivered < 10 || r.Delivered <= 11 {
		t.Errorf("%d of %d were delivered, want the 10 of the outage missed, and some after it", r.Delivered, r.Expected)
	}
}

const settings = `---
{apiVersion: v1, kind: ConfigMap, metadata: {name: settings}, data: {A: one, B: two, run.sh: "#!/bin/sh\necho ran"}}
---
{apiVersion: v1, kind: Secret, metadata: {name: keys}, data: {KEY: aGlkZGVu}}
`

func TestVolumesAndVariablesWorkAsInAPod(t *testing.T) {
	u := newUser(t)
	pod := `volumes: [{name: all, configMap: {name: settings, defaultMode: 0o750}}, {name: shared, emptyDir: {}}, {name: keys, secret: {secretName: keys}},
    {name: some, configMap: {name: settings, items: [{key: B, path: in/b, mode: 0o400}]}}, {name: none, configMap: {name: absent, optional: true}}],
  initContainers: [{name: first, command: [sh, -c, 'echo $HOSTNAME >/out/who'], volumeMounts: [{name: shared, mountPath: /out}]}],
  containers: [{name: app, command: [sleep, "600"],
    envFrom: [{configMapRef: {name: settings}, prefix: X_}, {secretRef: {name: keys}}],
    env: [{name: X_A, value: not $(X_A)}, {name: B, valueFrom: {configMapKeyRef: {name: settings, key: B}}}, {name: C, valueFrom: {configMapKeyRef: {name: settings, key: C, optional: true}}}],
    volumeMounts: [{name: shared, mountPath: /no/such/place/rw}, {name: all, mountPath: /no/such/place}, {name: some, mountPath: /usr/share}, {name: none, mountPath: /run/none},
      {name: shared, mountPath: /etc/who, subPath: who, readOnly: true}, {name: all, mountPath: /etc/hosts, subPath: A}, {name: keys, mountPath: /root/keys}]},
    {name: other, command: [sleep, "600"]}]`
	u.must(os.WriteFile(u.folder+"/here", []byte("here"), 0o644))
	status := u.pass(settings + row("", pod, "a", "b") + ofChecks(`duration: 1s, checks: [
  {name: read, terminals: [b], command: [sh, -c, 'echo $X_A $X_B $B $(printenv C || echo unset) $KEY $(/no/such/place/run.sh; stat -c %a /no/such/place/A /usr/share/in/b; ls /usr/share /run/none/.; id -un; cat /etc/who /etc/hosts /root/keys/KEY here)']},
  {name: write, terminals: [b], command: [sh, -c, 'touch /no/such/place/rw/new && ! touch /no/such/place/A && ! touch /etc/who']},
  {name: apart, terminals: [b], container: other, command: [sh, -c, 'test ! -e /no -a ! -e /etc/who -a ! -e /out -a -e here']}]`))
	u.wantIn(status.Checks[0].Output, "not one two two unset hidden ran 750 400 /run/none/.: /usr/share: in root b onehiddenhere\n")
}

func TestWhatOnlyAClusterHasIsLeftOutWithAWarning(t *testing.T) {
	u := newUser(t)
	const pod = `containers: [{name: app, command: [sleep, "99"], envFrom: [{secretRef: {name: absent}}],
  env: [{name: IP, valueFrom: {fieldRef: {fieldPath: status.podIP}}}], volumeMounts: [{name: v, mountPath: /v}, {name: w, mountPath: /w}]}],
  volumes: [{name: v, persistentVolumeClaim: {claimName: c}}, {name: w, configMap: {name: absent}}]`
	const check = `duration: 1s, checks: [{name: none, terminals: [a], command: [sh, -c, 'test ! -e /v -a ! -e /w && ! printenv IP']}]`
	_, said := u.start(row("", pod, "a")+ofChecks(check), "--local").end(0)
	u.wantIn(said, "volume v (from a persistentVolumeClaim, which only a cluster has)")
	u.wantIn(said, `volume w (from ConfigMap "absent", which is not among the manifests`)
	u.wantIn(said, `envFrom (from Secret "absent"`)
	u.wantIn(said, "variable IP (from status.podIP")
}

func TestTheVerdictSaysThatAProgramLackedItsConfiguration(t *testing.T) {
	u := newUser(t)
	const pod = `containers: [{name: app, command: [sleep, "99"], volumeMounts: [{name: v, mountPath: /v, subPath: %s}, {name: w, mountPath: /w, subPath: in}]}],
  volumes: [{name: v, configMap: {name: %s}}, {name: w, configMap: {name: settings, items: [{key: A, path: in/a}]}}]`
	for _, c := range []struct{ key, configMap, seeds, want string }{
		{"A", "setings", "2", `volume v (from ConfigMap "setings", which is not among the manifests of namespace default)`},
		{"run", "settings", "1", `/v (from the subPath "run", which the volume v does not have)`},
	} {
		lab := settings + row("", fmt.Sprintf(pod, c.key, c.configMap), "a", "b") + session("duration: 100ms")
		sessions, _ := u.start(lab, "--local", "--seeds", c.seeds).end(0)
		ready := meta.FindStatusCondition(sessions[0].Status.Conditions, v1alpha1.ConditionReady)
		if !strings.HasSuffix(ready.Message, "; the programs ran without "+c.want) {
			t.Errorf("the verdict is %q, which should end with %s", ready.Message, c.want)
		}
	}
}

func TestAVolumeThatWouldFailOnAClusterIsRefused(t *testing.T) {
	u := newUser(t)
	const mounted = "volumeMounts: [{name: v, mountPath: /v}]}], volumes: [{name: v, "
	for rest, want := range map[string]string{
		mounted + "configMap: {name: settings, items: [{key: Z, path: z}]}}]":    `has no key "Z"`,
		mounted + "configMap: {name: settings, items: [{key: A, path: ../a}]}}]": "must lie within the volume",
		"volumeMounts: [{name: v, mountPath: /v}]}]":                             "which the template does not have",
	} {
		_, said := u.start(settings+row("", "containers: [{name: app, command: [sh], "+rest, "a")+session("duration: 1h"), "--local").end(2)
		u.wantIn(said, want)
	}
}

func TestADaemonCanDropItsRights(t *testing.T) {
	u := newUser(t, "tcpdump", "ping")
	status := u.pass(row("", "", "a", "b") + ofChecks(`duration: 1s, checks: [
  {name: listen, terminals: [b], command: [tcpdump, -Z, nobody, -nc1, -i, radio0, icmp]},
  {name: talk, terminals: [a], command: [ping, "-4", -c3, b]}]`))
	u.wantIn(status.Checks[0].Output, "ICMP echo")
}

func TestARadioComesBackAsItWas(t *testing.T) {
	u := newUser(t, "ip", "ping")
	u.pass(row("", "", "a", "b") + ofChecks(`duration: 1s, checks: [{name: bounce, terminals: [a], command: [sh, -ec, '
  show() { ip -br address show radio0 | tr " " "\n" | sort; ip route show table all | sort; };
  show >/tmp/before; ip link set radio0 down; ip link set radio0 up;
  until show | diff /tmp/before -; do sleep 0.2; done; ping -6 -c1 b']}]`))
}

func TestALongNameRuns(t *testing.T) {
	u := newUser(t)
	name := strings.Repeat("long.", 50) + "one"
	status := u.pass(row("", "containers: [{name: app, command: [sleep, '600']}]", name) + ofChecks("duration: 1s, checks: [{name: c, terminals: ["+name+"], command: [hostname]}]"))
	if check := status.Checks[0]; check.Outcome != results.CheckPassed || check.Output != name[:63]+"\n" {
		t.Errorf("its host name is %q", check.Output)
	}
}

func TestLowLimitsAreNamed(t *testing.T) {
	u := newUser(t, "prlimit")
	const two = "containers: [{name: p, command: [sleep, '600']}, {name: q, command: [sleep, '600']}]"
	lab := object("RadioTopology", "row", "area: [9, 9], fleets: [{name: node, count: 1000, template: {spec: {"+two+"}}}]") + session("duration: 1s")
	for limit, want := range map[string]string{"--nproc=2500": "ulimit -Hu", "--nofile=7000": "ulimit -Hn"} {
		cmd := u.command("prlimit", limit, "hoplab", "run", "--local", "-")
		cmd.Stdin = strings.NewReader(lab)
		said, _ := cmd.CombinedOutput()
		u.wantIn(string(said), want)
	}
}
