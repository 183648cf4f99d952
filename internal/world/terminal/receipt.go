package terminal

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Receipt names a delivery that a terminal has reported, so that the medium can take it back.
type Receipt struct {
	Session frames.SessionID
	Data    packet.DataID
	Bytes   uint16
	// At is the time on the topology's clock.
	At time.Duration
}

// RealPrograms are Programs behind a real radio0, which refuses frames while it is down. That shows only once
// the frame is written, so the engine then gives the receipt to the medium.
type RealPrograms interface {
	Programs
	// Deliver is Receive for a frame that has been counted.
	Deliver(on frames.Interface, frame []byte, receipt Receipt)
}

// deliver counts a packet that has reached a member, and hands it to the programs.
func (s *session) deliver(id packet.DataID, p packet.IP, on frames.Interface, from, to packet.Node) {
	s.reportData(Delivered, id, p)
	t := s.terminal
	programs, canRefuse := t.config.Programs.(RealPrograms)
	if !canRefuse {
		t.handUpData(p, on, from, to)
		return
	}
	t.unstamped = packet.Unstamp(t.unstamped, p)
	t.frame = frames.AppendEthernet(t.frame[:0], from, to, t.unstamped)
	programs.Deliver(on, t.frame, Receipt{Session: s.id, Data: id, Bytes: uint16(len(p)), At: t.config.Queue.Now()})
}
