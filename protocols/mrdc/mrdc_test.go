package mrdc_test

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocols/mrdc"
)

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata", mrdc.Definition)
}

func TestProperties(t *testing.T) {
	testbed.Suite{Protocol: mrdc.Definition, Settled: checkOneTree}.Run(t)
}

func TestPropertiesWithLinkLayerDetection(t *testing.T) {
	block := params.DefaultMRDC()
	block.LinkDetection = params.LinkLayer
	testbed.Suite{Protocol: mrdc.Definition, Prepare: func(w *testbed.World) { w.Session.Params.MRDC = &block }}.Run(t)
}

func TestRepairsLeaveNoLastingLoop(t *testing.T) {
	for seed := range int64(20) {
		w := testbed.NewWorld(mrdc.Definition.Name, seed, radio.Dot11b)
		for i, n := range w.Sources {
			w.Session.Sources = append(w.Session.Sources, scenario.Source{Node: n, PacketsPerSecond: 10, Start: time.Duration(i) * 30 * time.Millisecond})
		}
		lab := testbed.Start(t, w.Topology, w.Session)
		// While a new tree replaces the old, edges of the two can form a ring. That ends with pruneDelay.
		for looping := time.Duration(0); lab.Queue.Now() < testbed.Unrest; lab.Run(100 * time.Millisecond) {
			if looping += 100 * time.Millisecond; len(lab.InLoop()) == 0 {
				looping = 0
			} else if looping > time.Second {
				t.Fatalf("seed %d: %v are in a loop at %v", seed, lab.InLoop(), lab.Queue.Now())
			}
		}
	}
}

// checkOneTree wants exactly one core wherever a source can reach.
func checkOneTree(t *testing.T, lab *testbed.Network, w *testbed.World) {
	for _, source := range w.Sources {
		cores := 0
		for n := range lab.Hops(source) {
			if lab.StateOf(n).Role == "core" {
				cores++
			}
		}
		if cores != 1 {
			t.Errorf("%d cores within reach of %v", cores, source)
		}
	}
}

func TestPropertiesWhenSourcesCrash(t *testing.T) {
	testbed.Suite{Protocol: mrdc.Definition, Prepare: testbed.CrashSourcesAndMembers}.Run(t)
}

func TestSustainedStream(t *testing.T) { testbed.CheckSustainedStream(t, mrdc.Definition) }

func FuzzMessages(f *testing.F) { testbed.FuzzMessages(f, mrdc.Definition, mrdc.Port) }
