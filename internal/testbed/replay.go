package testbed

import (
	"net/netip"
	"testing"

	"github.com/cockroachdb/datadriven"

	"github.com/hoplab/hoplab/protocol"
)

// Replay runs a folder of Scripts for their traffic alone, with another group, and checks no transcript.
// watch is given each lab as it starts.
func Replay(t *testing.T, folder string, definition protocol.Definition, group netip.Addr, watch func(*Network)) {
	datadriven.Walk(t, folder, func(t *testing.T, path string) {
		run := scriptRunner(definition, group, watch)
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) string {
			run(t, d)
			return d.Expected
		})
	})
}
