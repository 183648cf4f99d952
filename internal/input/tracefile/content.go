package tracefile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// readHeaderless reads rows with no header if their content leaves one reading, and otherwise says which layouts could fit.
func readHeaderless(text, firstLine string, opts Options) (*File, error) {
	for _, separator := range separators {
		g := grid{body: text, separator: separator}
		g.findPoints()
		words, sure := layoutByContent(&g)
		if words == nil {
			continue
		}
		l := layout{words: words}
		if !sure {
			swapped := strings.NewReplacer("lat", "lon", "lon", "lat").Replace(strings.Join(words, " "))
			return nil, fmt.Errorf("the file has no header, so its layout could be `%s` or `%s`: name the columns in a first line, or in the manifest as %v",
				strings.Join(words, " "), swapped, l)
		}
		t := &table{grid: grid{body: text, firstLine: 1, separator: separator, points: g.points}, layout: l}
		t.warn("the file has no header, so its columns are told by their content: confirm them with %v", l)
		return t.read(opts)
	}
	return nil, ambiguousLayout(firstLine)
}

// layoutByContent finds a column of dates and two of degrees, and takes a column that comes before the degrees as the id.
// It is sure if one of the two is too large for a latitude, and only one column could be the id.
func layoutByContent(g *grid) (words []string, sure bool) {
	row := g.firstRow()
	words = slices.Repeat([]string{noColumn}, len(row))
	when, place := slices.IndexFunc(row, isMoment), -1
	for i := len(row) - 2; i >= 0; i-- {
		if isFineDegrees(row[i]) && isFineDegrees(row[i+1]) {
			place = i
		}
	}
	if when < 0 || place < 0 {
		return nil, false
	}
	words[when] = "time"
	if when+1 < len(row) && !strings.Contains(row[when], ":") && timeOfDay.MatchString(row[when+1]) {
		words[when], words[when+1] = "date", "time"
	}
	first, _ := strconv.ParseFloat(row[place], 64) // isFineDegrees has read both.
	second, _ := strconv.ParseFloat(row[place+1], 64)
	words[place], words[place+1] = "lat", "lon"
	if math.Abs(first) > 90 {
		words[place], words[place+1] = "lon", "lat"
	}
	if id := slices.Index(words[:place], noColumn); id >= 0 {
		words[id] = "id"
	}
	return words, (math.Abs(first) > 90) != (math.Abs(second) > 90) && !slices.Contains(words[:place], noColumn)
}

// isMoment holds for a date, a time of day, and seconds since 1970 from this century.
func isMoment(cell string) bool {
	if seconds, err := strconv.ParseFloat(cell, 64); err == nil {
		return seconds > 1e9 && seconds < 2e9 || len(cell) == len("20060102150405") && packedDate.MatchString(cell)
	}
	return looksLikeDate(cell) || timeOfDay.MatchString(cell)
}

func isFineDegrees(cell string) bool {
	value, err := strconv.ParseFloat(cell, 64)
	_, fraction, _ := strings.Cut(cell, ".")
	return err == nil && math.Abs(value) <= 180 && len(fraction) >= 3
}
