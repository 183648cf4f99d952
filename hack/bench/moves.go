package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// walkers is random waypoint movement at 50 terminals to the square kilometre.
func walkers(terminals int) *mobility.RandomWaypoint {
	side := math.Round(1000 * math.Sqrt(float64(terminals)/50))
	return &mobility.RandomWaypoint{Area: geo.Point{X: side, Y: side}, MinSpeed: 1, MaxSpeed: 20, Pause: 10 * time.Second}
}

// ns2Moves writes walkers as a file that both simulators read.
func ns2Moves(terminals int, length time.Duration, seed int64) []byte {
	var text bytes.Buffer
	walk := walkers(terminals)
	for id := range terminals {
		name := strconv.Itoa(id)
		start := mobility.RandomStart(walk.Area, seed, name)
		fmt.Fprintf(&text, "$node_(%d) set X_ %.4f\n$node_(%[1]d) set Y_ %.4[3]f\n", id, start.X, start.Y)
		track := mobility.NewTrack(mobility.Spec{Start: start, RandomWaypoint: walk}, seed, name)
		for leg := track.Leg(0); leg.From < length; leg = track.Leg(leg.Until) {
			if speed, to := leg.Velocity.Distance(geo.Point{}), leg.At(leg.Until); speed > 0 {
				fmt.Fprintf(&text, "$ns_ at %.6f \"$node_(%d) setdest %.4f %.4f %.6f\"\n", leg.From.Seconds(), id, to.X, to.Y, speed)
			}
		}
	}
	return text.Bytes()
}

// useTrace gives the flood the movement in a file, or if path is empty, in one that it generates from the seed.
func (b *bench) useTrace(f *flood, path string, seed int64) error {
	f.Trace = path
	if path == "" {
		f.Trace = filepath.Join(b.dir, "moves.tcl")
		return os.WriteFile(f.Trace, ns2Moves(f.Terminals, f.Duration, seed), 0o600)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	file, err := tracefile.Parse(data, tracefile.Options{})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	f.Terminals = len(file.Nodes)
	if !bytes.Contains(data, []byte("$node_(")) || f.Terminals < f.Members || file.Nodes[f.Terminals-1].ID != strconv.Itoa(f.Terminals-1) {
		return fmt.Errorf("%s: ns-3 needs plain ns-2 text, with %d nodes or more, numbered from 0 with no gap", path, f.Members)
	}
	return nil
}
