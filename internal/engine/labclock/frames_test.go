//go:build linux && amd64

package labclock

import (
	"encoding/hex"
	"net/netip"
	"testing"
	"time"
)

func frameOf(t *testing.T, afterAddresses string) []byte {
	tail, err := hex.DecodeString(afterAddresses)
	must(t, err)
	return append(make([]byte, 12), tail...)
}

func TestAQueryPacesTheLabForItsTimeToAnswer(t *testing.T) {
	const ip4 = "0800" + "460000200000000001020000" + "0a4d0001e0000001" + "94040000"
	const ip6 = "86dd" + "6000000000200001" + "fe800000000000000000000000000001" + "ff020000000000000000000000000001" + "3a00050200000100"
	for text, want := range map[string]time.Duration{
		ip4 + "1100000000000000": 10 * time.Second,
		ip4 + "1114000000000000": 2 * time.Second,
		ip4 + "1190000000000000": 25600 * time.Millisecond,
		ip4 + "16000000ef010101": 0,
		ip6 + "8200000003e80000": time.Second,
	} {
		frame := frameOf(t, text)
		if got := glanceAt(frame).answerTime(); got != want {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
		for length := range frame {
			if g := glanceAt(frame[:length]); g.answerTime() != 0 || g.solicited().IsValid() || g.isLimitedError() {
				t.Errorf("%s was understood from %d bytes", text, length)
			}
		}
	}
}

func TestErrorsComeInABurstAndThenOneInEachGap(t *testing.T) {
	limiter := errorLimiter{gap4: time.Second}
	between := ends{netip.MustParseAddr("10.77.0.1"), netip.MustParseAddr("10.77.0.2")}
	sent := 0
	for now := time.Duration(0); now < 10*time.Second; now += time.Millisecond {
		if limiter.allow(between, now) {
			sent++
		}
	}
	if sent != 6+9 {
		t.Errorf("%d were sent", sent)
	}
}

func TestOnlyConnectionsWithATimerThatMattersPaceTheLab(t *testing.T) {
	for line, want := range map[string]Cause{
		"0: 00000000:1389 00000000:0000 0A 00000080:00000001 00:00000000": "",
		"0: 01004D0A:1389 02004D0A:9000 01 00000000:00000400 00:00000000": "",
		"0: 01004D0A:1389 02004D0A:9000 01 00000400:00000000 01:00000014": tcpInFlight,
		"0: 01004D0A:1389 02004D0A:9000 03 00000000:00000000 01:00000064": tcpInFlight,
		"0: 01004D0A:1389 02004D0A:9000 01 00000000:00000000 02:000005DC": tcpKeepAlive,
		"0: 0100007F:1389 0100007F:9000 01 00000000:00000000 02:000005DC": "",
	} {
		if got := causeIn("sl local_address rem_address st tx_queue rx_queue tr tm->when\n" + line + "\n"); got != want {
			t.Errorf("%s gives %q, want %q", line, got, want)
		}
	}
}
