package traffic

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/scenario"
)

// rarely is the multiple of its mean that under 1% of exponential times exceed, and under 2% of Pareto ones.
const rarely = 5

// Intervals is the usual gap between the packets of a session's fastest source, and the longest gap that a protocol
// should allow any source. Both are 0 with no source.
func Intervals(session *scenario.Session) (shortest, longest time.Duration) {
	type gaps struct{ usual, longest time.Duration }
	traces := map[string]gaps{}
	for name, rows := range session.Traces {
		usual, longest := scenario.Gaps(rows)
		traces[name] = gaps{usual, longest}
	}
	for i, source := range session.Sources {
		own, traced := traces[source.Trace]
		if !traced {
			own.usual = time.Duration(float64(time.Second) / source.PacketsPerSecond)
			own.longest = longestGap(source, own.usual)
		}
		if i == 0 || own.usual < shortest {
			shortest = own.usual
		}
		longest = max(longest, own.longest)
	}
	return shortest, longest
}

func longestGap(source scenario.Source, interval time.Duration) time.Duration {
	if source.Poisson {
		interval *= rarely
	}
	bursts := source.Bursts
	if bursts == nil {
		return interval
	}
	gaps := float64(interval/bursts.Length + 1)
	if bursts.Distribution != scenario.Fixed {
		gaps *= rarely
	}
	return interval + bounded(gaps*float64(bursts.Gap))
}
