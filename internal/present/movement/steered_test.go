package movement_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/present/movement"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/steer"
	"github.com/hoplab/hoplab/protocol/geo"
)

func TestTheFileReplaysWhatWasSteered(t *testing.T) {
	walking := mobility.Spec{RandomWaypoint: &mobility.RandomWaypoint{Area: geo.Point{X: 500, Y: 300}, MinSpeed: 5, MaxSpeed: 20}}
	topology := scenario.Topology{Terminals: []scenario.Terminal{{Name: "a", Node: 1, Mobility: walking}, {Name: "b", Node: 2}}}
	e := virtual.New(topology)
	script := map[time.Duration][]string{
		0: {"move b 7,7"}, 3 * time.Second: {"move a 9000,0", "move a -40,60"}, 3*time.Second + 200*time.Microsecond: {"move a -41,60"},
		5 * time.Second: {"link a b down", "move a 10,10,80"}, 7 * time.Second: {"move a 20,10"},
	}
	const end = 9 * time.Second
	var took []mobility.Waypoint
	for at := time.Duration(0); at < end; at += 200 * time.Microsecond {
		e.Queue.RunUntil(at)
		for _, line := range script[at] {
			order, _ := steer.Parse(line)
			if err := e.Medium.Steer(order); err != nil {
				t.Fatal(err)
			}
		}
		if at%time.Second == 2*time.Millisecond {
			took = append(took, mobility.Waypoint{At: at, Position: e.Medium.Position(1), Height: e.Medium.Height(1)})
		}
	}
	var text bytes.Buffer
	if err := movement.Write(t.Context(), &text, &topology, e.Medium.SteeringLog(), end); err != nil {
		t.Fatal(err)
	}
	file, err := tracefile.Parse(text.Bytes(), tracefile.Options{UseHeight: true})
	if err != nil || !strings.Contains(text.String(), "# at 5 s: link a b down") {
		t.Fatalf("%v in:\n%s", err, &text)
	}
	if len(file.Warnings) > 0 {
		t.Errorf("its jumps are taken for mistakes: %q", file.Warnings)
	}
	replay := mobility.NewTrack(file.Nodes[0].Mobility, 0, "")
	for _, want := range took {
		if mobility.Slant(replay.At(want.At), want.Position, replay.Height(want.At)-want.Height) > 1e-3 {
			t.Errorf("a was at %+v, but in the file at %v, %g m up", want, replay.At(want.At), replay.Height(want.At))
		}
	}
	if at := mobility.NewTrack(file.Nodes[1].Mobility, 0, "").At(time.Second); at != (geo.Point{X: 7, Y: 7}) {
		t.Errorf("b is at %v", at)
	}
}
