//go:build linux

package local

import "testing"

func TestACrashThatTheLastCheckCausesIsCounted(t *testing.T) {
	u := newUser(t)
	lab := row("", "restartPolicy: Never, containers: [{name: app, command: [sh, -c, 'mkfifo /tmp/in; read request </tmp/in; exit 7']}]", "a")
	_, said := u.start(lab+session(`duration: 300ms, expect: [{metric: crashes, max: 0}],
  checks: [{name: last, terminals: [a], at: 300ms, command: [sh, -c, 'until test -p /tmp/in; do sleep 0.1; done; echo >/tmp/in']}]`), "--local").end(1)
	u.wantIn(said, "crashes is 1, expected at most 0")
}
