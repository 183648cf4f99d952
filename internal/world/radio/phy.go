package radio

import (
	"math"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
)

// IEEE 802.11's constants. An ad hoc 802.11g network keeps the long slot of 802.11b.
const (
	slot  = 20 * time.Microsecond
	sifs  = 10 * time.Microsecond
	difs  = sifs + 2*slot
	eifs  = sifs + difs + 304*time.Microsecond // leaves time for an ACK at 1 Mbit/s
	cwMax = 1023

	ackBytes      = 14
	rtsBytes      = 20
	overheadBytes = 24 + 8 + 4 // MAC header, LLC/SNAP and FCS

	ofdmSymbol          = 4 * time.Microsecond
	ofdmServiceAndTail  = 16 + 6 // bits
	ofdmSignalExtension = 6 * time.Microsecond
)

// The receiver, with ns-3's defaults.
const (
	detectionTime = 4 * time.Microsecond // from a signal's start until the receiver knows of it
	detectionSINR = 2.512                // 4 dB, for a preamble to be recognised
	senseSNR      = 14.5                 // -82 dBm over a noise floor of -93.6 dBm
	faintest      = 0.18                 // -101 dBm: a weaker signal is ignored
)

// phy is a standard's physical layer at one data rate.
type phy struct {
	ofdm                    bool
	cwMin                   int32
	preamble, plcp          time.Duration // where the preamble ends, and where the header after it ends
	header, data, multicast *modulation
}

func newPHY(cfg Config) phy {
	p := phy{cwMin: 31, preamble: 144 * time.Microsecond, plcp: 192 * time.Microsecond}
	if cfg.Standard == Dot11g {
		p = phy{ofdm: true, cwMin: 15, preamble: 16 * time.Microsecond, plcp: 20 * time.Microsecond}
	}
	p.header = p.modulation(cfg.Rates()[0])
	p.data = p.modulation(cfg.RateMbps)
	p.multicast = p.modulation(cfg.MulticastRateMbps)
	return p
}

// modulation reuses one of the phy's own if it can, since each has a table to fill.
func (p *phy) modulation(mbps float64) *modulation {
	for _, own := range []*modulation{p.header, p.data, p.multicast} {
		if own != nil && own.mbps == mbps {
			return own
		}
	}
	if p.ofdm {
		return ofdm(mbps)
	}
	return dsss(mbps)
}

// controlRate is that of an ACK, an RTS and a CTS: the fastest mandatory rate that is no faster than the data's.
func (p *phy) controlRate(dataMbps float64) float64 {
	if !p.ofdm {
		return min(dataMbps, 2)
	}
	mbps := 6.0
	for mbps < 24 && 2*mbps <= dataMbps {
		mbps *= 2
	}
	return mbps
}

// headerBits is the size of the header that follows the preamble.
func (p *phy) headerBits() float64 {
	return p.header.mbps * float64((p.plcp - p.preamble).Microseconds())
}

func (p *phy) airtime(m *modulation, bytes int) time.Duration {
	bits := float64(8 * bytes)
	if !p.ofdm {
		return p.plcp + time.Duration(math.Ceil(bits/m.mbps))*time.Microsecond
	}
	symbols := math.Ceil((bits + ofdmServiceAndTail) / (4 * m.mbps))
	return p.plcp + time.Duration(symbols)*ofdmSymbol + ofdmSignalExtension
}

// ackTimeout is how long after its frame a sender waits for an ACK or a CTS to begin.
func (p *phy) ackTimeout() time.Duration { return sifs + slot + p.plcp }

func bytesOnAir(f *frames.Frame) int {
	return max(len(f.Bytes)-frames.EthernetHeaderLen, 0) + overheadBytes
}
