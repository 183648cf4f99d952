package plot

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/protocol/rng"
)

func TestScalesCoverTheirRangeWithFewTicks(t *testing.T) {
	r := rng.Stream(1, "ranges")
	for range 2000 {
		low := math.Pow(10, 12*r.Float64()-6)
		high := low * (1 + float64(r.IntN(2))*math.Pow(10, 10*r.Float64()-5))
		for _, s := range []scale{linearScale(low, high), logScale(low, high)} {
			if s.low > low*(1+1e-6) || s.high < high*(1-1e-6) || len(s.ticks) < 2 || len(s.ticks) > 13 || !slices.IsSorted(s.ticks) {
				t.Fatalf("%v to %v has the ticks %v", low, high, s.ticks)
			}
		}
	}
}

func TestAnyDataDrawsAndNamesStayText(t *testing.T) {
	const name = `</text><script>&"100%s`
	for _, points := range [][]Point{nil, {{}}, {{X: 1, Y: 1}}, {{X: 0, Y: 0.5, Error: 9}, {X: 1, Y: 0}}} {
		for _, c := range []Chart{{}, {Log: true}, {Ceiling: 1}, {Categories: []string{name, name}}} {
			c.Title, c.XTitle, c.Series = name, name, []Series{{Name: name, Points: points}}
			svg := string(c.SVG())
			var parsed struct {
				Legend string `xml:"g>text"`
			}
			if err := xml.Unmarshal([]byte(svg), &parsed); err != nil || parsed.Legend != name {
				t.Errorf("the legend is %q, %v", parsed.Legend, err)
			}
			for _, bad := range []string{"NaN", "Inf", "%!", "<script", ">-0<"} {
				if strings.Contains(svg, bad) {
					t.Errorf("%+v gives %s in\n%s", c, bad, svg)
				}
			}
		}
	}
}

func TestAnAxisOfWholeNumbersHasWholeTicks(t *testing.T) {
	for _, c := range []struct{ values, ticks []float64 }{
		{[]float64{1, 2, 4}, []float64{1, 2, 3, 4}},
		{[]float64{2}, []float64{0, 1, 2}},
		{[]float64{10, 40}, []float64{10, 15, 20, 25, 30, 35, 40}},
		{[]float64{1, 2.5, 3}, []float64{1, 1.5, 2, 2.5, 3}},
	} {
		var drawn Series
		for _, x := range c.values {
			drawn.Points = append(drawn.Points, Point{X: x})
		}
		x, _ := Chart{Series: []Series{drawn}}.scales()
		if !slices.Equal(x.ticks, c.ticks) {
			t.Errorf("%v has the ticks %v, want %v", c.values, x.ticks, c.ticks)
		}
	}
}
