package prefixmesh

import "github.com/hoplab/hoplab/protocol/packet"

const maxBacklog = 64

// backlog holds copies of packets until there is a way to send them, reusing its buffers.
type backlog struct {
	ring        []packet.IP
	first, held int
}

func (b *backlog) full() bool { return b.held == maxBacklog }

// push needs room.
func (b *backlog) push(p packet.IP) {
	if b.ring == nil {
		b.ring = make([]packet.IP, maxBacklog)
	}
	slot := &b.ring[(b.first+b.held)%maxBacklog]
	*slot = append((*slot)[:0], p...)
	b.held++
}

// pop needs a packet. It is valid until the next push.
func (b *backlog) pop() packet.IP {
	p := b.ring[b.first]
	b.first, b.held = (b.first+1)%maxBacklog, b.held-1
	return p
}
