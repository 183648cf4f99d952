//go:build linux

package local

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// maxRequest bounds one message of `hoplab exec`.
const maxRequest = 128 << 10

// execRequest comes with the command's standard input, output and error. Without them it only asks for the terminals' names.
type execRequest struct {
	// Terminal is NAMESPACE/NAME.
	Terminal string
	Args     []string
	// Console is the value of TERM, if the standard input is a pseudo-terminal.
	Console string
}

type execReply struct {
	// Terminals are those that match the request's, or else some of the others.
	Terminals []string
	Error     string
	ExitCode  int
}

// socketPrefix begins the names of a user's runs. They are abstract sockets, which leave no file behind.
func socketPrefix(uid int) string { return fmt.Sprintf("@hoplab/%d/", uid) }

// execServer runs commands in terminals, for the user who started the run and nobody else.
type execServer struct {
	listener *net.UnixListener
	hosts    map[string]*host
	// hangUp ends the connections, and serving waits for their goroutines.
	hangUp  context.CancelFunc
	serving sync.WaitGroup
}

func serveExec(p parent, labs []*lab) (*execServer, error) {
	listener, err := net.ListenUnix("unixpacket", &net.UnixAddr{Name: fmt.Sprint(socketPrefix(p.uid), p.pid)})
	if err != nil {
		return nil, fmt.Errorf("listening for `hoplab exec`: %w", err)
	}
	open, hangUp := context.WithCancel(context.Background())
	s := &execServer{listener: listener, hosts: map[string]*host{}, hangUp: hangUp}
	for _, l := range labs {
		for _, h := range l.hosts {
			s.hosts[l.Topology.Namespace+"/"+h.name] = h
		}
	}
	s.serving.Go(func() {
		for {
			conn, err := listener.AcceptUnix()
			if err != nil {
				return
			}
			s.serving.Go(func() {
				defer context.AfterFunc(open, func() { conn.Close() })()
				s.serve(conn)
			})
		}
	})
	return s, nil
}

// close returns once no command can start.
func (s *execServer) close() {
	s.listener.Close()
	s.hangUp()
	s.serving.Wait()
}

// isOwn reports whether this user's process is at the other end.
func isOwn(conn *net.UnixConn) (own bool) {
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { // On any error, it is not.
			peer, err := unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED)
			own = err == nil && int(peer.Uid) == os.Geteuid()
		})
	}
	return own
}

func (s *execServer) serve(conn *net.UnixConn) {
	defer conn.Close()
	if !isOwn(conn) {
		return
	}
	request, files, err := readRequest(conn)
	var reply execReply
	var process checks.Process
	if err == nil && len(files) == 0 {
		reply.Terminals = s.find(request.Terminal)
	} else if err == nil {
		process, err = s.start(request, files)
	}
	for _, file := range files {
		file.Close()
	}
	if err != nil {
		reply.Error = err.Error()
	} else if process.Exited != nil {
		gone := make(chan struct{})
		go func() {
			defer close(gone)
			_, _ = conn.Read(make([]byte, 1)) // The client sends nothing more.
		}()
		select {
		case reply.ExitCode = <-process.Exited:
		case <-gone:
			process.Signal(syscall.SIGKILL)
		}
	}
	_ = json.NewEncoder(conn).Encode(reply) // If the client has gone, there is nobody to tell.
}

func readRequest(conn *net.UnixConn) (request execRequest, files []*os.File, err error) {
	text, control := make([]byte, maxRequest), make([]byte, unix.CmsgSpace(3*4))
	n, controlLen, _, _, err := conn.ReadMsgUnix(text, control)
	if err != nil {
		return request, nil, err
	}
	messages, err := unix.ParseSocketControlMessage(control[:controlLen])
	for i := range messages {
		fds, _ := unix.ParseUnixRights(&messages[i]) // Any other kind of message has none.
		for _, fd := range fds {
			files = append(files, os.NewFile(uintptr(fd), "exec"))
		}
	}
	return request, files, errors.Join(err, json.Unmarshal(text[:n], &request))
}

func matches(full, wanted string) bool { return full == wanted || strings.HasSuffix(full, "/"+wanted) }

func (s *execServer) find(wanted string) []string {
	const most = 10
	names := slices.SortedFunc(maps.Keys(s.hosts), resolve.CompareNames)
	if found := slices.DeleteFunc(slices.Clone(names), func(full string) bool { return !matches(full, wanted) }); len(found) > 0 {
		names = found
	}
	return names[:min(len(names), most)]
}

func (s *execServer) start(request execRequest, files []*os.File) (checks.Process, error) {
	h := s.hosts[request.Terminal]
	if h == nil || len(files) != 3 || len(request.Args) == 0 {
		return checks.Process{}, errors.New("the request is malformed")
	}
	var first string
	if i := slices.IndexFunc(h.containers, func(c container) bool { return !c.blocks }); i >= 0 {
		first = h.containers[i].name
	}
	p := h.programIn(first, request.Args)
	p.visitor = true
	if request.Console != "" {
		p.setenv("TERM", request.Console)
	}
	return h.start(p, [3]*os.File(files), request.Console != "")
}
