//go:build linux

package sidecar

import (
	"context"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/hosts"
)

// relayGPS passes each connection to the terminal's GPS on to the medium, with the sidecar's token, until ctx ends.
func relayGPS(ctx context.Context, config Config) error {
	places := make(chan struct{}, hosts.MostGPSConnections)
	for _, port := range []int{hosts.SelfPort, hosts.NMEAPort} {
		listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
		if err != nil {
			return fmt.Errorf("serving the terminal's GPS: %w", err)
		}
		context.AfterFunc(ctx, func() { listener.Close() })
		hello := config.Hello
		hello.GPSPort = port
		go func() {
			for {
				program, err := listener.AcceptTCP()
				if err != nil {
					return
				}
				places <- struct{}{}
				go func() {
					relay(program, config.Medium, hello)
					<-places
				}()
			}
		}()
	}
	return nil
}

// relay shows any failure to the program as the end of its connection.
func relay(program *net.TCPConn, address string, hello sidecarapi.Hello) {
	defer program.Close()
	dialled, err := net.DialTimeout("tcp", address, greetTimeout)
	if err != nil {
		return
	}
	medium := dialled.(*net.TCPConn)
	defer medium.Close()
	_ = medium.SetDeadline(time.Now().Add(greetTimeout))
	if sidecarapi.Greet(medium, hello) != nil {
		return
	}
	_ = medium.SetDeadline(time.Time{})
	go func() {
		_, _ = io.Copy(medium, program)
		_ = medium.CloseWrite()
	}()
	_, _ = io.Copy(program, medium)
}
