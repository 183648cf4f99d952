package radio_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	all = packet.Broadcast
	us  = time.Microsecond
	// With its 36 bytes of 802.11 framing, a payload of this size takes 192 + 808 µs at 2 Mbit/s.
	millisecondFrame = 166
)

// script runs stations 1, 2, … along a line, and keeps a transcript with times in microseconds.
type script struct {
	*rig
	t          *testing.T
	transcript strings.Builder
	frames     int
}

func newScript(t *testing.T, cfg radio.Config, places ...float64) *script {
	s := &script{rig: newRig(cfg, 1), t: t}
	for i, x := range places {
		s.Add(packet.Node(i+1), fmt.Sprint(i+1), fixedAt(x, 0))
	}
	note := func(at packet.Node, f *frames.Frame, what string) {
		fmt.Fprintf(&s.transcript, "%d: %d %s %c\n", s.clock.Now()/us, at, what, 'a'+rune(f.Session))
	}
	s.transmitting = func(f *frames.Frame, attempt int) {
		note(f.From, f, map[bool]string{true: "sends", false: "resends"}[attempt == 1])
	}
	s.received = func(at packet.Node, f *frames.Frame) { note(at, f, "gets") }
	s.lost = func(at packet.Node, f *frames.Frame, why drop.Reason) { note(at, f, why.String()) }
	s.failed = func(f *frames.Frame) { note(f.From, f, "gives up") }
	return s
}

// at offers the next frame. Frames are named a, b, …
func (s *script) at(when time.Duration, from, to packet.Node, payload int) {
	s.clock.RunUntil(when)
	s.send(from, to, payload, s.frames)
	s.frames++
}

// expect compares the transcript with lines in which * stands for a time that a backoff decides.
func (s *script) expect(lines ...string) {
	s.t.Helper()
	s.clock.RunUntil(time.Minute)
	want := strings.Join(lines, "\n") + "\n"
	if !regexp.MustCompile("^" + strings.ReplaceAll(want, "*", `\d+`) + "$").MatchString(s.transcript.String()) {
		s.t.Errorf("got:\n%swant:\n%s", &s.transcript, want)
	}
}

func TestAnIdleMediumCostsADIFSAndTheAirtime(t *testing.T) {
	for _, c := range []struct {
		cfg     radio.Config
		arrives string
	}{
		{radio.Config{RateMbps: 1}, "12530"},                        // 50 + 192 + 1536 × 8
		{radio.Config{RateMbps: 11}, "1360"},                        // 50 + 192 + 1118
		{radio.Config{Standard: radio.Dot11g}, "2128"},              // 50 + 20 + 513 symbols + 6
		{radio.Config{Standard: radio.Dot11g, RateMbps: 54}, "304"}, // 50 + 20 + 57 symbols + 6
	} {
		s := newScript(t, c.cfg, 0, 250, 250.01)
		s.at(0, 1, all, 1500)
		s.expect("50: 1 sends a", c.arrives+": 2 gets a")
	}
}

func TestCarrierSenseDefers(t *testing.T) {
	s := newScript(t, radio.Config{}, 0, 100)
	s.at(0, 1, all, millisecondFrame)
	s.at(4*us, 2, all, millisecondFrame)
	s.expect("50: 1 sends a", "1050: 2 gets a", "1100: 2 sends b", "2100: 1 gets b")
}

func TestASignalTooNewToSenseCollides(t *testing.T) {
	s := newScript(t, radio.Config{}, 0, 100, 50)
	s.at(0, 1, all, millisecondFrame)
	s.at(3*us, 2, all, millisecondFrame)
	s.at(10*us, 3, all, millisecondFrame)
	s.expect("50: 1 sends a", "53: 2 sends b",
		"1050: 2 halfDuplex a", "1050: 3 collision a", "1053: 1 halfDuplex b", "1053: 3 collision b",
		"1417: 3 sends c", // an EIFS of 364 µs later
		"2417: 1 gets c", "2417: 2 gets c")
}

func TestAHiddenTerminalDestroysAFastFrame(t *testing.T) {
	s := newScript(t, radio.Config{RateMbps: 11}, 0, 200, 400)
	s.at(0, 1, all, 1500)
	s.at(100*us, 3, all, 1500)
	s.expect("50: 1 sends a", "150: 3 sends b", "1360: 2 collision a", "1460: 2 collision b")
}

func TestAReceiverKeepsTheFrameItLockedOn(t *testing.T) {
	s := newScript(t, radio.Config{RateMbps: 1}, 0, 200, 400)
	s.at(0, 1, all, 64)
	s.at(100*us, 3, all, 64)
	s.expect("50: 1 sends a", "150: 3 sends b", "1042: 2 gets a", "1142: 2 collision b")
}

