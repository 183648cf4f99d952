//go:build linux

package local

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// Exec runs a command in a terminal of one of this user's local runs. Unless the command succeeds, the error is its Exit.
func Exec(ctx context.Context, c Command) error {
	socket, terminal, err := findTerminal(ctx, c)
	if err != nil {
		return err
	}
	request, files := execRequest{Terminal: terminal, Args: c.Args}, []*os.File{c.In, c.Out, c.Err}
	if len(c.Args) == 0 {
		request.Args = []string{cmp.Or(os.Getenv("SHELL"), "sh")}
	}
	if term.IsTerminal(int(c.In.Fd())) && term.IsTerminal(int(c.Out.Fd())) {
		console, restore, err := openConsole(c.In, c.Out)
		if err != nil {
			return fmt.Errorf("opening a pseudo-terminal: %w", err)
		}
		defer restore()
		request.Console, files = cmp.Or(os.Getenv("TERM"), "dumb"), []*os.File{console, console, console}
	}
	reply, err := ask(ctx, socket, request, files...)
	switch {
	case err != nil:
		return err
	case reply.Error != "":
		return errors.New(reply.Error)
	case reply.ExitCode != 0:
		return Exit(reply.ExitCode)
	}
	return nil
}

func findTerminal(ctx context.Context, c Command) (socket, terminal string, err error) {
	table, err := os.ReadFile("/proc/net/unix")
	if err != nil {
		return "", "", err
	}
	prefix := socketPrefix(os.Geteuid())
	sockets := slices.DeleteFunc(strings.Fields(string(table)), func(word string) bool {
		return !strings.HasPrefix(word, prefix) || c.Run != 0 && word != prefix+strconv.Itoa(c.Run)
	})
	slices.Sort(sockets)
	var found, others []string
	for _, candidate := range slices.Compact(sockets) {
		reply, _ := ask(ctx, candidate, execRequest{Terminal: c.Terminal}) // A run that does not answer has just ended.
		for _, name := range reply.Terminals {
			if matches(name, c.Terminal) {
				socket, terminal, found = candidate, name, append(found, fmt.Sprintf("--run %s %s", strings.TrimPrefix(candidate, prefix), name))
			} else {
				others = append(others, strings.TrimPrefix(name, "default/"))
			}
		}
	}
	switch {
	case len(found) > 1:
		err = fmt.Errorf("several terminals are named %s; give one of: %s", c.Terminal, strings.Join(found, ", "))
	case len(found) == 0 && len(others) > 0:
		err = fmt.Errorf("no local run has a terminal %q; among theirs are %s", c.Terminal, strings.Join(others, ", "))
	case len(found) == 0:
		err = errors.New("no such local run of yours is under way: start one with `hoplab run PATH --local`; on a cluster, use `kubectl exec`")
	}
	return socket, terminal, err
}

func ask(ctx context.Context, socket string, request execRequest, files ...*os.File) (reply execReply, err error) {
	conn, err := net.DialUnix("unixpacket", nil, &net.UnixAddr{Name: socket})
	if err != nil {
		return reply, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	if !isOwn(conn) {
		return reply, errors.New("another user holds the run's socket")
	}
	var rights []byte
	if len(files) > 0 {
		rights = unix.UnixRights(int(files[0].Fd()), int(files[1].Fd()), int(files[2].Fd()))
	}
	text, _ := json.Marshal(request) // It holds only strings.
	if len(text) > maxRequest {
		return reply, fmt.Errorf("the command is past the limit of %d KiB", maxRequest>>10)
	}
	if _, _, err := conn.WriteMsgUnix(text, rights, nil); err != nil {
		return reply, err
	}
	if json.NewDecoder(bufio.NewReaderSize(conn, maxRequest)).Decode(&reply) != nil {
		return reply, errors.New("the run ended before the command did")
	}
	return reply, nil
}

// openConsole gives a command a terminal of its own, so that job control and Ctrl-C work within it.
func openConsole(in, out *os.File) (console *os.File, restore func(), err error) {
	near, far, err := pty.Open()
	if err != nil {
		return nil, nil, err
	}
	before, err := term.MakeRaw(int(in.Fd()))
	if err != nil {
		return nil, nil, errors.Join(err, near.Close(), far.Close())
	}
	// From here on, an error means that one end has closed, and the command's exit will follow.
	_ = pty.InheritSize(in, near)
	resized, shown := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(resized, syscall.SIGWINCH)
	go func() {
		for range resized {
			_ = pty.InheritSize(in, near)
		}
	}()
	go func() { _, _ = io.Copy(near, in) }()
	go func() {
		defer close(shown)
		_, _ = io.Copy(out, near)
	}()
	return far, func() {
		signal.Stop(resized)
		far.Close()
		select {
		case <-shown:
		case <-time.After(200 * time.Millisecond): // Something that the command left running holds it open.
		}
		_ = term.Restore(int(in.Fd()), before)
	}, nil
}
