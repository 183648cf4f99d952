//go:build linux

package mediumserver

import (
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
)

func TestAWipedPayloadIsNoDeliveryWhoeverReportsIt(t *testing.T) {
	wipe := delivering(func(p packet.IP) packet.IP {
		clear(p.Payload()[8:])
		return p
	})
	for _, noTwins := range []bool{false, true} {
		s, run := quirkyLab(t, wipe, wipe)
		run.NoTwins = noTwins
		s.attachAll()
		s.apply(run)
		got := s.finish(run.ID).Results
		if got.Expected == 0 || got.Delivered != 0 || got.Drops["altered"] != got.Expected {
			t.Errorf("with no twins %v: delivered %d of %d, and dropped %v", noTwins, got.Delivered, got.Expected, got.Drops)
		}
	}
}
