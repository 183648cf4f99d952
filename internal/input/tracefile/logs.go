package tracefile

import (
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// This file has what is peculiar to a log, whose samples come from a receiver: some are false, and some are missing.

// isZero holds for the place, in degrees, that most receivers give with no fix.
func isZero(p geo.Point) bool { return math.Abs(p.X) < 1e-5 && math.Abs(p.Y) < 1e-5 }

// isFarFromZero holds for a place that shows a log not to be made up about 0, 0.
func isFarFromZero(p geo.Point) bool { return math.Abs(p.X)+math.Abs(p.Y) > 2 }

// isUnavailable holds for what a ship's AIS sends with no fix.
func isUnavailable(p geo.Point) bool { return p.Y == 91 || p.X == 181 }

// isPlaceholder holds for -999 or -9999 in both columns, which loggers write for a missing value in any unit.
func isPlaceholder(p geo.Point) bool { return p.X == p.Y && (p.X == -999 || p.X == -9999) }

// log is the file of samples that were each due at a time.
func (s *samples) log(units Units) (*File, error) {
	var notes File
	s.noteRestarts(&notes, distanceIn(units == Degrees))
	s.sort()
	if units == Degrees && len(s.nodes) > 0 {
		if err := s.checkOnGlobe(); err != nil {
			return nil, err
		}
		s.dropFalseFixes(&notes)
	}
	s.noteJumps(&notes, distanceIn(units == Degrees))
	s.markGaps(&notes)
	s.markDepartures()
	file, err := s.file(units)
	if err != nil {
		return nil, err
	}
	file.Warnings = append(file.Warnings, notes.Warnings...)
	return file, nil
}

// dropFalseFixes leaves out 0, 0, and any place far from all the others that its node could not have reached from them.
func (s *samples) dropFalseFixes(notes *File) {
	nodes := make([]Node, len(s.nodes))
	for i, node := range s.nodes {
		nodes[i] = *node
		nodes[i].Mobility.Start = node.Mobility.Waypoints[0].Position
	}
	zeroIsNoFix := false
	for _, p := range places(nodes) {
		if isFarFromZero(p) {
			zeroIsNoFix = true
			break
		}
	}
	c, distance := findCrowd(nodes, true), distanceIn(true)
	var zeros, strays int
	var strayed []string
	var firstStray geo.Point
	for _, node := range s.nodes {
		points := node.Mobility.Waypoints
		if zeroIsNoFix {
			points = slices.DeleteFunc(points, func(w mobility.Waypoint) bool { return isZero(w.Position) })
			zeros += len(node.Mobility.Waypoints) - len(points)
		}
		node.Mobility.Waypoints = points
		sound := slices.IndexFunc(points, func(w mobility.Waypoint) bool { return c.distance(w.Position) < c.reach })
		if sound < 0 || math.IsInf(c.reach, 1) {
			continue
		}
		last, kept := points[sound], points[:0]
		for _, w := range points {
			if c.distance(w.Position) < c.reach {
				last = w
			} else if distance(last.Position, w.Position) > impossibleSpeed*(w.At-last.At).Abs().Seconds() {
				if strays == 0 {
					firstStray = w.Position
				}
				strays++
				continue
			}
			kept = append(kept, w)
		}
		if len(kept) < len(points) {
			strayed = append(strayed, node.ID)
		}
		node.Mobility.Waypoints = kept
	}
	s.nodes = slices.DeleteFunc(s.nodes, func(node *Node) bool { return len(node.Mobility.Waypoints) == 0 })
	if zeros > 0 {
		notes.warnf("0, 0 is what a receiver gives with no fix, so it is left out (%s)", plural(zeros, "sample"))
	}
	if strays > 0 {
		notes.warnf("a place far from all the others, which its node could not have reached, is left out as a false fix (%s of %s, the first at latitude %.7g, longitude %.7g)",
			plural(strays, "sample"), listSome(strayed, 5), firstStray.Y, firstStray.X)
	}
}

// noteRestarts warns of a clock that goes back while its node goes on, since sorting by time then tangles a sound track.
// It needs the samples in the order of the file.
func (s *samples) noteRestarts(notes *File, distance metric) {
	var restarted []string
	for _, node := range s.nodes {
		if clockRestarts(node.Mobility.Waypoints, distance) {
			restarted = append(restarted, node.ID)
		}
	}
	if restarted != nil {
		notes.warnf("the time of these nodes goes back while their track goes on, so in order of time they leap about: %s; "+
			"if the clock started again, as at a restart, a new week or the end of summer time, correct the later times or part the file there", listSome(restarted, 5))
	}
}

func clockRestarts(points []mobility.Waypoint, distance metric) bool {
	const fewestSteps, noise = 5, 15 // for each step back; metres
	if slices.IsSortedFunc(points, earlier) {
		return false
	}
	var written, overBacks float64
	backs := 0
	for i := 1; i < len(points); i++ {
		step := distance(points[i-1].Position, points[i].Position)
		written += step
		if points[i].At < points[i-1].At {
			backs++
			overBacks += step
		}
	}
	// Rows that are merely out of order have a leap where the time goes back.
	usual := written / float64(len(points)-1) * float64(backs)
	if backs*fewestSteps >= len(points) || overBacks > 3*usual+noise {
		return false
	}
	inOrder := slices.SortedStableFunc(slices.Values(points), earlier)
	sorted := 0.0
	for i := 1; i < len(inOrder); i++ {
		sorted += distance(inOrder[i-1].Position, inOrder[i].Position)
	}
	return sorted-written > 3*usual+noise*float64(backs)
}

// noteJumps warns of two samples of a node that have one time, and are farther apart than a coarse clock explains.
func (s *samples) noteJumps(notes *File, distance metric) {
	const farApart = 50 // metres
	var jumpers []string
	longest := 0.0
	for _, node := range s.nodes {
		own := 0.0
		points := node.Mobility.Waypoints
		for i := 1; i < len(points); i++ {
			if points[i].At == points[i-1].At {
				own = max(own, distance(points[i-1].Position, points[i].Position))
			}
		}
		if own > farApart {
			jumpers = append(jumpers, node.ID)
			longest = max(longest, own)
		}
	}
	if jumpers != nil {
		notes.warnf("these nodes have two places at one time, up to %s apart, and jump between them: %s; if those are different nodes, give each its own id",
			length(longest), listSome(jumpers, 5))
	}
}

// markGaps has a node be absent from when a sample was due until the next comes, if several are missing.
func (s *samples) markGaps(notes *File) {
	const shortestGap = 3 * time.Second
	var steps []time.Duration
	var absentees []string
	var longest time.Duration
	for _, node := range s.nodes {
		points := node.Mobility.Waypoints
		steps = steps[:0]
		for i := 1; i < len(points); i++ {
			if step := points[i].At - points[i-1].At; step > 0 {
				steps = append(steps, step)
			}
		}
		usual, patience := rhythm(steps)
		at := points[0].At
		for i, step := range steps {
			due := usual
			if i > 0 && i+1 < len(steps) { // A node may report more slowly for a time, as a ship does at anchor.
				due = max(due, min(steps[i-1], steps[i+1]))
			}
			if step > shortestGap && float64(step) > patience*float64(due) {
				node.Mobility.Absent = append(node.Mobility.Absent, mobility.Span{From: at + due, Until: at + step})
				longest = max(longest, step)
			}
			at += step
		}
		if len(node.Mobility.Absent) > 0 {
			absentees = append(absentees, node.ID)
		}
	}
	if absentees != nil {
		notes.warnf("these nodes are absent while their samples are missing, for up to %v: %s; to keep them in the scene, write trace: {alwaysPresent: true}",
			longest.Round(time.Second), listSome(absentees, 5))
	}
}

// rhythm gives a node's usual step between samples, and how many of those make a gap. A few waypoints at odd times have no gaps.
func rhythm(steps []time.Duration) (usual time.Duration, patience float64) {
	const sampled, fewestSteady, fewestUnsteady = 100, 3, 20
	if len(steps) <= fewestSteady {
		return 0, math.Inf(1)
	}
	some := make([]time.Duration, 0, sampled)
	for i := range min(len(steps), sampled) {
		some = append(some, steps[i*len(steps)/min(len(steps), sampled)])
	}
	usual = quantile(some, 0.5)
	steady := 0
	for _, step := range some {
		if (step - usual).Abs() <= usual/4 {
			steady++
		}
	}
	switch {
	case steady*3 >= len(some)*2:
		return usual, 3.5
	case len(steps) >= fewestUnsteady:
		return usual, 30
	default:
		return usual, math.Inf(1)
	}
}

// markDepartures has each node leave when its next sample was due, if the file goes on that long.
// One with a single sample at the file's start stays.
func (s *samples) markDepartures() {
	start, end := s.span()
	step := mobility.Forever
	for _, node := range s.nodes {
		if points := node.Mobility.Waypoints; len(points) > 1 && points[1].At > points[0].At {
			step = min(step, points[1].At-points[0].At)
		}
	}
	for _, node := range s.nodes {
		points, due := node.Mobility.Waypoints, step
		last := points[len(points)-1].At
		if len(points) > 1 && last > points[len(points)-2].At {
			due = last - points[len(points)-2].At
		}
		if gaps := node.Mobility.Absent; len(gaps) > 0 && gaps[len(gaps)-1].Until == last { // A gap is not its step.
			due -= last - gaps[len(gaps)-1].From
		}
		if last > start && due > 0 && due <= end-last {
			node.Mobility.Absent = append(node.Mobility.Absent, mobility.Span{From: last + due, Until: mobility.Forever})
		}
	}
}
