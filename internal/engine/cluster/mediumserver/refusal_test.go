//go:build linux

package mediumserver

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
)

// downRadio is a radio0 that refuses every frame.
type downRadio struct{ up *sidecarapi.Up }

func (downRadio) Receive(frames.Interface, []byte) {}

func (d downRadio) Deliver(_ frames.Interface, _ []byte, receipt terminal.Receipt) {
	d.up.Refused(receipt)
}

func TestADeliveryThatIsRefusedAtTheVeryEndDoesNotCount(t *testing.T) {
	for name, noTwins := range map[string]bool{"with twins": false, "without": true} {
		t.Run(name, func(t *testing.T) {
			s := newScript(t, chain(radio.Ideal, 2))
			// The medium would wait for a member that relays in any case.
			s.theirs = withQuirk(t, sending(func(out *protocol.Out) { out.Delay = time.Hour }))
			s.loop.protocols = s.theirs
			member := s.attachAll()[2]
			member.programs = downRadio{&member.up}
			run := stream("a", 2, time.Second)
			run.Session.Protocol = "Quirky"
			run.Session.Sources[0].PacketsPerSecond = 100
			run.NoTwins = noTwins
			s.apply(run)

			s.pass(980 * time.Millisecond)
			member.stalled = true
			s.pass(40 * time.Millisecond)
			member.stalled = false
			if got := s.finish("a").Results; got.Delivered != 0 || got.Expected == 0 {
				t.Errorf("%d of %d were delivered", got.Delivered, got.Expected)
			}
		})
	}
}
