package radio

import (
	"math"
	"time"
)

// A modulation's table is indexed by the leading bits of a float64, which space its entries
// 0.07 dB apart with no logarithm, and put the disk's whole-number ratios exactly on entries.
const (
	cleanRatio    = 1.0 / 4096 // 36 dB: no modulation makes errors
	hopelessRatio = 64.0       // -18 dB: every modulation guesses
	tableShift    = 52 - 6
	tableLen      = (12+6)<<6 + 2
	negligible    = 1e-13 // errors a bit
)

// modulation gives the errors that a stretch of a frame suffers.
type modulation struct {
	mbps float64
	// errorRate is the chance that decoding goes wrong at one bit, for a linear SINR.
	errorRate func(sinr float64) float64
	// table holds 1 + hazard a bit, worked out when first needed, so that 0 means not yet.
	table [tableLen]float64
}

// hazard is -ln of the chance that a stretch has no error, at a ratio of noise and interference to signal.
// The hazards of a frame's stretches add up.
func (m *modulation) hazard(ratio float64, stretch time.Duration) float64 {
	if ratio <= cleanRatio || stretch <= 0 {
		return 0
	}
	bits := min(math.Float64bits(ratio), math.Float64bits(hopelessRatio)) - math.Float64bits(cleanRatio)
	index, part := bits>>tableShift, float64(int64(bits&(1<<tableShift-1)))/(1<<tableShift)
	pair := (*[2]float64)(m.table[index:])
	if pair[0] == 0 || pair[1] == 0 {
		m.fill(index)
		m.fill(index + 1)
	}
	low, high := pair[0]-1, pair[1]-1
	return (low + float64((high-low)*part)) * m.mbps * float64(stretch) * 1e-3
}

func (m *modulation) fill(index uint64) {
	m.table[index] = 1
	ratio := math.Float64frombits(math.Float64bits(cleanRatio) + index<<tableShift)
	if rate := min(m.errorRate(1/ratio), 0.5); rate > negligible {
		m.table[index] -= math.Log1p(-rate)
	}
}

// leastSNR is the weakest signal, to 0.1 dB and from start upward, that loses under 1% of 1500-byte frames.
func (m *modulation) leastSNR(start float64) float64 {
	snr := start
	for m.errorRate(snr)*1500*8 > 0.01 {
		snr *= 1.023
	}
	return snr
}

// survival is the chance that so many bits have no error.
func (m *modulation) survival(snr, bits float64) float64 {
	return math.Pow(1-min(m.errorRate(snr), 0.5), bits)
}

// evenSNR is the signal at which so many bits have an even chance of no error.
func (m *modulation) evenSNR(bits float64) float64 {
	low, high := 1/hopelessRatio, 1/cleanRatio
	for range 24 {
		snr := math.Sqrt(low * high)
		if m.survival(snr, bits) < 0.5 {
			low = snr
		} else {
			high = snr
		}
	}
	return high
}

// gaussianTail is the Q function.
func gaussianTail(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }

// dsss is a rate of 802.11b. Spreading over 22 MHz lets the slower ones survive a signal as strong as their own.
func dsss(mbps float64) *modulation {
	return &modulation{mbps: mbps, errorRate: func(sinr float64) float64 {
		ebN0 := sinr * 22 / mbps
		switch mbps {
		case 1: // DBPSK: Proakis, "Digital Communications"
			return math.Exp(-ebN0) / 2
		case 2: // DQPSK: Ferrari and Corazza, "Tight bounds and accurate approximations for DQPSK transmission bit error rate"
			return (math.Sqrt2 + 1) / math.Sqrt(8*math.Pi*math.Sqrt2*ebN0) * math.Exp((math.Sqrt2-2)*ebN0)
		default: // CCK: Pursley and Royster, "Properties and performance of the IEEE 802.11b complementary-code-key signal sets"
			return -math.Expm1(math.Log1p(-biorthogonalError(2*ebN0)) / 4)
		}
	}}
}

// biorthogonalError is the chance of mistaking one of 16 biorthogonal signals, which carries four bits.
func biorthogonalError(esN0 float64) float64 {
	const step = 0.125
	mean := math.Sqrt(2 * esN0)
	wrong := gaussianTail(mean)
	for x := step / 2; x < min(mean+8, 16); x += step {
		beaten := -math.Expm1(7 * math.Log1p(-2*gaussianTail(x)))
		wrong += beaten * math.Exp(-(x-mean)*(x-mean)/2) / math.Sqrt(2*math.Pi) * step
	}
	return wrong
}

// code is 802.11's convolutional code at one puncturing.
type code struct {
	period, freeDistance float64
	paths                []float64 // how many wrong paths lie at each distance, from the free distance up
}

// constellation is the nearest rival of a coded bit: its squared distance over twice the mean
// power, and the share of bits that have one so near.
type constellation struct{ distance, share float64 }

// ofdm is a rate of 802.11g, by the union bound on a soft-decision Viterbi decoder's first error.
func ofdm(mbps float64) *modulation {
	var (
		half          = code{1, 10, []float64{11, 0, 38, 0, 193, 0, 1331}}
		twoThirds     = code{2, 6, []float64{1, 16, 48, 158, 642, 2435}}
		threeQuarters = code{3, 5, []float64{8, 31, 160, 892, 4512}}

		bpsk, qpsk   = constellation{2, 1}, constellation{1, 1}
		qam16, qam64 = constellation{1.0 / 5, 3.0 / 4}, constellation{1.0 / 21, 7.0 / 12}
	)
	scheme := map[float64]struct {
		constellation
		code
	}{
		6: {bpsk, half}, 9: {bpsk, threeQuarters}, 12: {qpsk, half}, 18: {qpsk, threeQuarters},
		24: {qam16, half}, 36: {qam16, threeQuarters}, 48: {qam64, twoThirds}, 54: {qam64, threeQuarters},
	}[mbps]
	return &modulation{mbps: mbps, errorRate: func(sinr float64) (rate float64) {
		for i, paths := range scheme.paths {
			d := scheme.freeDistance + float64(i)
			rate += paths * math.Pow(scheme.share, d) * gaussianTail(math.Sqrt(d*scheme.distance*sinr))
		}
		return rate / scheme.period
	}}
}
