package explain

import "github.com/hoplab/hoplab/internal/analysis/measure"

// stretch sums, over deliveries, the hops taken ÷ the fewest that would have done.
type stretch struct{ sum, deliveries float64 }

func (s *stretch) add(t *trail, w *want) {
	var taken int32
	for i := w.arrival; i > origin; i = t.hops[i].before {
		taken++
	}
	if fewest := t.paths.hops(t.id.Source, w.node); fewest > 0 && taken > 0 {
		// A member that moved after the packet was sent can beat the shortest path of that moment.
		s.sum += max(float64(taken)/float64(fewest), 1)
		s.deliveries++
	}
}

func (s *stretch) mean() *float64 {
	if s.deliveries == 0 {
		return nil
	}
	return new(measure.Ratio(s.sum, s.deliveries))
}
