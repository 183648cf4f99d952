//go:build linux

package main

import (
	"context"
	"errors"
	"net"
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

// measure has the first host send as fast as it can, and counts what the others' sockets read each second.
func measure(ctx context.Context, hosts []host, group string, o options) (rate float64, err error) {
	address := &net.UDPAddr{IP: net.ParseIP(group), Port: 5001}
	var delivered atomic.Int64
	var sender *net.UDPConn
	for i, h := range hosts {
		var conn *net.UDPConn
		if err := h.do(func() (err error) {
			if i == 0 {
				conn, err = net.DialUDP("udp4", nil, address)
			} else {
				conn, err = listen(address)
			}
			return err
		}); err != nil {
			return 0, err
		}
		defer conn.Close()
		if i == 0 {
			sender = conn
			time.AfterFunc(settle, func() { send(ipv4.NewPacketConn(conn), o.payload) })
		} else {
			go receive(ipv4.NewPacketConn(conn), o.payload, &delivered)
		}
	}
	time.Sleep(2 * settle)
	start, before := time.Now(), delivered.Load()
	select {
	case <-time.After(o.round):
	case <-ctx.Done():
		return 0, ctx.Err()
	}
	if rate = float64(delivered.Load()-before) / time.Since(start).Seconds(); rate == 0 {
		return 0, errors.New("nothing arrived")
	}
	sender.Close()
	time.Sleep(settle)
	return rate, nil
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
