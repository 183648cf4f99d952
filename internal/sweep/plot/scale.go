package plot

import (
	"math"
	"slices"
	"strconv"
)

// scale maps values to pixels.
type scale struct {
	low, high float64
	from, to  float64
	log       bool
	ticks     []float64
}

// linearScale widens a range to round numbers, 1, 2 or 5 times a power of ten apart.
func linearScale(low, high float64) scale { return steppedScale(low, high, 0) }

// scaleOver has whole ticks if all the values are whole, as counts of terminals are.
func scaleOver(values []float64) scale {
	leastStep := 1.0
	if slices.ContainsFunc(values, func(value float64) bool { return value != math.Trunc(value) }) {
		leastStep = 0
	}
	return steppedScale(slices.Min(values), slices.Max(values), leastStep)
}

func steppedScale(low, high, leastStep float64) scale {
	if high-low <= 1e-9*math.Abs(high) {
		low, high = min(low, 0), max(high, 0)
		if low == high {
			high = 1
		}
	}
	const mostSteps = 7
	power := math.Pow(10, math.Floor(math.Log10((high-low)/mostSteps)))
	step := power
	for _, factor := range []float64{2, 5, 10} {
		if (high-low)/step > mostSteps {
			step = factor * power
		}
	}
	step = max(step, leastStep)
	var s scale
	for i := math.Floor(low/step + 1e-9); i <= math.Ceil(high/step-1e-9); i++ {
		s.ticks = append(s.ticks, i*step+0) // adding 0 turns -0 into 0
	}
	s.low, s.high = s.ticks[0], s.ticks[len(s.ticks)-1]
	return s
}

// logScale needs a range above 0.
func logScale(low, high float64) scale {
	factors := []float64{1, 2, 5}
	if high/low > 1000 {
		factors = factors[:1]
	}
	s := scale{log: true}
	for power := math.Floor(math.Log10(low)); len(s.ticks) < 2 || s.high < high; power++ {
		for _, factor := range factors {
			switch tick := factor * math.Pow(10, power); {
			case tick <= low || len(s.ticks) == 0:
				s.low, s.high, s.ticks = tick, tick, []float64{tick}
			case len(s.ticks) < 2 || s.high < high:
				s.high, s.ticks = tick, append(s.ticks, tick)
			}
		}
	}
	return s
}

// at keeps a value that is out of range at the edge.
func (s scale) at(value float64) float64 {
	value = min(max(value, s.low), s.high)
	fraction := (value - s.low) / (s.high - s.low)
	if s.log {
		fraction = math.Log(value/s.low) / math.Log(s.high/s.low)
	}
	return s.from + fraction*(s.to-s.from)
}

func tickText(value float64) string { return strconv.FormatFloat(value, 'g', 7, 64) }
