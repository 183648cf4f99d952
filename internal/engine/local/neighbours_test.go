//go:build linux

package local

import "testing"

// No test may fill the machine's table, so this reads a counter that lies beside the one for that.
func TestTheNeighbourTablesCountersCanBeRead(t *testing.T) {
	const periodicCollections = 8
	if neighbourCounter(periodicCollections) == 0 {
		t.Error("the kernel seems never to have tidied its tables")
	}
}
