// Package sidecarapi is the stream between a sidecar and its medium: terminal.Port one way and terminal.Medium
// the other, as binary messages that are written and read in batches.
//
// The medium owns time, as package lockstep describes. A sidecar's clock moves, and its timers fire, when it is told so.
// It answers each Sync with Done, so the medium knows when nothing more will come of what it sent.
//
// A sidecar's protocols take input from the medium alone. What its programs do goes up to the medium, and comes back
// at its place in time. The medium can thus run a copy of those protocols, and know when the sidecar will transmit.
package sidecarapi

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Never is the time of a timer that is not set.
const Never = time.Duration(math.MaxInt64)

// A message is a byte of kind, three of length, and a body. Numbers are big-endian.
const (
	headerLen = 4
	// MaxUp bounds the body of a message from a sidecar, and so what the medium holds of one.
	MaxUp   = 16 << 10
	maxDown = 4 << 20
)

type kind uint8

const (
	kindHello kind = iota + 1
	kindWelcome
	kindFrame
	kindState
	kindProgram
	kindProgramMember
	kindCheck
	// From the medium only.
	kindReset
	kindTurn
	kindFire
	kindLook
	kindSync
	kindWired
	kindStart
	kindStop
	kindMember
	kindOriginate
	kindSendFailed
	kindNames
	kindReadings
	kindPower
	// From a sidecar only.
	kindDone
	kindTime
	kindHandedUp
	kindCheckLog
	kindReport
	kindOverrun
	kindRefused
)

// ErrProtocol is wrapped by every error that a peer's bytes cause. The stream cannot go on after one.
var ErrProtocol = errors.New("the peer broke the link's protocol")

// Batch collects messages until they are written. The zero value is empty.
type Batch struct {
	Bytes []byte
}

func (b *Batch) begin(k kind, bodyLen int) { b.uint32(uint32(k)<<24 | uint32(bodyLen)) }
func (b *Batch) uint8(v uint8)             { b.Bytes = append(b.Bytes, v) }
func (b *Batch) uint16(v uint16)           { b.Bytes = binary.BigEndian.AppendUint16(b.Bytes, v) }
func (b *Batch) uint32(v uint32)           { b.Bytes = binary.BigEndian.AppendUint32(b.Bytes, v) }

func (b *Batch) float64(v float64) {
	b.Bytes = binary.BigEndian.AppendUint64(b.Bytes, math.Float64bits(v))
}

func (b *Batch) time(k kind, t time.Duration) {
	b.begin(k, 8)
	b.Bytes = binary.BigEndian.AppendUint64(b.Bytes, uint64(t))
}

const labelLen, momentLen = 5, 16

func (b *Batch) moment(m lockstep.Moment) {
	b.Bytes = binary.BigEndian.AppendUint64(b.Bytes, uint64(m.At))
	b.Bytes = binary.BigEndian.AppendUint64(b.Bytes, uint64(m.Rank))
}

func (b *Batch) label(l frames.Label) {
	b.uint8(uint8(l.Kind))
	b.uint16(uint16(l.Data.Source))
	b.uint16(l.Data.Seq)
}

func frameLen(f *frames.Frame) int { return 23 + labelLen + len(f.Bytes) }

func (b *Batch) frame(f *frames.Frame) {
	b.uint32(uint32(f.Session))
	b.uint16(uint16(f.From))
	b.uint16(uint16(f.To))
	b.uint8(uint8(f.Via))
	b.uint8(uint8(f.Channel))
	b.uint8(uint8(f.Interface))
	b.label(f.Label)
	b.uint32(math.Float32bits(f.RateMbps))
	b.uint32(math.Float32bits(f.BelowFullPowerDB))
	b.uint32(math.Float32bits(f.Signal))
	b.Bytes = append(b.Bytes, f.Bytes...)
}

func (b *Batch) program(on frames.Interface, frame []byte) {
	b.begin(kindProgram, 1+len(frame))
	b.uint8(uint8(on))
	b.Bytes = append(b.Bytes, frame...)
}

