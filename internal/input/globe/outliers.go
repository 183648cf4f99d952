package globe

import (
	"iter"
	"math"
)

// Beyond gives the distance past which places are far from all the others, or infinity if none is. It takes each place's
// distance from their middle, in metres. Far places are at most a third of all, are at least the least away, and are
// about ten times as far as any other.
func Beyond(distances iter.Seq[float64], least float64) float64 {
	const emptyOctaves = 3
	var octaves [64]int // Each counts the distances below its power of two, and not below the last.
	left := 0
	for distance := range distances {
		_, octave := math.Frexp(distance)
		octaves[min(max(octave, 0), len(octaves)-1)]++
		left++
	}
	total, empty := left, 0
	for octave, count := range octaves {
		if count == 0 {
			empty++
			continue
		}
		if from := math.Ldexp(1, octave-1); empty >= emptyOctaves && left*3 <= total && from >= least {
			return from
		}
		left -= count
		empty = 0
	}
	return math.Inf(1)
}
