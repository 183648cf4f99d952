package frames

import (
	"github.com/hoplab/hoplab/protocol/packet"
)

// Pool recycles frames, so that steady traffic allocates nothing. The zero value is ready.
type Pool struct{ free []*Frame }

// Get returns an empty frame.
func (p *Pool) Get() *Frame {
	last := len(p.free) - 1
	if last < 0 {
		return new(Frame)
	}
	f := p.free[last]
	p.free = p.free[:last]
	*f = Frame{Bytes: f.Bytes[:0]}
	return f
}

// Clone returns a copy that the caller owns.
func (p *Pool) Clone(f *Frame) *Frame {
	clone := p.Get()
	bytes := append(clone.Bytes, f.Bytes...)
	*clone = *f
	clone.Bytes = bytes
	return clone
}

// Put takes back a frame from its owner.
func (p *Pool) Put(f *Frame) { p.free = append(p.free, f) }

// OfProgram returns a copy of an Ethernet frame that a terminal's program sends outside any session.
func (p *Pool) OfProgram(from packet.Node, on Interface, frame []byte) *Frame {
	f := p.Get()
	f.Bytes = append(f.Bytes, frame...)
	f.From, f.To, f.Label.Kind = from, packet.MAC(frame).Node(), Other
	f.Interface = on
	return f
}
