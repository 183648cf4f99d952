package netfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/globe"
	"github.com/hoplab/hoplab/protocol/geo"
)

// readPlaces takes latitudes and longitudes if any node has them, and otherwise x and y as metres.
func (g *graph) readPlaces(n *Network) error {
	var read numbers
	onGlobe, onPlane := map[int]globe.Place{}, map[int]geo.Point{}
	for i, node := range g.nodes {
		if p, ok := read.point(node, longitudeField, latitudeField, coordinatesField); ok {
			onGlobe[i] = globe.Place{Longitude: p.X, Latitude: p.Y}
		} else if p, ok := read.point(node, xField, yField, posField); ok {
			onPlane[i] = p
		}
	}
	if g.xIsLatitude && len(onGlobe) == 0 {
		onGlobe = asDegrees(onPlane)
	}
	for i := range n.terminals {
		// Maps put a node whose owner gave no place at 0, 0.
		if place, ok := onGlobe[i]; ok && place.Check() == nil && place != (globe.Place{}) {
			n.terminals[i].place = &place
		} else if ok {
			n.notes.count("Left out: coordinates that are 0, 0 or not on the globe")
		} else if len(onGlobe) == 0 {
			n.terminals[i].position, n.terminals[i].placed = onPlane[i]
		}
	}
	n.project()
	return read.err
}

// point reads two attributes, or one that holds both numbers.
func (n *numbers) point(e *element, x, y, both field) (geo.Point, bool) {
	texts := []string{e.values[x], e.values[y]}
	if list := strings.FieldsFunc(e.values[both], func(r rune) bool { return strings.ContainsRune(" ,()[]!", r) }); texts[0] == "" && len(list) >= 2 {
		texts = list
	}
	if slices.ContainsFunc(texts, func(text string) bool { return strings.EqualFold(text, "nan") || strings.EqualFold(text, "none") }) {
		return geo.Point{}, false
	}
	const largest = 1e12
	first, hasFirst := n.parse(e.line, string(x), texts[0], -largest, largest)
	second, hasSecond := n.parse(e.line, string(y), texts[1], -largest, largest)
	return geo.Point{X: first, Y: second}, hasFirst && hasSecond
}

// asDegrees reads x as latitude. It gives nil unless nearly all the points are then on the globe.
func asDegrees(points map[int]geo.Point) map[int]globe.Place {
	places, strays := map[int]globe.Place{}, 0
	for i, p := range points {
		if places[i] = (globe.Place{Latitude: p.X, Longitude: p.Y}); places[i].Check() != nil {
			strays++
		}
	}
	if strays*10 > len(points) {
		return nil
	}
	return places
}

