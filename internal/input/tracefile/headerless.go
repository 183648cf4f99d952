package tracefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

func splitRow(line string) []string {
	for _, separator := range []string{";", ",", "|"} {
		if strings.Contains(line, separator) {
			return strings.SplitN(line, separator, mostFields)
		}
	}
	return appendFields(nil, line)
}

// looksLikeRows reports whether a file with no header could have one sample to a row, where BonnMotion has one node to a line.
// Such rows are all as long, and either differ in their first number or have an id that recurs.
func looksLikeRows(text string) bool {
	const sampled, longestRow = 2000, 12
	lines := firstStatements(text, sampled)
	width := len(splitRow(lines[0]))
	if strings.HasPrefix(strings.TrimSpace(text), "#3D") || len(lines) < 2 || width < 2 || width > longestRow {
		return false
	}
	starts, seconds := map[float64]bool{}, map[float64]bool{}
	wholeStarts, wholeSeconds, named := true, true, false
	for _, line := range lines {
		row := splitRow(line)
		if len(row) != width || !strings.ContainsAny(row[width-1], "0123456789") && !slices.ContainsFunc(row, isFineDegrees) {
			return false
		}
		start, startErr := strconv.ParseFloat(row[0], 64)
		second, secondErr := strconv.ParseFloat(row[1], 64)
		named = named || startErr != nil || secondErr != nil
		starts[start], seconds[second] = true, true
		wholeStarts, wholeSeconds = wholeStarts && !strings.Contains(row[0], "."), wholeSeconds && !strings.Contains(row[1], ".")
	}
	switch {
	case named || strings.ContainsAny(lines[0], ";,") || width%3 != 0 && width != 8:
		return true
	case width == 3:
		return len(starts) > 1 || !starts[0]
	default:
		return len(starts) > 1 && (wholeStarts && len(starts) < len(lines) || wholeSeconds && len(seconds) < len(lines))
	}
}

func ambiguousLayout(line string) error {
	width := len(splitRow(line))
	layouts := map[int][]string{2: {"x y"}, 3: {"time x y", "id x y", "x y z"}}[width]
	if layouts == nil {
		rest := strings.Repeat(" -", width-4)
		layouts = []string{"time id x y" + rest, "id time x y" + rest, "time x y z" + rest}
	}
	if (width%3 == 0 || width%4 == 0) && !strings.ContainsAny(line, ";,") {
		layouts = append(layouts, BonnMotion)
	}
	return fmt.Errorf("the file has no header, so its layout could be `%s`: name the columns in a first line, or in the manifest as trace: {layout: %s}",
		strings.Join(layouts, "` or `"), layouts[0])
}

// isONE recognises the first line of the ONE's external movement: the least and the most of time, x, y and perhaps z.
func isONE(first []string) bool {
	if len(first) < 2 {
		return false
	}
	bounds, row := appendFields(nil, first[0]), appendFields(nil, first[1])
	if len(bounds) != 6 && len(bounds) != 8 || len(row) != 4 && len(row) != 5 {
		return false
	}
	for pair := range slices.Chunk(bounds, 2) {
		least, leastErr := strconv.ParseFloat(pair[0], 64)
		most, mostErr := strconv.ParseFloat(pair[1], 64)
		if leastErr != nil || mostErr != nil || least > most {
			return false
		}
	}
	return true
}

// parseONE counts times and places from the least that the first line gives, as the ONE does.
func parseONE(text string) (*File, error) {
	var all samples
	var least []float64
	var fields []string
	for number, line := range statements(text) {
		if fields = appendFields(fields[:0], line); least == nil {
			for i := 0; i < 6; i += 2 {
				value, _ := strconv.ParseFloat(fields[i], 64) // isONE has read it.
				least = append(least, value)
			}
			continue
		}
		if len(fields) != 4 && len(fields) != 5 {
			return nil, lineError(number, fmt.Errorf("%d values, where the ONE's external movement has `time id x y`", len(fields)))
		}
		var values [3]float64
		for i, field := range [...]string{fields[0], fields[2], fields[3]} {
			value, err := strconv.ParseFloat(field, 64)
			if err != nil {
				return nil, lineError(number, fmt.Errorf("%.40q is not a number", field))
			}
			values[i] = value - least[i]
		}
		height := noHeight
		if len(fields) == 5 {
			height = parseHeight(fields[4])
		}
		at, err := checkSeconds(values[0])
		if err == nil {
			_, err = all.add(fields[1], at, values[1], values[2], height)
		}
		if err != nil {
			return nil, lineError(number, err)
		}
	}
	return all.log(Metres)
}
