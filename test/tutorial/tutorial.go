// Package tutorial runs the commands of the tutorials, taken from the pages themselves.
package tutorial

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	block  = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	number = regexp.MustCompile(`[0-9]+(\.[0-9]+)?`)
)

// step is a command, and lines that it must print.
type step struct {
	command string
	shown   []string
}

// Follow saves the page's files, each a block whose first line is a comment with its name, in an empty folder. There
// it runs the console commands that use one of the programs, each after the shell code in prelude, and returns what they printed.
// A command must print the lines shown after it, whatever the figures, and must fail if one has a cross.
func Follow(t *testing.T, page, prelude string, programs ...string) (printed string) {
	t.Helper()
	folder := t.TempDir()
	for _, match := range block.FindAllStringSubmatch(page, -1) {
		switch language, text := match[1], match[2]; language {
		case "yaml", "go", "text":
			save(t, folder, text)
		case "console":
			for _, s := range parse(text) {
				if !s.uses("hoplab", "kubectl", "go", "./gossip", "cat") {
					t.Fatalf("no test runs %q", s.command)
				}
				if s.uses(programs...) {
					printed += s.run(t, folder, prelude)
				}
			}
		case "sh": // It needs kind.
		default:
			t.Fatalf("no test runs a block of %s", language)
		}
	}
	if printed == "" {
		t.Fatalf("the page has no command for %s", programs)
	}
	return printed
}

func save(t *testing.T, folder, text string) {
	name, _, _ := strings.Cut(strings.TrimLeft(text, "#/ "), "\n")
	path := filepath.Join(folder, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
}

func (s step) uses(programs ...string) bool {
	return slices.ContainsFunc(strings.Fields(s.command), func(word string) bool { return slices.Contains(programs, word) })
}

func parse(console string) (steps []step) {
	for _, text := range strings.Split("\n"+strings.TrimSpace(console), "\n$ ")[1:] {
		lines := strings.Split(text, "\n")
		steps = append(steps, step{command: lines[0], shown: lines[1:]})
	}
	return steps
}

func (s step) run(t *testing.T, folder, prelude string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-c", prelude+"\n"+s.command)
	cmd.Dir = folder
	out, err := cmd.CombinedOutput()
	t.Logf("$ %s\n%s", s.command, out)
	want := 0
	if strings.Contains(strings.Join(s.shown, ""), "✗") {
		want = 1
	}
	if cmd.ProcessState.ExitCode() != want {
		t.Fatalf("it ended with %v, want exit status %d", err, want)
	}
	for _, line := range s.shown {
		if !strings.Contains(shape(string(out)), shape(line)) {
			t.Errorf("it did not print %q", line)
		}
	}
	return string(out)
}

// shape leaves out figures and the width of columns.
func shape(text string) string {
	return strings.Join(strings.Fields(number.ReplaceAllString(text, "#")), " ")
}
