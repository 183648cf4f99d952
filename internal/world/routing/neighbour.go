package routing

import (
	"bytes"
	"encoding/binary"
	"net/netip"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// arpRequest is the EtherType and the fixed fields of an ARP request for an IPv4 address (RFC 826).
var arpRequest = []byte{0x08, 0x06, 0, 1, 0x08, 0, 6, 4, 0, 1}

// Neighbour discovery's messages (RFC 4861).
const (
	routerSolicitation     = 133
	neighbourSolicitation  = 135
	neighbourAdvertisement = 136
	redirect               = 137
)

// AnswerFor is the reply to a program's ARP request or neighbour solicitation for another terminal, and nil for any other frame.
// A terminal that is several hops away could not answer for itself.
func AnswerFor(self packet.Node, frame []byte) []byte {
	const arpLen = 42
	if len(frame) >= arpLen && bytes.HasPrefix(frame[12:], arpRequest) {
		asker, target := frame[22:32], netip.AddrFrom4([4]byte(frame[38:]))
		n := packet.NodeOf(target)
		if n == self || !unicast.IsTerminal(n) {
			return nil
		}
		mac := n.MAC()
		return bytes.Join([][]byte{frame[6:12], mac[:], arpRequest[:len(arpRequest)-1], {2}, mac[:], target.AsSlice(), asker}, nil)
	}
	p, ok := frames.IPOfFrame(frame)
	if !ok || !IsNeighbourDiscovery(p) || len(p.Payload()) < 24 || p.Payload()[0] != neighbourSolicitation || p.Src().IsUnspecified() {
		return nil
	}
	target := netip.AddrFrom16([16]byte(p.Payload()[8:]))
	n := packet.NodeOf(target)
	if n == self || !unicast.IsTerminal(n) || !packet.Subnet6.Contains(target) {
		return nil
	}
	const solicitedAndOverride, targetAddressOption = 0x60, 2
	mac := n.MAC()
	body := bytes.Join([][]byte{{neighbourAdvertisement, 0, 0, 0, solicitedAndOverride, 0, 0, 0}, target.AsSlice(), {targetAddressOption, 1}, mac[:]}, nil)
	reply := packet.BuildIP(nil, packet.Header{Src: target, Dst: p.Src(), TTL: 255}, packet.ProtoICMPv6, body)
	binary.BigEndian.PutUint16(reply.Payload()[2:], reply.PayloadChecksum())
	return frames.AppendEthernet(nil, n, self, reply)
}

// IsNeighbourDiscovery reports whether a packet is one of IPv6's counterparts to ARP.
func IsNeighbourDiscovery(p packet.IP) bool {
	body := p.Payload()
	return p.Protocol() == packet.ProtoICMPv6 && len(body) > 0 && body[0] >= routerSolicitation && body[0] <= redirect
}
