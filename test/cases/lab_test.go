// Package cases_test holds one small experiment for each kind of fault that hoplab has had in a protocol or a result.
package cases_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/hoplab/hoplab"
)

// lab writes manifests in few words. Each terminal is "NAME X Y", "NAME ROLE", or either followed by more of its spec.
type lab struct {
	topology  string
	terminals []string
	sessions  []string
}

func (l lab) manifests() string {
	object := func(kind, name, spec string) string {
		return fmt.Sprintf("---\n{apiVersion: hoplab.dev/v1alpha1, kind: %s, metadata: {name: %s}, spec: {%s}}\n", kind, name, spec)
	}
	text := object("RadioTopology", "t", l.topology)
	for _, terminal := range l.terminals {
		parts := regexp.MustCompile(`^(\S+)(?: ([A-Z]\w+))?(?: (-?\d+) (-?\d+))?(?: (.*))?$`).FindStringSubmatch(terminal)
		spec := fmt.Sprintf("topology: t, role: %s, position: [%s, %s], %s", cmp.Or(parts[2], "MeshNode"), cmp.Or(parts[3], "0"), cmp.Or(parts[4], "0"), parts[5])
		text += object("Terminal", parts[1], spec)
	}
	for i, spec := range l.sessions {
		if !strings.Contains(spec, "group:") {
			spec += fmt.Sprint(", group: 239.1.1.", i+1)
		}
		text += object("MulticastSession", fmt.Sprint("s", i), "topology: t, "+spec)
	}
	return text
}

func (l lab) with(sessions ...string) lab {
	l.sessions = sessions
	return l
}

// refused checks that the lab is turned down, in words that hold want.
func (l lab) refused(t *testing.T, want string) {
	t.Helper()
	if _, err := hoplab.Run(t.Context(), hoplab.Experiment{Manifests: l.manifests()}); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got %v, want %q", l.topology, err, want)
	}
}

func (l lab) run(t *testing.T) *hoplab.Outcome {
	t.Helper()
	outcome, err := hoplab.Run(t.Context(), hoplab.Experiment{Manifests: l.manifests(), Explain: true})
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

// pass runs the lab, whose sessions must meet their expectations, and gives the first.
func (l lab) pass(t *testing.T) hoplab.Session {
	t.Helper()
	outcome := l.run(t)
	for _, s := range outcome.Sessions {
		if !s.Passed {
			t.Errorf("%s: %s", s.Protocol, s.Message)
		}
	}
	return outcome.Sessions[0]
}

func wires(pairs string) string {
	return "wires: [" + regexp.MustCompile(`(\w+)-(\w+)`).ReplaceAllString(pairs, "{between: [$1, $2], delay: 5ms},") + "]"
}

func missedBy(s hoplab.Session, member string) int64 {
	for _, m := range s.Members {
		if m.Name == member {
			return m.Expected - m.Delivered
		}
	}
	return math.MaxInt64
}

func missedFor(s hoplab.Session, cause string) int64 {
	var byCause map[string]int64
	text, _ := json.Marshal(s.Missed)
	_ = json.Unmarshal(text, &byCause)
	return byCause[cause]
}
