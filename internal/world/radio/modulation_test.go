package radio

import (
	"math"
	"testing"
	"time"
)

// The figures are where ns-3's link simulations lose one in ten frames of 1458 bytes.
func TestOFDMNeedsTheSNRThatLinkSimulationsFind(t *testing.T) {
	for mbps, want := range map[float64]float64{6: 0.9, 12: 3.9, 18: 6.4, 24: 9.6, 36: 12.7, 48: 17.0, 54: 18.3} {
		m, length := ofdm(mbps), time.Duration(1458*8*1e3/mbps)
		dB := -5.0
		for m.hazard(math.Pow(10, -dB/10), length) > -math.Log(0.9) {
			dB += 0.05
		}
		if math.Abs(dB-want) > 0.25 {
			t.Errorf("%v Mbit/s needs %.2f dB, want %v", mbps, dB, want)
		}
	}
}

func TestTheTableFollowsTheErrorRate(t *testing.T) {
	for _, m := range []*modulation{dsss(1), dsss(2), dsss(5.5), dsss(11), ofdm(9), ofdm(54)} {
		for sinr := 0.05; sinr < 1000; sinr *= 1.37 {
			want := -math.Log1p(-min(m.errorRate(sinr), 0.5)) * m.mbps * 1000
			if got := m.hazard(1/sinr, time.Millisecond); math.Abs(got-want) > 0.02*want+1e-6 {
				t.Errorf("%v Mbit/s at an SINR of %v: %v, want %v", m.mbps, sinr, got, want)
			}
		}
	}
}
