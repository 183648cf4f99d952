package tutorial_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
	"github.com/hoplab/hoplab/internal/testneed"
	"github.com/hoplab/hoplab/test/tutorial"
)

// TestMain lets the test's own program stand in for hoplab, which saves building it.
func TestMain(m *testing.M) {
	if os.Getenv("BE_HOPLAB") != "" {
		os.Exit(cli.Run(context.Background(), os.Args[1:], cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}))
	}
	m.Run()
}

func page(t *testing.T, name string) string {
	testneed.Program(t, "sh")
	text, err := os.ReadFile("../../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func absolute(t *testing.T, path string) string {
	path, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

const asHoplab = `hoplab() { BE_HOPLAB=1 "$HOPLAB" "$@"; }`

func TestTheEngineersGuideWithNoCluster(t *testing.T) {
	testneed.Program(t, "ping")
	testneed.Program(t, "iperf")
	testneed.Namespaces(t)
	t.Setenv("HOPLAB", absolute(t, os.Args[0]))
	tutorial.Follow(t, page(t, "guides/software.md"), asHoplab, "hoplab", "cat")
}

func TestTheResearchersGuide(t *testing.T) {
	t.Setenv("HOPLAB", absolute(t, os.Args[0]))
	tutorial.Follow(t, page(t, "guides/research.md"), asHoplab, "hoplab", "cat")
}

func TestWritingAProtocolFromNothing(t *testing.T) {
	t.Setenv("HOPLAB", absolute(t, "../.."))
	text := page(t, "own-protocol.md")
	tutorial.Follow(t, text, "", "go", "./gossip")
	for _, name := range []string{"main.go", "main_test.go", "crowd.yaml"} {
		if example, err := os.ReadFile("../../examples/gossip/" + name); err != nil || !strings.Contains(text, string(example)) {
			t.Errorf("the page does not show examples/gossip/%s as it is (%v)", name, err)
		}
	}
}

func TestTheGossipExampleWorksOutsideTheCheckout(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("../../examples/gossip")); err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{
		{"mod", "edit", "-replace", "github.com/hoplab/hoplab=" + absolute(t, "../..")},
		{"test", "."},
		{"run", ".", "run", "crowd.yaml", absolute(t, "../../examples/odmrp.yaml")},
		{"list", "-deps", "github.com/hoplab/hoplab/cmd/hoplab-image"},
	} {
		cmd := exec.CommandContext(t.Context(), "go", args...)
		cmd.Dir = folder
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("go %s: %v\n%s", args, err, out)
		}
	}
}
