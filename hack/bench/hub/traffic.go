//go:build linux

package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"sync/atomic"
	"time"

	"golang.org/x/net/ipv4"
	"golang.org/x/sys/unix"
)

const (
	batch = 64
	// settle is time for joins to be heard, for queues to fill before the count, and for them to drain after it.
	settle = 300 * time.Millisecond
)

func messages(size int) []ipv4.Message {
	all := make([]ipv4.Message, batch)
	for i := range all {
		all[i].Buffers = [][]byte{make([]byte, size)}
	}
	return all
}

// launcher starts a program on one host.
type launcher func(*exec.Cmd) error

// measure has a program on the first host send as fast as it can, and counts what one on each of the others reads each second.
func measure(ctx context.Context, hosts []launcher, group string, o options) (rate float64, err error) {
	self, err := os.Executable()
	if err != nil {
		return 0, err
	}
	from := time.Now().Add(time.Second + settle)
	programs, counts := make([]*exec.Cmd, len(hosts)), make([]bytes.Buffer, len(hosts))
	for i, start := range hosts {
		programs[i] = exec.CommandContext(ctx, self, "-group", group, fmt.Sprint("-sends=", i == 0), fmt.Sprint("-from=", from.UnixNano()),
			fmt.Sprint("-round=", o.round), fmt.Sprint("-bytes=", o.payload))
		programs[i].Stdout, programs[i].Stderr = &counts[i], os.Stderr
		if err := start(programs[i]); err != nil {
			return 0, err
		}
	}
	for i, program := range programs {
		var own float64
		if err := program.Wait(); err != nil {
			return 0, err
		}
		if _, err := fmt.Fscan(&counts[i], &own); err != nil {
			return 0, err
		}
		rate += own
	}
	if time.Sleep(settle); rate == 0 {
		return 0, errors.New("nothing arrived")
	}
	return rate, nil
}

// playProgram is one of measure's programs. It prints the frames that it read each second.
func playProgram(_ context.Context, o options) error {
	address, from := &net.UDPAddr{IP: net.ParseIP(o.group), Port: 5001}, time.Unix(0, o.from)
	var delivered atomic.Int64
	if o.sends {
		conn, err := net.DialUDP("udp4", nil, address)
		if err != nil {
			return err
		}
		time.AfterFunc(time.Until(from)-settle, func() { send(ipv4.NewPacketConn(conn), o.payload) })
	} else {
		conn, err := listen(address)
		if err != nil {
			return err
		}
		go receive(ipv4.NewPacketConn(conn), o.payload, &delivered)
	}
	time.Sleep(time.Until(from))
	start, before := time.Now(), delivered.Load()
	time.Sleep(o.round)
	fmt.Println(float64(delivered.Load()-before) / time.Since(start).Seconds())
	return nil
}

// listen has a deep buffer, so that what a hub has delivered is not lost while this program waits for a core.
func listen(group *net.UDPAddr) (*net.UDPConn, error) {
	conn, err := net.ListenMulticastUDP("udp4", nil, group)
	if err != nil {
		return nil, err
	}
	raw, err := conn.SyscallConn()
	if err != nil {
		return nil, err
	}
	closed := raw.Control(func(fd uintptr) { err = unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, 2<<20) })
	return conn, errors.Join(closed, err)
}

func send(conn *ipv4.PacketConn, size int) {
	for out := messages(size); ; {
		if _, err := conn.WriteBatch(out, 0); errors.Is(err, net.ErrClosed) {
			return
		}
	}
}

func receive(conn *ipv4.PacketConn, size int, delivered *atomic.Int64) {
	for in := messages(size); ; {
		n, err := conn.ReadBatch(in, 0)
		if err != nil {
			return
		}
		delivered.Add(int64(n))
	}
}
