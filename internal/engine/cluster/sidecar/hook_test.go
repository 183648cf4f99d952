//go:build linux

package sidecar

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

func TestACheckNamesTheHookThatEndedItsContainer(t *testing.T) {
	shared := t.TempDir()
	why := func() string {
		return askAgent(shared, scenario.Check{Container: "app", Command: []string{"true"}}, time.Millisecond).Message
	}
	for _, c := range []struct {
		hook []string
		want string
	}{
		{[]string{"sh", "-c", "exit 9"}, "the postStart hook of container app failed: sh: exit status 9"},
		{[]string{"no-such-program"}, "the postStart hook of container app failed: no-such-program"},
		{[]string{"true"}, "the container app is not running"},
	} {
		leaveNote(shared, "app", runHook(c.hook))
		if got := why(); !strings.HasPrefix(got, c.want) {
			t.Errorf("after %q: got %q, want %q", c.hook, got, c.want)
		}
	}

	other := filepath.Join(t.TempDir(), "other")
	if err := os.WriteFile(other, []byte("private"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(other, hookNote(shared, "app")); err != nil {
		t.Fatal(err)
	}
	if got := why(); strings.Contains(got, "private") {
		t.Errorf("a link was followed: %q", got)
	}
}

// A file with no execute bit is refused by the same call, and with the same error, as one on a noexec mount.
func TestAnAgentThatCannotBeExecutedStopsTheSidecar(t *testing.T) {
	shared := t.TempDir()
	if err := os.WriteFile(filepath.Join(shared, launch.AgentFile), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	if err := installAgent(shared); err == nil || !strings.Contains(err.Error(), "noexec") {
		t.Errorf("got %v", err)
	}
}
