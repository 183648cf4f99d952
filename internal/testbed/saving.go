package testbed

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
)

var worldsFolder = flag.String("save-worlds", "", "save each world that the protocol suite tries as a manifest in this `folder`")

// tryWorld runs a subtest that plays one world. If it fails, or the protocol panics, it says how to study that world.
func tryWorld(t *testing.T, name string, check func(*testing.T)) bool {
	t.Helper()
	return t.Run(name, func(t *testing.T) {
		var failure error
		defer func() {
			if failure != nil {
				t.Error(failure)
			}
			if t.Failed() {
				t.Log(howToStudy(t.Name()))
			}
		}()
		defer terminal.Catch(&failure)
		check(t)
	})
}

func howToStudy(test string) string {
	const run = "hoplab run %s --explain --report world.html"
	if *worldsFolder != "" {
		return fmt.Sprintf("To watch this world, use the build of hoplab that has the protocol:\n  "+run, worldPath(*worldsFolder, test))
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(test), "/", "$/^") + "$"
	command := fmt.Sprintf("go test -run '%s' -save-worlds worlds", pattern)
	if *seeds != defaultSeeds {
		command += fmt.Sprint(" -seeds ", *seeds)
	}
	return fmt.Sprintf("To watch this world, save it as a manifest from this test's folder, and run it with the build of hoplab that has the protocol:\n  %s\n  "+run,
		command, worldPath("worlds", test))
}

var notForFiles = regexp.MustCompile(`[^\pL\pN_.]+`)

func worldPath(folder, test string) string {
	return filepath.Join(folder, notForFiles.ReplaceAllString(test, "-")+".yaml")
}

// play starts a world, with a lender that may be nil. With -save-worlds it saves as much of it as the test plays.
// Of a world that a test plays several times, the first is kept, since cleanups run backwards.
func (s Suite) play(t *testing.T, topology scenario.Topology, session scenario.Session, l *lender) (lab *Network) {
	if *worldsFolder != "" {
		t.Cleanup(func() {
			if err := saveWorld(t.Name(), topology, asPlayed(session, lab)); err != nil {
				t.Error("-save-worlds:", err)
			}
		})
	}
	return startWith(t, topology, session, l, s.Protocol)
}

// asPlayed adds what the suite did to a session while it ran. The lab is nil if the protocol failed at the start.
func asPlayed(session scenario.Session, lab *Network) scenario.Session {
	if lab == nil {
		session.Duration = time.Second
		return session
	}
	// A session ends before the events of its last instant.
	session.Duration = lab.Queue.Now() + 1
	session.Members = slices.Clone(session.Members)
	for i, stay := range session.Members {
		if stay.Leave == 0 {
			session.Members[i].Leave = lab.emptiedAt
		}
	}
	return session
}

func saveWorld(test string, topology scenario.Topology, session scenario.Session) error {
	text, err := manifestOf(topology, session)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(*worldsFolder, 0o777); err != nil {
		return err
	}
	return os.WriteFile(worldPath(*worldsFolder, test), fmt.Appendf(nil, "# The world of %s.\n%s", test, text), 0o666)
}

// empty has every member leave, at an instant of its own and in the session's order, as a manifest can make them.
func (l *Network) empty(members []scenario.Membership) {
	l.Run(1)
	l.emptiedAt = l.Queue.Now()
	for _, stay := range members {
		l.Session.Leave(stay.Node)
	}
}
