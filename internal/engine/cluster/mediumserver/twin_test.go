//go:build linux

package mediumserver

import (
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	dto "github.com/prometheus/client_model/go"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/flooding"
)

func bare(topology scenario.Topology) scenario.Topology {
	topology.Terminals = slices.Clone(topology.Terminals)
	for i := range topology.Terminals {
		topology.Terminals[i].Bare = true
	}
	return topology
}

func (r *rig) twins() (nodes []packet.Node) {
	r.inLoop(func(l *loop) {
		for node, p := range l.peers {
			if p.twin != nil {
				nodes = append(nodes, node)
			}
		}
	})
	slices.Sort(nodes)
	return nodes
}

// wakings counts the answers that sidecars have given.
func (r *rig) wakings() uint64 {
	var metric dto.Metric
	r.must(r.server.loop.metrics.sidecarLateness.(prometheus.Metric).Write(&metric))
	return metric.GetHistogram().GetSampleCount()
}

func runToEnd(t *testing.T, pace tuning, topology scenario.Topology, session scenario.Session) (*rig, results.Results) {
	r := newRig(t, pace, topology)
	r.startSidecars()
	r.apply(operatorapi.Run{ID: "run", Session: session})
	return r, r.awaitPhase("run", operatorapi.Ended).Results
}

func withNoRoomForTwins() tuning {
	runtime.GC() // The live heap is 0 until the first collection.
	cramped := unpaced
	cramped.twinHeap = 1
	return cramped
}

func TestTwinsSpareWakingsAndKeepInStepUnderEveryProtocol(t *testing.T) {
	for _, definition := range registry.BuiltIn() {
		t.Run(definition.Name, func(t *testing.T) {
			lab := crowd(definition, 16, 10*time.Second)
			plain, want := runToEnd(t, withNoRoomForTwins(), lab.Topology, lab.Sessions[0])
			twinned, got := runToEnd(t, unpaced, lab.Topology, lab.Sessions[0])
			wantClose(t, want, got)
			if left := twinned.twins(); len(left) != len(lab.Topology.Terminals) {
				t.Errorf("only %v kept their twins", left)
			}
			with, without := twinned.wakings(), plain.wakings()
			if t.Logf("sidecars were woken %d times with twins, and %d without", with, without); 4*with > 3*without {
				t.Error("twins spare less than a quarter")
			}
		})
	}
}

func TestTwinsChangeNoFigureWhenTheyStayOrGo(t *testing.T) {
	lab := crowd(flooding.Definition, 20, 8*time.Second)
	lab.Topology = bare(lab.Topology)
	want, got := onBothEngines(t, unpaced, lab)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("with twins:\n%+v\nvirtual:\n%+v", got, want)
	}

	r, got := runToEnd(t, withNoRoomForTwins(), lab.Topology, lab.Sessions[0])
	if left := r.twins(); len(left) > 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("with no room, %v kept their twins:\n%+v\nvirtual:\n%+v", left, got, want)
	}
}

func TestATerminalThatPartsFromItsTwinGoesOnWithoutIt(t *testing.T) {
	for name, part := range map[string]func(*peer){
		"the twin forgets the session": func(p *peer) { p.twin.StopAll() },
		"the twin says more":           func(p *peer) { p.twin.said++ },
		"the twin panics":              func(p *peer) { p.mirror(func(*twin) { panic("a protocol's bug") }) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, patient, bare(chain(radio.Ideal, 3)))
			r.startSidecars()
			r.apply(stream("a", 3, 0))
			r.awaitRun("a", "deliveries", delivered(1))
			r.inLoop(func(l *loop) { part(l.peers[2]) })
			eventually(t, "the relay alone to lose its twin", func() bool { return slices.Equal(r.twins(), []packet.Node{1, 3}) })
			r.awaitRun("a", "every packet to be relayed", func(run *operatorapi.RunStatus) bool {
				return run.Results.Delivered > 20 && run.Results.Expected-run.Results.Delivered <= 1
			})
		})
	}
}
