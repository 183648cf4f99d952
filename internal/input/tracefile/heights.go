package tracefile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hoplab/hoplab/internal/world/mobility"
)

// Every reader gives its waypoints heights, with NaN where the file has none. settleHeights then keeps or drops them all.

var noHeight = math.NaN()

// parseHeight gives noHeight for a blank, a placeholder or what is no number, since most files are read without their heights.
func parseHeight(text string) float64 {
	height, err := parseNumber("height", text)
	if err != nil {
		return noHeight
	}
	return plausibleHeight(height, 1)
}

// plausibleHeight is a value in metres, given the length of its unit.
func plausibleHeight(value, unit float64) float64 {
	if value == -999 || value == -9999 || math.Abs(value*unit) > farthest {
		return noHeight
	}
	return value * unit
}

func hasHeight(w mobility.Waypoint) bool { return !math.IsNaN(w.Height) }

func (f *File) settleHeights(keep bool) error {
	var flat []string
	guessed := 0
	for i := range f.Nodes {
		spec := &f.Nodes[i].Mobility
		f.noteHeights(spec)
		if !keep {
			flatten(spec)
			continue
		}
		filled, known := fillHeights(spec)
		guessed += filled
		if !known {
			flatten(spec)
			flat = append(flat, f.Nodes[i].ID)
		}
	}
	switch {
	case !keep:
		return nil
	case !f.heights.filled:
		return errors.New(`useHeight is set, but the file gives no heights; a table's column can be named, as in trace: {layout: "height=HEADING"}`)
	case flat != nil:
		f.warnf("these nodes have no height, and are put at 0: %s", listSome(flat, 5))
	}
	if guessed > 0 {
		f.warnf("a sample with no height that can be read keeps the one before (%s)", plural(guessed, "sample"))
	}
	return nil
}

func (f *File) noteHeights(spec *mobility.Spec) {
	if !math.IsNaN(spec.Height) {
		f.heights.add(spec.Height)
	}
	for _, w := range spec.Waypoints {
		if hasHeight(w) {
			f.heights.add(w.Height)
		}
	}
}

func flatten(spec *mobility.Spec) {
	spec.Height = 0
	for i := range spec.Waypoints {
		spec.Waypoints[i].Height = 0
	}
}

// fillHeights gives each sample that lacks a height the one before, or else the node's first. It is not known if the node has none.
func fillHeights(spec *mobility.Spec) (filled int, known bool) {
	if math.IsNaN(spec.Height) {
		first := slices.IndexFunc(spec.Waypoints, hasHeight)
		if first < 0 {
			return 0, false
		}
		spec.Height = spec.Waypoints[first].Height
	}
	last := spec.Height
	for i, w := range spec.Waypoints {
		if hasHeight(w) {
			last = w.Height
			continue
		}
		spec.Waypoints[i].Height = last
		filled++
	}
	return filled, true
}

func (f *File) describeHeights() string {
	return fmt.Sprintf(", at heights from %.0f to %.0f m", f.heights.low, f.heights.high)
}

// Heights gives the lowest and the highest of the file's heights in metres, whether they were kept or not. It is not ok if the file has none.
func (f *File) Heights() (low, high float64, ok bool) {
	return f.heights.low, f.heights.high, f.heights.filled
}
