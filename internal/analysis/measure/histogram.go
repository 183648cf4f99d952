// Package measure turns what happens in a session into its results, in memory that does not grow with time.
package measure

import (
	"math"
	"math/bits"
	"time"
)

// stepBits gives 64 buckets to each doubling, so a bucket's middle is within 1% of all it holds.
const stepBits = 6

// Histogram summarises durations. The zero value is empty.
type Histogram struct {
	count  int64
	sum    float64
	first  int // the bucket of counts[0]
	counts []uint32
}

func bucketOf(d time.Duration) int {
	shift := max(bits.Len64(uint64(d))-stepBits-1, 0)
	return shift<<stepBits + int(d>>shift)
}

func middleOf(bucket int) time.Duration {
	shift := max(bucket>>stepBits-1, 0)
	return time.Duration(bucket-shift<<stepBits)<<shift + (1<<shift)/2
}

// Add records one duration. A negative one counts as 0.
func (h *Histogram) Add(d time.Duration) {
	d = max(d, 0)
	bucket := bucketOf(d)
	if h.count == 0 {
		h.first = bucket
	}
	if bucket < h.first {
		h.counts = append(make([]uint32, h.first-bucket, h.first-bucket+len(h.counts)), h.counts...)
		h.first = bucket
	}
	if short := bucket - h.first + 1 - len(h.counts); short > 0 {
		h.counts = append(h.counts, make([]uint32, short)...)
	}
	h.counts[bucket-h.first]++
	h.count++
	h.sum += float64(d)
}

// Count is how many were added.
func (h *Histogram) Count() int64 { return h.count }

// Mean is 0 when the histogram is empty.
func (h *Histogram) Mean() time.Duration { return time.Duration(ratio(h.sum, float64(h.count))) }

func (h *Histogram) rank(q float64) int64 { return int64(math.Ceil(q * float64(h.count))) }

// Quantile is the least duration that the fraction q of all do not exceed; 0 when empty.
func (h *Histogram) Quantile(q float64) time.Duration {
	left := h.rank(q)
	for i, count := range h.counts {
		if left -= int64(count); left <= 0 {
			return middleOf(h.first + i)
		}
	}
	return 0
}