// project centres the plane on the median place, which a few stray ones do not move.
func (n *Network) project() {
	var longitudes, latitudes []float64
	for _, t := range n.terminals {
		if t.place != nil {
			longitudes, latitudes = append(longitudes, t.place.Longitude), append(latitudes, t.place.Latitude)
		}
	}
	if len(longitudes) == 0 {
		return
	}
	n.origin = &globe.Place{Longitude: median(longitudes), Latitude: median(latitudes)}
	plane := globe.NewPlane(*n.origin)
	for i := range n.terminals {
		if t := &n.terminals[i]; t.place != nil {
			t.position, t.placed = plane.Project(*t.place), true
		}
	}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// noteOutliers names the nodes that the file puts far from all the others.
func (n *Network) noteOutliers() {
	const nearest = 1000 // metres
	var placed []*terminal
	var xs, ys, distances []float64
	for i := range n.terminals {
		if t := &n.terminals[i]; t.placed {
			placed = append(placed, t)
			xs = append(xs, t.position.X)
			ys = append(ys, t.position.Y)
		}
	}
	if placed == nil {
		return
	}
	middle := geo.Point{X: median(xs), Y: median(ys)}
	for _, t := range placed {
		distances = append(distances, t.position.Distance(middle))
	}
	reach := globe.Beyond(slices.Values(distances), nearest)
	var far sample
	for i, t := range placed {
		if distances[i] >= reach {
			far.add(t.name)
		}
	}
	n.notes.addSample(fmt.Sprintf("Kept: outliers, up to %.0f km away and far from all the other nodes, whose places may be mistakes to correct in the file", slices.Max(distances)/1000), far)
}

// givePositions makes up the positions that the file lacks.
func (n *Network) givePositions() {
	unplaced, count := sample{}, 0
	for _, t := range n.terminals {
		if !t.placed {
			unplaced.add(t.name)
			count++
		}
	}
	neighbours := n.neighbours(true)
	if count == len(n.terminals) {
		n.notes.add("Assumed: positions on a circle, since %s", cmp.Or(n.whyUnplaced, "the file gives none"))
		n.placeOnCircle(neighbours)
		return
	}
	n.notes.addSample(fmt.Sprintf("Assumed: positions beside their neighbours, for nodes with no coordinates (%d)", count), unplaced)
	n.placeByNeighbours(neighbours)
	if n.onlyListedLinks {
		n.fitScale()
		n.separateRadios()
	}
}

// placeOnCircle keeps neighbours near each other by going through the graph breadth first.
func (n *Network) placeOnCircle(neighbours [][]int) {
	const gap = 50
	count := float64(len(n.terminals))
	radius := max(gap*count/(2*math.Pi), gap)
	for rank, i := range slices.Concat(components(neighbours)...) {
		sin, cos := math.Sincos(2 * math.Pi * float64(rank) / count)
		n.terminals[i].position = geo.Point{X: math.Round(radius * (1 + cos)), Y: math.Round(radius * (1 + sin))}
	}
}

func (n *Network) placeByNeighbours(neighbours [][]int) {
	var queue []int
	var lengths []float64
	for i, t := range n.terminals {
		if t.placed {
			queue = append(queue, i)
		}
	}
	for _, c := range n.connections {
		if a, b := &n.terminals[c.ends[0]], &n.terminals[c.ends[1]]; a.placed && b.placed && a.position != b.position {
			lengths = append(lengths, a.position.Distance(b.position))
		}
	}
	step := 50.0
	if len(lengths) > 0 {
		step = median(lengths) / 2
	}
	beside := func(i, placed int) {
		t := &n.terminals[i]
		t.position, t.placed, queue = around(n.terminals[placed].position, step, i), true, append(queue, i)
	}
	for head, next := 0, 0; len(queue) < len(n.terminals); head++ {
		if head == len(queue) { // What is left has no path to a node with a place.
			for n.terminals[next].placed {
				next++
			}
			beside(next, queue[0])
		}
		for _, i := range neighbours[queue[head]] {
			if !n.terminals[i].placed {
				beside(i, queue[head])
			}
		}
	}
}

// around turns by the golden angle at each turn, so that no two point the same way.
func around(centre geo.Point, distance float64, turn int) geo.Point {
	sin, cos := math.Sincos(float64(turn) * math.Pi * (3 - math.Sqrt(5)))
	return geo.Point{X: centre.X + float64(distance*cos), Y: centre.Y + float64(distance*sin)}
}

// fitScale shrinks a map that passes the limit on coordinates, and enlarges a drawing whose units are too small for metres.
func (n *Network) fitScale() {
	const room = farthest - 1000 // separateRadios needs some
	low, high := n.terminals[0].position, n.terminals[0].position
	for _, t := range n.terminals {
		low = geo.Point{X: min(low.X, t.position.X), Y: min(low.Y, t.position.Y)}
		high = geo.Point{X: max(high.X, t.position.X), Y: max(high.Y, t.position.Y)}
	}
	reach, extent, side := max(-low.X, -low.Y, high.X, high.Y), low.Distance(high), math.Sqrt(float64(len(n.terminals)))
	var scale float64
	switch {
	case reach > room:
		scale, low, n.origin = math.Pow(2, math.Floor(math.Log2(room/reach))), geo.Point{}, nil
	case n.origin == nil && extent > 1e-6 && extent < 2*side:
		scale = math.Pow(10, math.Ceil(math.Log10(100*side/extent)))
	default:
		return
	}
	n.notes.add("Assumed: distances %g times the file's, which changes only the drawing", scale)
	for i := range n.terminals {
		p := &n.terminals[i].position
		p.X, p.Y = (p.X-low.X)*scale, (p.Y-low.Y)*scale
	}
}

// listedRange is the radio's range where only listed links exist. It is the least that a manifest allows.
const listedRange = 1

// separateRadios moves radios out of each other's range, so that none hears another but by a listed link.
func (n *Network) separateRadios() {
	const gap = 1.5 * listedRange
	type cell [2]int
	cellOf := func(p geo.Point) cell { return cell{int(math.Floor(p.X / gap)), int(math.Floor(p.Y / gap))} }
	taken, turns := map[cell][]geo.Point{}, map[cell]int{}
	crowded := func(p geo.Point) bool {
		c := cellOf(p)
		for i := range 9 {
			if slices.ContainsFunc(taken[cell{c[0] + i%3 - 1, c[1] + i/3 - 1}], func(q geo.Point) bool { return p.Distance(q) < gap }) {
				return true
			}
		}
		return false
	}
	for i := range n.terminals {
		t := &n.terminals[i]
		if t.role == v1alpha1.RoleRouter {
			continue
		}
		wanted, home := t.position, cellOf(t.position)
		for crowded(t.position) {
			turns[home]++
			t.position = around(wanted, gap*math.Sqrt(float64(turns[home])), turns[home])
		}
		if t.position != wanted {
			n.notes.count("Moved: radios that share a place, by a few metres, so that only the file's links join them")
		}
		taken[cellOf(t.position)] = append(taken[cellOf(t.position)], t.position)
	}
}