func (b *Batch) programMember(group netip.Addr, member bool) {
	address := group.AsSlice()
	b.begin(kindProgramMember, 1+len(address))
	if b.uint8(0); member {
		b.Bytes[len(b.Bytes)-1] = 1
	}
	b.Bytes = append(b.Bytes, address...)
}

func (r *body) programMember() (group netip.Addr, member, ok bool) {
	member = r.uint8() != 0
	group, ok = netip.AddrFromSlice(r.rest())
	return group, member, ok && group.IsMulticast()
}

// CheckID names one command of one run.
type CheckID struct {
	Session frames.SessionID
	Index   int
}

// appendJSON is for types with no value that JSON cannot hold, or whose values came from JSON.
func appendJSON[T any](b *Batch, k kind, value T) {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	b.begin(k, len(text))
	b.Bytes = append(b.Bytes, text...)
}

// body reads a message's fields. Reading past the end gives zeros, and is found by whole.
type body struct {
	// message is all of it, with its header, and bytes what has yet to be read.
	message, bytes []byte
	short          bool
}

var zeros [8]byte

func (r *body) take(n int) []byte {
	if len(r.bytes) < n {
		r.short = true
		return zeros[:]
	}
	field := r.bytes
	r.bytes = r.bytes[n:]
	return field
}

func (r *body) uint8() uint8              { return r.take(1)[0] }
func (r *body) uint16() uint16            { return binary.BigEndian.Uint16(r.take(2)) }
func (r *body) uint32() uint32            { return binary.BigEndian.Uint32(r.take(4)) }
func (r *body) node() packet.Node         { return packet.Node(r.uint16()) }
func (r *body) session() frames.SessionID { return frames.SessionID(r.uint32()) }

func (r *body) float64() float64 { return math.Float64frombits(binary.BigEndian.Uint64(r.take(8))) }

func (r *body) time() time.Duration {
	t := time.Duration(binary.BigEndian.Uint64(r.take(8)))
	r.short = r.short || t < 0
	return t
}

func (r *body) moment() lockstep.Moment {
	return lockstep.Moment{At: r.time(), Rank: lockstep.Rank(binary.BigEndian.Uint64(r.take(8)))}
}

func (r *body) label() frames.Label {
	return frames.Label{Kind: frames.Kind(r.uint8()), Data: packet.DataID{Source: r.node(), Seq: r.uint16()}}
}

func (r *body) rest() []byte {
	rest := r.bytes[:len(r.bytes):len(r.bytes)]
	r.bytes = nil
	return rest
}

// frame lends f the message's bytes, and reports whether its fields are in range.
func (r *body) frame(f *frames.Frame) bool {
	*f = frames.Frame{Session: r.session(), From: r.node(), To: r.node(), Via: packet.Via(r.uint8())}
	f.Channel = packet.Channel(r.uint8())
	f.Interface = frames.Interface(r.uint8())
	f.Label = r.label()
	f.RateMbps = math.Float32frombits(r.uint32())
	f.BelowFullPowerDB = math.Float32frombits(r.uint32())
	f.Signal = math.Float32frombits(r.uint32())
	f.Bytes = r.rest()
	return r.whole() && f.Via <= packet.Wire && f.Label.Kind <= frames.Other
}

// whole reports whether the fields that were read were exactly the message.
func (r *body) whole() bool { return !r.short && len(r.bytes) == 0 }

// split passes each whole message at the start of stream to handle, and returns what is left.
func split(stream []byte, limit int, handle func(kind, body) bool) (rest []byte, err error) {
	for len(stream) >= headerLen {
		k, size := header(stream)
		if size > limit {
			return nil, fmt.Errorf("%w: a message of %d bytes is over the limit of %d", ErrProtocol, size, limit)
		}
		if len(stream) < headerLen+size {
			break
		}
		message := stream[:headerLen+size]
		if !handle(k, body{message: message, bytes: message[headerLen:]}) {
			return nil, fmt.Errorf("%w: a message of kind %d and %d bytes is malformed or out of turn", ErrProtocol, k, size)
		}
		stream = stream[headerLen+size:]
	}
	return stream, nil
}

func header(stream []byte) (k kind, bodyLen int) {
	word := binary.BigEndian.Uint32(stream)
	return kind(word >> 24), int(word & 0xffffff)
}
