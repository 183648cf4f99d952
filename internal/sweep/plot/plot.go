// Package plot draws means with error bars as SVG. It embeds no fonts, which would slow every start of hoplab.
package plot

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// Chart is lines over numbers or, if it has Categories, groups of bars.
type Chart struct {
	Title, Note    string
	XTitle, YTitle string
	// Categories name the groups of bars. A point's X is then an index among them.
	Categories []string
	// Log makes both scales of a line chart logarithmic, and leaves out points that are not above 0.
	Log bool
	// Cumulative draws distributions: X is logarithmic and must be above 0, and only some points have a marker.
	Cumulative bool
	// Signed draws differences: the scale holds 0, which is marked, and the whole of every error bar.
	Signed bool
	// Ceiling, unless 0, is a value that the metric cannot pass.
	Ceiling float64
	Series  []Series
	// Footnotes are lines under the chart.
	Footnotes []string
}

// Series is one line, or the bars of one colour.
type Series struct {
	Name   string
	Points []Point
}

// Point has an error bar from Y-Error to Y+Error.
type Point struct {
	X, Y, Error float64
	// Mark is a few letters beside the point, which a footnote explains.
	Mark string
}

// The layout, in pixels.
const (
	left, top, plotWidth, plotHeight = 76.0, 64.0, 500.0, 300.0
	right, bottom                    = left + plotWidth, top + plotHeight
	letterWidth, lineHeight          = 7.2, 22.0
	footnoteHeight                   = 16.0
)

// Okabe and Ito's colours, which stay apart for colour-blind readers, then some darker ones.
var colours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444", "#882255", "#999933"}

