package testbed

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/mosrem"
	"github.com/hoplab/hoplab/protocols/mrdc"
)

func runSaved(t *testing.T, path string, added ...protocol.Definition) (*virtual.Outcome, error) {
	t.Helper()
	protocols, err := registry.With(added...)
	if err != nil {
		t.Fatal(err)
	}
	input, err := manifest.Load([]string{path}, nil)
	if err != nil {
		t.Fatal(err)
	}
	prepared, err := experiment.Prepare(input.Documents, experiment.Options{Protocols: protocols})
	if err != nil {
		t.Fatal(err)
	}
	return virtual.Run(t.Context(), prepared.Labs[0].Scenario, virtual.Options{Protocols: protocols})
}

func TestASavedWorldRunsAsItDidInTheSuite(t *testing.T) {
	defer func(before string) { *worldsFolder = before }(*worldsFolder)
	*worldsFolder = t.TempDir()
	tuned := Suite{Protocol: Tuned(t, mrdc.Definition, "{requestRetries: 0, probes: false}"), Settle: 5 * time.Second}
	withCell := Suite{Protocol: cellassist.Definition, Prepare: func(w *World) {
		w.Topology.Cell = &cell.Site{Position: w.Place(), Radius: 500}
		w.Sources = append(w.Sources, packet.BaseStation)
	}}
	play := func(s Suite, seed int64, standard radio.Standard, change func(*World)) func(*testing.T) *Network {
		return func(t *testing.T) *Network {
			w := s.world(t, seed, standard)
			change(w)
			lab := s.start(t, w, Unrest+window)
			lab.Run(Unrest + drain)
			lab.empty(w.Session.Members)
			lab.Run(window)
			return lab
		}
	}
	for name, played := range map[string]func(*testing.T) *Network{
		"crashes":   play(tuned, 1, radio.Ideal, (*World).crashRelays),
		"partition": play(tuned, 2, radio.Ideal, func(w *World) { w.partition(0, Unrest) }),
		"one way":   play(tuned, 3, radio.Dot11b, poorLinks["OneWay"]),
		"fading":    play(tuned, 4, radio.Dot11b, poorLinks["Fading"]),
		"channels":  play(tuned, 7, radio.Dot11b, tuned.spreadOverChannels),
		"wires":     play(Suite{Protocol: mosrem.Definition, Prepare: AddBackbone}, 5, radio.Ideal, (*World).crashRelays),
		"cell":      play(withCell, 6, radio.Dot11b, (*World).crashRelays),
		"shape": func(t *testing.T) *Network {
			w := tuned.world(t, 1, radio.Dot11b)
			w.Session.Members = nil
			topology, session := Shapes(1)[4].Build(1, w.Session)
			session.Explain = false
			lab := tuned.play(t, topology, session, nil)
			lab.Run(shapeStart + shapeHalf + time.Second/4)
			return lab
		},
	} {
		var lab *Network
		var path string
		t.Run(name, func(t *testing.T) {
			lab = played(t)
			path = worldPath(*worldsFolder, t.Name())
		})
		if lab == nil {
			continue
		}
		outcome, err := runSaved(t, path)
		if err != nil {
			t.Fatal(err)
		}
		got, want := outcome.Sessions[0].Results, lab.Session.Results()
		sameFrames := got.DataTransmissions == want.DataTransmissions && got.ControlTransmissions == want.ControlTransmissions && reflect.DeepEqual(got.Drops, want.Drops)
		sameDeliveries := got.Delivered == want.Delivered && reflect.DeepEqual(got.DelayPercentilesMs, want.DelayPercentilesMs)
		if !sameFrames || !sameDeliveries || want.Delivered == 0 {
			t.Errorf("%s: the manifest gave\n%+v\nand the suite\n%+v", name, got, want)
		}
	}
}

// fragile panics at the packet that its parameter counts to.
type fragile struct {
	protocol.Base
	left int
}

type fragileParams struct {
	Packets int `json:"packets"`
}

func (*fragile) Receive(protocol.In) {}

func (f *fragile) Originate(packet.IP) {
	f.left--
	if f.left == 0 {
		panic("worn out")
	}
}

var fragileProtocol = protocol.Define("Fragile", fragileParams{}, func(_ protocol.Env, p fragileParams) protocol.Protocol { return &fragile{left: p.Packets} })

var failOnPurpose = flag.Bool("fail-on-purpose", false, "run the suite on a protocol that panics")

// The test runs itself again, as a suite that fails, and follows that failure's advice.
func TestAFailureSaysHowToRunItsWorld(t *testing.T) {
	if *failOnPurpose {
		Suite{Protocol: Tuned(t, fragileProtocol, "packets: 20")}.Run(t)
		return
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	test := func(arguments ...string) string {
		command := exec.CommandContext(t.Context(), self, append(arguments, "-fail-on-purpose")...)
		command.Dir = folder
		output, _ := command.CombinedOutput() // It is meant to fail.
		return string(output)
	}
	first := test("-test.run", t.Name())
	advice := regexp.MustCompile(`go test -run '(.+)' (-save-worlds \S+)\s+hoplab run (\S+)`).FindStringSubmatch(first)
	if advice == nil {
		t.Fatalf("no advice in:\n%s", first)
	}
	test(append(strings.Fields(advice[2]), "-test.run", advice[1])...)
	_, err = runSaved(t, filepath.Join(folder, advice[3]), fragileProtocol)
	if err == nil {
		t.Fatal("the protocol did not fail in the saved world")
	}
	if failure, _, _ := strings.Cut(err.Error(), "\n"); !strings.Contains(first, failure) {
		t.Errorf("the saved world gave %q, and the suite:\n%s", failure, first)
	}
}
