package radio

import (
	"iter"
	"math"

	"github.com/hoplab/hoplab/protocol/geo"
)

// mostCellsAcross bounds the index of walls, and the cells that one wall can be filed in.
const mostCellsAcross = 256

// walls finds what lies between two points. Each wall is filed in the cells of a grid that it passes through.
type walls struct {
	all           []wall
	origin        geo.Point
	side          float64
	columns, rows int
	cells         [][]int32
	// search numbers each question, so that a wall in several cells counts once.
	search uint64
}

type wall struct {
	a, b geo.Point
	gain float64
	met  uint64
}

// newWalls gives nil for no obstacles.
func newWalls(obstacles []Obstacle) *walls {
	w := &walls{origin: geo.Point{X: math.Inf(1), Y: math.Inf(1)}}
	far := geo.Point{X: math.Inf(-1), Y: math.Inf(-1)}
	for _, o := range obstacles {
		gain := fromDB(-o.LossDB)
		if o.Blocks {
			gain = 0
		}
		for i, p := range o.Points {
			w.origin, far = geo.Point{X: min(w.origin.X, p.X), Y: min(w.origin.Y, p.Y)}, geo.Point{X: max(far.X, p.X), Y: max(far.Y, p.Y)}
			if i > 0 {
				w.all = append(w.all, wall{a: o.Points[i-1], b: p, gain: gain})
			}
		}
	}
	if len(w.all) == 0 {
		return nil
	}
	width, height := far.X-w.origin.X, far.Y-w.origin.Y
	w.side = max(math.Sqrt(width*height/float64(len(w.all))), max(width, height)/mostCellsAcross, 1e-3)
	w.columns, w.rows = int(width/w.side)+1, int(height/w.side)+1
	w.cells = make([][]int32, w.columns*w.rows)
	for i, wall := range w.all {
		for cell := range w.along(wall.a, wall.b) {
			w.cells[cell] = append(w.cells[cell], int32(i))
		}
	}
	return w
}

// along yields the cells that a line passes through or touches, column by column.
func (w *walls) along(a, b geo.Point) iter.Seq[int] {
	const margin = 1e-6
	return func(yield func(int) bool) {
		if a.X > b.X {
			a, b = b, a
		}
		x0, y0 := (a.X-w.origin.X)/w.side, (a.Y-w.origin.Y)/w.side
		x1, y1 := (b.X-w.origin.X)/w.side, (b.Y-w.origin.Y)/w.side
		for column, last := max(int(x0-margin), 0), min(int(x1+margin), w.columns-1); column <= last; column++ {
			enters, leaves := y0, y1
			if x1-x0 > margin {
				slope := (y1 - y0) / (x1 - x0)
				enters, leaves = y0+slope*(min(max(float64(column), x0), x1)-x0), y0+slope*(min(max(float64(column+1), x0), x1)-x0)
			}
			for row, top := max(int(min(enters, leaves)-margin), 0), min(int(max(enters, leaves)+margin), w.rows-1); row <= top; row++ {
				if !yield(column*w.rows + row) {
					return
				}
			}
		}
	}
}

// gain is the share of a signal that gets through the walls between two points. It is 0 once it falls below least.
func (w *walls) gain(from, to geo.Point, least float64) float64 {
	if to.X < from.X || to.X == from.X && to.Y < from.Y { // so that a corner on the line counts the same both ways
		from, to = to, from
	}
	w.search++
	gain := 1.0
	for cell := range w.along(from, to) {
		for _, i := range w.cells[cell] {
			wall := &w.all[i]
			if wall.met == w.search {
				continue
			}
			wall.met = w.search
			if onLeft(from, to, wall.a) != onLeft(from, to, wall.b) && onLeft(wall.a, wall.b, from) != onLeft(wall.a, wall.b, to) {
				if gain *= wall.gain; gain <= least {
					return 0
				}
			}
		}
	}
	return gain
}

// onLeft puts a point on the line itself on the right, so a ray through the joint of two walls crosses exactly one.
func onLeft(a, b, p geo.Point) bool {
	return float64((b.X-a.X)*(p.Y-a.Y)) > float64((b.Y-a.Y)*(p.X-a.X))
}
