//go:build linux

package mediumpod

import (
	"io"
	"net"
	"os"

	"github.com/hoplab/hoplab/internal/world/steer"
)

// steerSocket is abstract, so only a process in the pod reaches it, and no forwarded port does. To steer is thus to execute a command there.
var steerSocket = &net.UnixAddr{Name: "@hoplab-steer"}

// serveSteering returns once the listener is closed.
func serveSteering(listener net.Listener, lab steer.Lab) {
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		go func() {
			defer conn.Close()
			steer.Serve(conn, conn, lab)
		}()
	}
}

// relaySteering joins the standard input and output to the medium of this pod.
func relaySteering() error {
	conn, err := net.DialUnix("unix", nil, steerSocket)
	if err != nil {
		return err
	}
	defer conn.Close()
	go func() {
		_, _ = io.Copy(conn, os.Stdin) // The replies show whether the medium took every order.
		_ = conn.CloseWrite()
	}()
	_, err = io.Copy(os.Stdout, conn)
	return err
}
