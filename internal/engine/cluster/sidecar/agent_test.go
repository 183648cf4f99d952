//go:build linux

package sidecar

import (
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/cluster/logtail"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

func TestTheAgentGivesEachOutcome(t *testing.T) {
	shared := t.TempDir()
	listener, err := listenForChecks(shared, "app")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() { _ = serveChecks(listener) }()
	const long, short = time.Minute, 50 * time.Millisecond
	for _, c := range []struct {
		container, script string
		timeout           time.Duration
		want              results.CheckOutcome
		text              string
	}{
		{"app", "seq 100000; printf 'last\\033\\377'", long, results.CheckPassed, "100000\nlast ?"},
		{"app", "echo no route >&2; exit 3", long, results.CheckFailed, "no route"},
		{"app", "kill -9 $$", long, results.CheckFailed, ""},
		{"app", "sleep 60", short, results.CheckTimedOut, "within 50ms"},
		{"gone", "true", short, results.CheckNotRun, "gone is not running"},
	} {
		got := askAgent(shared, scenario.Check{Container: c.container, Timeout: c.timeout, Command: []string{"sh", "-c", c.script}}, long)
		if got.Outcome != c.want || !strings.Contains(got.Output+got.Message, c.text) || len(got.Output) > checks.MaxOutput {
			t.Errorf("%s: %+v", c.script, got)
		}
	}
	log := string(askAgent(shared, scenario.Check{Container: "app", Timeout: long, Command: []string{"seq", "100000"}}, long).Log)
	if len(log) != len(logtail.Notice)+logtail.MaxBytes || !strings.HasPrefix(log, logtail.Notice) || !strings.HasSuffix(log, "\n100000\n") {
		t.Errorf("a long log has %d bytes, and starts %.50q", len(log), log)
	}
	if got := askAgent(shared, scenario.Check{Container: "app", Timeout: long, Command: []string{"no-such-program"}}, long); got.Outcome != results.CheckNotRun {
		t.Errorf("a missing program: %+v", got)
	}
}
