//go:build linux

package local

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/protocol/clock"
)

// quietWait is how long init containers may take before the user is told what the run waits for.
const quietWait = 2 * time.Second

// watchInit names the init containers that hold up the hosts' latest boots, and gives up on them at the shortest startTimeout.
// waiting says what cannot start until then. The timers go with the loop's engine.
func (l *lab) watchInit(loop *loop, hosts []*host, waiting string) {
	var boots []*boot
	for _, h := range hosts {
		boots = append(boots, h.boot)
	}
	whenBlocked := func(after time.Duration, act func(what string)) {
		var timer *clock.Timer
		timer = clock.After(&loop.engine.Queue, after, func() {
			if !slices.ContainsFunc(boots, (*boot).isStarting) {
				return
			}
			if what := l.pods.awaited(hosts); what != "" {
				act(what)
			} else {
				timer.Reset(leastSettling) // It may be between two of them.
			}
		})
	}
	timeout := l.startTimeout()
	whenBlocked(quietWait, func(what string) {
		l.warn(fmt.Sprintf("%s have yet to start, and will wait up to %v for %s", waiting, timeout, what))
	})
	whenBlocked(timeout, func(what string) {
		loop.failure = cmp.Or(loop.failure, fmt.Errorf("not started within the cluster.startTimeout of %v: still waiting for %s", timeout, what))
	})
}

func (l *lab) startTimeout() time.Duration {
	var timeouts []time.Duration
	for _, session := range l.Sessions {
		timeouts = append(timeouts, session.Spec.Cluster.StartTimeoutOrDefault())
	}
	if len(timeouts) == 0 {
		return new(v1alpha1.ClusterOptions).StartTimeoutOrDefault()
	}
	return slices.Min(timeouts)
}
