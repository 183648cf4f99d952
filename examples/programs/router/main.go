//go:build linux

// Command router is a multicast router in user space, for a session with protocol External. It is gossip:
// it passes each new packet for the group on with a fixed probability.
package main

import (
	"encoding/binary"
	"flag"
	"fmt"
	"hash/fnv"
	"log"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/protocol/packet"
)

func main() {
	var group netip.Addr
	flag.TextVar(&group, "group", netip.MustParseAddr("239.1.1.1"), "the multicast `address`")
	probability := flag.Float64("probability", 1, "the chance of passing a packet on")
	jitter := flag.Duration("jitter", 10*time.Millisecond, "the longest wait before that")
	flag.Parse()
	log.Fatal(route(group, *probability, *jitter))
}

func route(group netip.Addr, probability float64, jitter time.Duration) error {
	radio, err := net.InterfaceByName("radio0")
	if err != nil {
		return err
	}
	etherType := uint16(unix.ETH_P_IP)
	if group.Is6() {
		etherType = unix.ETH_P_IPV6
	}
	everyone := &unix.SockaddrLinklayer{
		Ifindex: radio.Index, Protocol: binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, etherType)),
		Halen: 6, Addr: [8]byte{0xff, 0xff, 0xff, 0xff, 0xff, 0xff},
	}
	socket, err := unix.Socket(unix.AF_PACKET, unix.SOCK_DGRAM, 0)
	if err == nil {
		err = unix.Bind(socket, everyone)
	}
	if err != nil {
		return fmt.Errorf("opening a packet socket: %w", err)
	}

	name, _ := os.Hostname()
	random, self := rand.New(rand.NewPCG(hash([]byte(name)), 0)), packet.MAC(radio.HardwareAddr).Node()
	seen, older := map[uint64]bool{}, map[uint64]bool{}
	for buffer := make([]byte, radio.MTU); ; {
		n, err := unix.Read(socket, buffer)
		if err != nil {
			return err
		}
		p, err := packet.ParseIP(buffer[:n])
		if err != nil || p.Dst() != group || p.SrcNode() == self || p.TTL() <= 1 {
			continue
		}
		id := hash(p.Src().AsSlice(), p.Payload())
		if seen[id] || older[id] {
			continue
		}
		if seen[id] = true; len(seen) > 10_000 {
			seen, older = map[uint64]bool{}, seen
		}
		if random.Float64() >= probability {
			continue
		}
		out, to := slices.Clone(p), *everyone
		out.SetTTL(out.TTL() - 1)
		time.AfterFunc(time.Duration(random.Float64()*float64(jitter)), func() {
			if err := unix.Sendto(socket, out, 0, &to); err != nil {
				log.Print(err)
			}
		})
	}
}

func hash(parts ...[]byte) uint64 {
	sum := fnv.New64a()
	for _, part := range parts {
		sum.Write(part)
	}
	return sum.Sum64()
}