// markers are paths about the origin. Their count is prime to that of the colours, so pairs seldom repeat.
var markers = []string{"M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "M-3.6-3.6h7.2v7.2h-7.2z", "M0-5l4.8 8.4h-9.6z", "M0-5l5 5l-5 5l-5-5z", "M0 5l4.8-8.4h-9.6z"}

type canvas struct {
	bytes.Buffer
	x, y scale
}

// SVG draws the chart.
func (c Chart) SVG() []byte {
	c.Log = c.Log && c.Categories == nil
	c.Series = slices.Clone(c.Series)
	legendWidth := 0.0
	for i, s := range c.Series {
		points := slices.DeleteFunc(slices.Clone(s.Points), func(p Point) bool { return c.Log && (p.X <= 0 || p.Y <= 0) })
		slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
		c.Series[i].Points = points
		if s.Name != "" {
			legendWidth = max(legendWidth, 40+textWidth(s.Name))
		}
	}
	var v canvas
	v.x, v.y = c.scales()
	width := math.Ceil(max(right+28+legendWidth, left+1.25*textWidth(c.Title), left+0.85*textWidth(c.Note)))
	height := math.Ceil(max(bottom+58+c.slantHeight(), top+lineHeight*float64(len(c.Series)+1)))
	footnotesTop := height + footnoteHeight/2
	for _, footnote := range c.Footnotes {
		width = max(width, math.Ceil(left+0.85*textWidth(footnote)))
		height += footnoteHeight
	}
	v.printf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#222">`, width, height)
	v.printf(`<title>%s</title><rect width="100%%" height="100%%" fill="#fff"/>`, escape(c.Title))
	v.text(left, 28, `font-size="16" font-weight="bold"`, c.Title)
	v.text(left, 46, `font-size="12" fill="#666"`, c.Note)
	for i, footnote := range c.Footnotes {
		v.text(left, footnotesTop+footnoteHeight*float64(i), `font-size="12" fill="#666"`, footnote)
	}
	v.frame(c)
	for i, s := range c.Series {
		v.printf(`<g fill="%s" stroke="%[1]s">`, colours[i%len(colours)])
		marker := markers[i%len(markers)]
		switch {
		case c.Categories != nil:
			marker = "M-6-6h12v12h-12z"
			v.bars(s.Points, i, len(c.Series))
		case c.Cumulative:
			v.line(s.Points, marker, 25)
		default:
			v.line(s.Points, marker, 1)
		}
		if y := top + 8 + lineHeight*float64(i); s.Name != "" {
			v.marker(right+30, y, marker)
			v.text(right+44, y+4.5, `fill="#222" stroke="none"`, s.Name)
		}
		v.printf(`</g>`)
	}
	if c.Signed { // It comes last, or the bars' white edges would break it.
		v.printf(`<path d="M%g %.1fH%g" stroke="#555"/>`, left, v.y.at(0), right)
	}
	v.printf(`</svg>`)
	return v.Bytes()
}

func (c Chart) scales() (x, y scale) {
	var xs, ys []float64
	for _, s := range c.Series {
		for _, p := range s.Points {
			xs, ys = append(xs, p.X), append(ys, p.Y, p.Y+p.Error)
			if p.Y > p.Error || c.Signed {
				ys = append(ys, p.Y-p.Error)
			}
		}
	}
	if len(xs) == 0 {
		xs, ys = []float64{1}, []float64{1}
	}
	if c.Signed {
		ys = append(ys, 0)
	}
	low, high := slices.Min(ys), slices.Max(ys)
	if c.Ceiling != 0 {
		high = min(high, c.Ceiling)
	}
	switch {
	case c.Log:
		x, y = logScale(slices.Min(xs), slices.Max(xs)), logScale(low, high)
	case c.Cumulative:
		x = logScale(slices.Min(xs), slices.Max(xs))
		y = linearScale(0, 1)
	case c.Categories != nil: // a bar's length is its value, so it starts at 0
		x, y = scale{low: -0.5, high: float64(len(c.Categories)) - 0.5}, linearScale(min(low, 0), high)
	default:
		x, y = scaleOver(xs), linearScale(low, high)
	}
	x.from, x.to, y.from, y.to = left+14, right-14, bottom, top
	return x, y
}

// slantHeight is the room for categories that must slant to fit, and 0 if they need not.
func (c Chart) slantHeight() float64 {
	longest := 0.0
	for _, name := range c.Categories {
		longest = max(longest, textWidth(name))
	}
	if longest*float64(len(c.Categories)) < plotWidth-28 {
		return 0
	}
	return longest / 2
}

func (v *canvas) frame(c Chart) {
	for _, tick := range v.y.ticks {
		v.printf(`<path d="M%g %.1fH%g" stroke="#e4e4e4"/>`, left, v.y.at(tick), right)
		v.text(left-8, v.y.at(tick)+4.5, `text-anchor="end"`, tickText(tick))
	}
	v.printf(`<path d="M%g %gH%g" stroke="#555"/>`, left, bottom, right)
	for _, tick := range v.x.ticks {
		v.printf(`<path d="M%.1f %gv5" stroke="#555"/>`, v.x.at(tick), bottom)
		v.text(v.x.at(tick), bottom+20, `text-anchor="middle"`, tickText(tick))
	}
	slant := c.slantHeight()
	for i, name := range c.Categories {
		x, style := v.x.at(float64(i)), `text-anchor="middle"`
		if slant > 0 {
			style = fmt.Sprintf(`text-anchor="end" transform="rotate(-30 %.1f %g)"`, x, bottom+20)
		}
		v.text(x, bottom+20, style, name)
	}
	v.text(left+plotWidth/2, bottom+44+slant, `text-anchor="middle"`, c.XTitle)
	v.text(-top-plotHeight/2, 20, `text-anchor="middle" transform="rotate(-90)"`, c.YTitle)
}

func (v *canvas) line(points []Point, marker string, markEvery int) {
	var corners []string
	for _, p := range points {
		corners = append(corners, fmt.Sprintf("%.1f,%.1f", v.x.at(p.X), v.y.at(p.Y)))
	}
	v.printf(`<polyline points="%s" fill="none" stroke-width="2" stroke-linejoin="round"/>`, strings.Join(corners, " "))
	for i := 0; i < len(points); i += markEvery {
		p := points[i]
		v.errorBar(v.x.at(p.X), p, `opacity=".7"`)
		v.marker(v.x.at(p.X), v.y.at(p.Y), marker)
		v.mark(v.x.at(p.X), p)
	}
}

func (v *canvas) bars(points []Point, series, of int) {
	width := min(0.8*(v.x.at(0.5)-v.x.at(-0.5))/float64(of), 64)
	for _, p := range points {
		middle := v.x.at(p.X) + width*(float64(series)-float64(of-1)/2)
		v.printf(`<path d="M%.1f %.1fV%.1fh%.1fV%.1[2]fz" stroke="#fff"/>`, middle-width/2, v.y.at(0), v.y.at(p.Y), width)
		v.errorBar(middle, p, `stroke="#222"`)
		v.mark(middle, p)
	}
}

func (v *canvas) mark(x float64, p Point) {
	if p.Mark != "" {
		v.text(x+5, v.y.at(p.Y)-5, `font-size="11" fill="#222" stroke="none"`, p.Mark)
	}
}

func (v *canvas) errorBar(x float64, p Point, style string) {
	if p.Error > 0 {
		v.printf(`<path d="M%.1f %.1fh8m-4 0V%.1fm-4 0h8" fill="none" %s/>`, x-4, v.y.at(p.Y-p.Error), v.y.at(p.Y+p.Error), style)
	}
}

func (v *canvas) marker(x, y float64, path string) {
	v.printf(`<path transform="translate(%.1f %.1f)" d="%s" stroke="none"/>`, x, y, path)
}

func (v *canvas) text(x, y float64, style, text string) {
	v.printf(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, style, escape(text))
}

func (v *canvas) printf(format string, args ...any) { fmt.Fprintf(v, format+"\n", args...) }

func textWidth(text string) float64 { return letterWidth * float64(utf8.RuneCountInString(text)) }

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder does not fail
	return escaped.String()
}
