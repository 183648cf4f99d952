//go:build linux

package local

import (
	"io"
	"net/http"
	"os"
	"strings"
	"testing"
)

func TestTheLivePageIsToldOfChecksAndOfTheVerdict(t *testing.T) {
	u := newUser(t)
	checks := session("checks: [{name: broken, terminals: [a], command: [sh, -c, 'echo its words; exit 4']}]")
	r := u.start(row("", `containers: [{name: app, command: [sleep, "600"]}]`, "a")+checks, "--local")
	<-r.started
	end, err := http.Get(r.page + "end")
	u.must(err)
	defer end.Body.Close()
	u.eventually("the live page to show the check", func() bool {
		response, err := http.Get(r.page + "data")
		u.must(err)
		defer response.Body.Close()
		data, _ := io.ReadAll(response.Body)
		return strings.Contains(string(data), "its words") && strings.Contains(string(data), `"phase":"Running"`)
	})
	u.must(r.cmd.Process.Signal(os.Interrupt))
	last, err := io.ReadAll(end.Body)
	u.must(err)
	u.wantIn(string(last), `"phase":"Failed"`, "its words")
	r.end(1)
}