func TestAMuchStrongerSignalWinsTheSlot(t *testing.T) {
	s := newScript(t, radio.Config{Propagation: radio.TwoRayGround}, 0, 240, 260)
	s.at(0, 1, 2, millisecondFrame)
	s.at(0, 3, 2, millisecondFrame)
	s.expect("50: 1 sends a", "50: 3 sends b", "1050: 2 collision a", "1050: 2 gets b", "*: 1 resends a", "*: 2 gets a")
}

func TestNAVProtectsAnAckThatCannotBeHeard(t *testing.T) {
	s := newScript(t, radio.Config{}, 200, 400, 0)
	s.at(0, 1, 2, millisecondFrame)
	s.at(10*us, 3, all, millisecondFrame)
	s.expect("50: 1 sends a", "1050: 2 gets a",
		"1358: 3 sends b", // a SIFS, an ACK of 248 µs and a DIFS later
		"2358: 1 gets b")
}

func TestUnicastToNobodyReachesTheRetryLimit(t *testing.T) {
	for _, to := range []packet.Node{packet.NoNode, 1, 3, 999} {
		s := newScript(t, radio.Config{RetryLimit: 3}, 0, 100, 900)
		s.SetOverhearing(2, true)
		s.at(0, 1, to, millisecondFrame)
		s.at(0, 1, 2, millisecondFrame)
		s.expect("50: 1 sends a", "1050: 2 gets a", "*: 1 resends a", "*: 1 resends a",
			"*: 1 retryLimit a", "*: 1 gives up a", "*: 1 sends b", "*: 2 gets b")
	}
}

func TestALostAckBringsARetryButNoDuplicate(t *testing.T) {
	s := newScript(t, radio.Config{}, 0, 100)
	s.at(0, 1, 2, millisecondFrame)
	s.clock.RunUntil(1055 * us)
	s.SetLinks([]radio.Link{{A: 1, B: 2, Loss: 1}})
	s.clock.RunUntil(1310 * us)
	s.SetLinks(nil)
	s.expect("50: 1 sends a", "1050: 2 gets a", "*: 1 resends a")
}

func TestTheQueueIsBoundedInLengthAndTime(t *testing.T) {
	s := newScript(t, radio.Config{QueuePackets: 2, QueueDelay: 500 * us}, 0)
	for range 3 {
		s.at(0, 1, all, millisecondFrame)
	}
	s.at(0, 1, all, packet.MaxLen+1)
	s.expect("0: 1 queueOverflow c", "0: 1 tooLarge d", "50: 1 sends a", "*: 1 queueTimeout b")
}

func TestAFailedTerminalNeitherSendsNorHears(t *testing.T) {
	s := newScript(t, radio.Config{}, 0, 100)
	s.at(0, 1, all, millisecondFrame)
	s.at(500*us, 1, all, millisecondFrame)
	s.SetDown(1, true)
	s.at(2000*us, 1, all, millisecondFrame)
	s.at(2000*us, 2, all, millisecondFrame)
	s.clock.RunUntil(5000 * us)
	s.SetDown(1, false)
	s.at(5000*us, 1, all, millisecondFrame)
	s.expect("50: 1 sends a", "500: 1 terminalDown a", "500: 1 terminalDown b", "2000: 1 terminalDown c",
		"2050: 2 sends d", "5050: 1 sends e", "6050: 2 gets e")
}

func TestLinksOverrideDistance(t *testing.T) {
	for _, model := range models {
		s := newScript(t, radio.Config{Propagation: model}, 0, 10, 20, 1e5)
		s.SetLinks([]radio.Link{{A: 2, B: 1, Down: true}, {A: 1, B: 3, Loss: 1}, {A: 4, B: 1, Delay: 7000 * us}})
		s.at(0, 1, 4, millisecondFrame)
		s.at(10000*us, 1, all, millisecondFrame)
		s.expect("50: 1 sends a", "8050: 4 gets a", "10050: 1 sends b", "11050: 3 linkLoss b", "18050: 4 gets b")
	}
}

func TestIdealHasNoContentionAndKeepsOrder(t *testing.T) {
	s := newScript(t, radio.Config{Standard: radio.Ideal, RateMbps: 8, QueuePackets: 3}, 0, 100, 900)
	s.at(0, 1, all, 964)
	s.at(0, 1, 2, 64)
	s.at(0, 1, 3, 64)
	s.at(0, 1, all, 64)
	s.at(0, 2, all, 464)
	s.expect("0: 1 sends a", "0: 1 sends b", "0: 1 sends c", "0: 1 queueOverflow d", "0: 2 sends e",
		"500: 1 gets e", "1000: 2 gets a", "1000: 2 gets b", "1000: 1 retryLimit c", "1000: 1 gives up c")
}
