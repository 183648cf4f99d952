//go:build e2e

package e2e

import "testing"

func TestTheCellServesAMemberThatReportsLosses(t *testing.T) {
	t.Parallel()
	manifests := hoplabObject("RadioTopology", "air", "cell: {position: [0, 0], radius: 900}, radio: {propagation: LogDistance, fading: {m: 1}}") +
		hoplabObject("Terminal", "near", "topology: air, position: [200, 0]") +
		hoplabObject("Terminal", "far", "topology: air, position: [400, 0]") +
		hoplabObject("MulticastSession", "s", `topology: air, group: 239.1.1.1, protocol: CellularAssisted, duration: 12s,
  cellularAssisted: {lossWeight: 0.5, linkRetries: false}, members: [{terminals: [near, far]}], sources: [{cell: true, start: 1s, stop: 11s}],
  expect: [{metric: counters.lossReports, min: 1}], `+anyLateness)
	l := newSandbox(t)
	l.apply(manifests)
	l.wantAsInVirtualTime(manifests, "s")
	l.wantEvent("CellularPlan", "far reports lost packets")
}
