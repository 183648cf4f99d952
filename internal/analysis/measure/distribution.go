package measure

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// keptBits of a value's mantissa pick its bin, so that all in one are within 0.1% of each other.
const keptBits = 10

// Distribution summarises a protocol's own values, of any sign and size. The zero value is empty.
type Distribution struct {
	count      int64
	sum, least float64
	bins       map[uint64]bin
}

// bin stands for its values by the largest, so that small whole numbers come back exactly.
type bin struct {
	count   int64
	largest float64
}

// Add records a finite value.
func (d *Distribution) Add(value float64) {
	if d.count == 0 {
		d.bins = map[uint64]bin{}
		d.least = value
	}
	d.count++
	d.sum += value
	d.least = min(d.least, value)
	key := math.Float64bits(value) >> (52 - keptBits)
	b := d.bins[key]
	if b.count == 0 || value > b.largest {
		b.largest = value
	}
	b.count++
	d.bins[key] = b
}

// Summary gives the count, the mean and some percentiles.
func (d *Distribution) Summary() results.Distribution {
	if d.count == 0 {
		return results.Distribution{}
	}
	bins := slices.SortedFunc(maps.Values(d.bins), func(a, b bin) int { return cmp.Compare(a.largest, b.largest) })
	percentile := func(percent int64) float64 {
		var below int64
		reached := slices.IndexFunc(bins, func(b bin) bool {
			below += b.count
			return 100*below >= percent*d.count
		})
		return WithoutNoise(bins[reached].largest)
	}
	return results.Distribution{
		Count: d.count, Mean: WithoutNoise(d.sum / float64(d.count)), Min: WithoutNoise(d.least),
		P5: percentile(5), P50: percentile(50), P95: percentile(95), P99: percentile(99), Max: percentile(100),
	}
}
