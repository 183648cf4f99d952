//go:build linux

// Package local tests `hoplab run --local` from outside, as a user who is not root, with real programs.
package local

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/cli"
	"github.com/hoplab/hoplab/internal/testneed"
)

// bin has hoplab and the example router, where any user can run them.
var bin string

// TestMain lets a copy of the test's own program stand in for hoplab, which saves building it.
// Under the race detector, a race in that copy makes it exit with a status that no test wants.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "hoplab" {
		ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		os.Exit(unlessLeaked(cli.Run(ctx, os.Args[1:], cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr})))
	}
	var err error
	if bin, err = os.MkdirTemp("", "hoplab-bin-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(bin)
	if out, err := exec.Command("sh", "-ec", `chmod 755 "$1"; cp "$0" "$1/hoplab"; go build -o "$1" ../../examples/programs/router; chmod 755 "$1"/*`, os.Args[0], bin).CombinedOutput(); err != nil {
		panic(fmt.Sprint(err, string(out)))
	}
	// These tests mostly wait for the clock.
	if err := flag.Set("test.parallel", "8"); err != nil {
		panic(err)
	}
	m.Run()
}

// user works in an empty folder.
type user struct {
	*testing.T
	folder string
}

func newUser(t *testing.T, programs ...string) user {
	t.Parallel()
	for _, program := range programs {
		testneed.Program(t, program)
	}
	folder, err := os.MkdirTemp("", "hoplab-user-")
	u := user{t, folder}
	u.must(errors.Join(err, os.Chmod(folder, 0o777)))
	t.Cleanup(func() { os.RemoveAll(folder) })
	testneed.Namespaces(t)
	return u
}

func (u user) must(err error) {
	u.Helper()
	if err != nil {
		u.Fatal(err)
	}
}

func (u user) command(program string, args ...string) *exec.Cmd {
	const nobody = 65534
	if program == "hoplab" {
		program = filepath.Join(bin, program)
	}
	cmd := exec.CommandContext(u.Context(), program, args...)
	cmd.Dir, cmd.Env = u.folder, []string{"PATH=" + bin + ":/usr/local/bin:/usr/bin:/bin", "GORACE=halt_on_error=1"}
	if os.Geteuid() == 0 {
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	return cmd
}

func (u user) read(name string) string {
	u.Helper()
	text, err := os.ReadFile(filepath.Join(u.folder, name))
	u.must(err)
	return string(text)
}

// run is a `hoplab run` that has been started.
type run struct {
	user
	cmd    *exec.Cmd
	stdout bytes.Buffer
	// started is closed once the sessions run, or the command has ended.
	started chan struct{}
	stderr  chan string
	page    string
	// soFar is what it has said.
	soFar atomic.Pointer[string]
}

func (u user) start(manifests string, flags ...string) *run {
	r := &run{user: u, cmd: u.command("hoplab", append([]string{"run", "-", "-o", "json"}, flags...)...), started: make(chan struct{}), stderr: make(chan string, 1)}
	r.cmd.Stdin, r.cmd.Stdout = strings.NewReader(manifests), &r.stdout
	stderr, err := r.cmd.StderrPipe()
	u.must(errors.Join(err, r.cmd.Start()))
	go func() {
		var text string
		started := sync.OnceFunc(func() { close(r.started) })
		for lines := bufio.NewScanner(stderr); lines.Scan(); {
			text += lines.Text() + "\n"
			r.soFar.Store(new(text))
			if strings.Contains(lines.Text(), "Watch it") {
				r.page = strings.Fields(lines.Text())[2]
				started()
			}
		}
		started()
		r.stderr <- text
	}()
	return r
}

// await returns once it has said something, while it still runs.
func (r *run) await(text string) {
	r.Helper()
	r.eventually(text, func() bool {
		said := r.soFar.Load()
		return said != nil && strings.Contains(*said, text)
	})
}

// end waits for the exit status, and gives the sessions and what was said.
func (r *run) end(want int) (sessions []v1alpha1.MulticastSession, said string) {
	r.Helper()
	said = <-r.stderr
	if err := r.cmd.Wait(); r.cmd.ProcessState.ExitCode() != want {
		r.Fatalf("it ended with %v, want exit status %d:\n%s", err, want, said)
	}
	return sessionsIn(r.T, r.stdout.Bytes()), said
}

func sessionsIn(t *testing.T, output []byte) (sessions []v1alpha1.MulticastSession) {
	var list struct{ Items []json.RawMessage }
	if err := json.NewDecoder(bytes.NewReader(output)).Decode(&list); err != nil && !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	for _, item := range list.Items {
		var session v1alpha1.MulticastSession
		if json.Unmarshal(item, &session) == nil && session.Kind == v1alpha1.KindMulticastSession {
			sessions = append(sessions, session)
		}
	}
	return sessions
}

// pass runs manifests with one session locally.
func (u user) pass(manifests string, flags ...string) v1alpha1.MulticastSessionStatus {
	u.Helper()
	sessions, _ := u.start(manifests, append(flags, "--local")...).end(0)
	return sessions[0].Status
}

func (u user) wantIn(text string, parts ...string) {
	u.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			u.Errorf("no %q in:\n%.3000s", part, text)
		}
	}
}

func (u user) eventually(what string, holds func() bool) {
	u.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			u.Fatalf("gave up waiting for %s", what)
		}
	}
}

// These tests are about what arrives, so a busy machine may take its time.
const unhurried = "cluster: {maxLateness: 1h}"

func object(kind, name, spec string) string {
	return fmt.Sprintf("---\n{apiVersion: hoplab.dev/v1alpha1, kind: %s, metadata: {name: %s}, spec: {%s}}\n", kind, name, spec)
}

// row is terminals 200 m apart, each in range of its neighbours alone. Each has the pod spec, if there is one.
func row(topology, pod string, names ...string) string {
	manifests := object("RadioTopology", "row", topology)
	if pod != "" {
		pod = ", template: {spec: {" + pod + "}}"
	}
	for i, name := range names {
		manifests += object("Terminal", name, fmt.Sprintf("topology: row, position: [%d, 0]%s", 200*i, pod))
	}
	return manifests
}

func session(spec string) string {
	return object("MulticastSession", "s", "topology: row, group: 239.1.1.1, protocol: Flooding, "+unhurried+", "+spec)
}

func example(t *testing.T, name string) string {
	text, err := os.ReadFile("../../examples/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\n  duration:", "\n  "+unhurried+"\n  duration:")
}
