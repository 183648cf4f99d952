//go:build linux

package local

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"time"
)

// greetingTimeout passes over a run that has been stopped, as by Ctrl-Z.
const greetingTimeout = 10 * time.Second

var errEnded = errors.New("the run has ended")

// steerPrefix begins the names of the abstract sockets of a user's labs. A terminal has its own network namespace, and so cannot reach them.
func steerPrefix(uid int) string { return fmt.Sprintf("@hoplab-steer/%d/", uid) }

// Steerables lists the labs of this user's local runs.
func Steerables() (labs []Steerable, err error) {
	table, err := os.ReadFile("/proc/net/unix")
	if err != nil {
		return nil, err
	}
	prefix := steerPrefix(os.Geteuid())
	sockets := slices.DeleteFunc(strings.Fields(string(table)), func(word string) bool { return !strings.HasPrefix(word, prefix) })
	slices.Sort(sockets)
	for _, socket := range slices.Compact(sockets) {
		conn, lab, err := dialLab(socket)
		if err == nil { // Otherwise it has just ended.
			conn.Close()
			labs = append(labs, lab)
		}
	}
	return labs, nil
}

func dialLab(socket string) (*net.UnixConn, Steerable, error) {
	lab := Steerable{socket: socket}
	conn, err := net.DialUnix("unix", nil, &net.UnixAddr{Name: socket})
	if err != nil {
		return nil, lab, errEnded
	}
	if !isOwn(conn) {
		conn.Close()
		return nil, lab, errors.New("another user holds the run's socket")
	}
	_ = conn.SetReadDeadline(time.Now().Add(greetingTimeout)) // It fails only once closed, as the read then does.
	// Nothing follows the greeting until an order has been sent.
	greeting, err := bufio.NewReader(conn).ReadBytes('\n')
	if errors.Join(err, json.Unmarshal(greeting, &lab), conn.SetReadDeadline(time.Time{})) != nil {
		conn.Close()
		return nil, lab, errEnded
	}
	return conn, lab, nil
}

// Steer joins the lab's steer.Serve to a reader and a writer, until the lab has nothing more to say.
func (s Steerable) Steer(ctx context.Context, orders io.Reader, replies io.Writer) error {
	conn, _, err := dialLab(s.socket)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	// The replies show whether the lab took every order.
	go func() {
		_, _ = io.Copy(conn, orders)
		_ = conn.CloseWrite()
	}()
	_, _ = io.Copy(replies, conn)
	return ctx.Err()
}
