package mobility

import (
	"math"
	"math/rand/v2"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/rng"
)

// RandomStart is a uniformly random place in an area, picked by seed and name.
func RandomStart(area geo.Point, seed int64, name string) geo.Point {
	return randomPoint(rng.Stream(seed, "placement", name), area)
}

func randomPoint(r *rand.Rand, area geo.Point) geo.Point {
	return geo.Point{X: area.X * r.Float64(), Y: area.Y * r.Float64()}
}

// GridStart is the centre of one of count cells, as near square as may be, that fill an area row by row.
func GridStart(area geo.Point, index, count int) geo.Point {
	count = max(count, 1)
	columns := count
	if area.Y > 0 {
		columns = int(max(1, min(math.Ceil(math.Sqrt(float64(count)*area.X/area.Y)), float64(count))))
	}
	rows := (count + columns - 1) / columns
	columns = (count + rows - 1) / rows
	return geo.Point{
		X: area.X * (float64(index%columns) + 0.5) / float64(columns),
		Y: area.Y * (float64(index/columns) + 0.5) / float64(rows),
	}
}
