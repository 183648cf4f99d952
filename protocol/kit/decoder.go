package kit

import (
	"bytes"

	"github.com/hoplab/hoplab/internal/world/commons"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Decodable is a pointer to a message of type M.
type Decodable[M any] interface {
	*M
	// Decode replaces the message with that in a packet, and may reuse its memory. It must depend on the packet's bytes alone.
	Decode(p packet.IP) error
}

// Decoder decodes a frame once for all the terminals that hear it. That pays for a message as long as a list of neighbours.
type Decoder[M any, P Decodable[M]] struct {
	packet  packet.IP
	err     error
	message M
}

// NewDecoder returns the decoder for messages of type M. Other terminals may have the same one.
func NewDecoder[M any, P Decodable[M]](env protocol.Env) *Decoder[M, P] {
	if holder, ok := env.(commons.Holder); ok {
		return commons.Of[Decoder[M, P]](holder.Commons())
	}
	return new(Decoder[M, P])
}

// Decode gives the message in a packet. It must not be changed, and is valid until the next Decode or the protocol's return.
func (d *Decoder[M, P]) Decode(p packet.IP) (*M, error) {
	if d.packet == nil || !bytes.Equal(p, d.packet) {
		d.packet = append(d.packet[:0], p...)
		d.err = P(&d.message).Decode(d.packet)
	}
	return &d.message, d.err
}
