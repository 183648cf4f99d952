package mrdc

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
)

// stream is the part of the probes addition that watches for packets to stop. The paper finds a break only while
// forwarding, so a terminal below a relay that has lost its state would wait for the next advertisement.
type stream struct {
	lastData time.Duration
	// longestGap is between recent packets. It shrinks slowly, so that an uneven stream raises few alarms.
	longestGap time.Duration
}

// expectMoreData takes each new packet.
func (r *router) expectMoreData() {
	if !params.On(r.params.Probes) {
		return
	}
	now := r.env.Now()
	gap := now - r.lastData
	isFirst := r.lastData == 0 || gap >= r.params.RefreshInterval.Duration
	r.lastData = now
	if isFirst { // It says nothing of the stream's pace.
		return
	}
	r.longestGap = max(gap, r.longestGap-r.longestGap/16)
	r.droughtTimer.Reset(time.Duration(r.missedLimit())*r.longestGap + r.params.OverhearTimeout.Duration + r.spread())
}

// onDrought asks only once, since the sources may simply have stopped.
func (r *router) onDrought() {
	if r.attached && !r.isCore() {
		r.probeParent()
	}
}
