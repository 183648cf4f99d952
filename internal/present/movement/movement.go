// Package movement writes a topology's movement as an ns-2 file, which ns-3 and hoplab can replay.
package movement

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/present/outfile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/steer"
	"github.com/hoplab/hoplab/protocol/geo"
)

// Kind is a file from Write. Any other ns-2 file may be someone's only copy.
var Kind = outfile.Matching("movement from hoplab", "^"+tracefile.OwnTitle)

// rounding is the distance, in metres, below which one leg begins where the last ended.
const rounding = 1e-6

// Write gives each terminal's movement, as steered, from time 0 until an end. Nodes are numbered from 0, in the topology's order.
func Write(ctx context.Context, to io.Writer, topology *scenario.Topology, steered *steer.Log, end time.Duration) error {
	out := bufio.NewWriter(to)
	fmt.Fprintf(out, "%s: RadioTopology %s with seed %d, for %v\n", tracefile.OwnTitle, topology.Name, topology.Seed, end)
	listLacking(out, Lacking(steered, end))
	jumps := jumpsByTerminal(steered, end)
	for i, t := range topology.Terminals {
		n := node{out: out, number: i, track: mobility.NewTrack(t.Mobility, topology.Seed, t.Name)}
		own := jumps[t.Name]
		n.begin(t.Name, slices.ContainsFunc(own, func(j steer.Jump) bool { return j.Height != 0 }))
		scriptedUntil := end
		if len(own) > 0 {
			scriptedUntil = own[0].At
		}
		if err := n.move(ctx, scriptedUntil); err != nil {
			return err
		}
		n.jump(own)
		n.comeAndGo(t.Mobility.Absent, end)
	}
	return out.Flush()
}

// node is one terminal, as far as the file has taken it.
type node struct {
	out    *bufio.Writer
	number int
	track  *mobility.Track
	now    time.Duration
	here   geo.Point
	height float64
}

func (n *node) begin(name string, lifted bool) {
	n.here = n.track.At(0)
	fmt.Fprintf(n.out, "# node %d is %s\n", n.number, name)
	fmt.Fprintf(n.out, "$node_(%d) set X_ %s\n$node_(%[1]d) set Y_ %[3]s\n", n.number, decimal(n.here.X), decimal(n.here.Y))
	if lifted || n.track.LeavesGround() {
		n.height = n.track.Height(0)
		fmt.Fprintf(n.out, "$node_(%d) set Z_ %s # kept only with trace: {useHeight: true}\n", n.number, decimal(n.height))
	}
}

func (n *node) move(ctx context.Context, end time.Duration) error {
	for n.now < end && ctx.Err() == nil {
		leg := n.track.Leg(n.now)
		until := min(leg.Until, end)
		if mobility.Slant(leg.At(n.now), n.here, n.track.Height(n.now)-n.height) > rounding {
			until = min(until, n.now+tracefile.OwnJumpTime)
		}
		n.goTo(leg.At(until), n.track.HeightOnLeg(until), until)
	}
	return ctx.Err()
}

func (n *node) goTo(place geo.Point, height float64, arrival time.Duration) {
	distance := mobility.Slant(n.here, place, height-n.height)
	if distance > rounding {
		speed := distance / (arrival - n.now).Seconds()
		target := decimal(place.X) + " " + decimal(place.Y)
		if height != n.height { // ns-3 reads only the form with no height.
			target += " " + decimal(height)
		}
		fmt.Fprintf(n.out, "$ns_ at %s \"$node_(%d) setdest %s %s\"\n", seconds(n.now), n.number, target, decimal(speed))
		n.here = place
		n.height = height
	}
	n.now = arrival
}

// comeAndGo writes absences as SUMO's activity lines, which ns-3 passes over.
func (n *node) comeAndGo(absent []mobility.Span, end time.Duration) {
	for _, span := range absent {
		if span.From >= end {
			return
		}
		fmt.Fprintf(n.out, "$ns_ at %s \"$g(%d) stop\"\n", seconds(span.From), n.number)
		if span.Until < end {
			fmt.Fprintf(n.out, "$ns_ at %s \"$g(%d) start\"\n", seconds(span.Until), n.number)
		}
	}
}

func seconds(d time.Duration) string { return decimal(float64(d) / 1e9) }

// decimal has every digit, since a reader works each arrival out from the speed, and errors would add up.
func decimal(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
