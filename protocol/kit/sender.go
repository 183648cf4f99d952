package kit

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Sender wraps a protocol's messages in UDP and IP of the session's family, reusing its buffers.
type Sender struct {
	env     protocol.Env
	port    uint16
	message packet.Writer
	packet  packet.IP
}

// NewSender returns a Sender that uses a UDP port. hoplab's own protocols have 6460 to 6479.
func NewSender(env protocol.Env, port uint16) *Sender {
	return &Sender{env: env, port: port, message: packet.Writer{Family: env.Session().Family()}}
}

// Start begins a new message.
func (s *Sender) Start() *packet.Writer {
	s.message.Bytes = s.message.Bytes[:0]
	return &s.message
}

// Packet is the message begun by Start, addressed from this terminal. It is valid until the next call.
func (s *Sender) Packet(to packet.Node, ttl uint8) packet.IP {
	family := s.message.Family
	header := packet.Header{Src: family.Addr(s.env.Self()), Dst: family.Addr(to), TTL: ttl}
	s.packet = packet.BuildUDP(s.packet, header, s.port, s.message.Bytes)
	return s.packet
}

// Send puts the message begun by Start on the air as control traffic, for a neighbour or Broadcast.
func (s *Sender) Send(to packet.Node, ttl uint8, delay time.Duration) {
	s.env.Send(protocol.Out{Packet: s.Packet(to, ttl), To: to, Delay: delay})
}
