package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	// sizeScales minds case, as kB and kb differ. The second is left out, since people mean either by it.
	sizeScales = scalesByName(map[float64]string{
		0.125:   "bit bits Bit Bits BITS",
		1:       "B byte bytes Byte Bytes BYTES octets",
		125:     "kbit kbits Kbit",
		1000:    "kB KB kbytes kilobytes",
		1024:    "KiB",
		1e6:     "MB",
		1 << 20: "MiB",
	})
	// sizeHeading is a word for what is sized, one for size, and a unit, any of which may be missing.
	sizeHeading = regexp.MustCompile(`(?i)^(?:(?:pkt|packet|frame|payload|message|msg|data|udp|ip)[ ._-]?)?(size|length|len)?[ ._/-]*(?:in[ _])?[(\[]?(\pL*)[)\]]?$`)
	// These are Wireshark's names for times from the start, and from 1970.
	captureTimes = []string{"frametimerelative", "frametimeepoch"}
	// A time with one of these words in its heading is that from the row before.
	gapWords = strings.Fields("delta inter interarrival interval gap diff")
)

// findTrafficTable takes a file of two columns with no header as times and sizes, and says so.
func findTrafficTable(text string) (*trafficTable, error) {
	sheet := FindSheet(text, func(headings []string) bool {
		return len(columnsLike(headings, readTrafficTime)) > 0 && len(columnsLike(headings, readSizeHeading)) > 0
	})
	if sheet == nil {
		return headerlessTraffic(text)
	}
	t := &trafficTable{table: sheet.t}
	var timeErr, sizeErr error
	t.time, timeErr = leastDoubtful(columnsLike(t.header, readTrafficTime), "s, ms, us, ns, or the length of a frame, as in frame (25fps)")
	t.size, sizeErr = leastDoubtful(columnsLike(t.header, readSizeHeading), "bytes, bits, kB, KiB or kbit, as in size (bits)")
	if err := cmp.Or(timeErr, sizeErr); err != nil {
		return nil, lineError(t.firstLine-1, err)
	}
	return t, nil
}

func headerlessTraffic(text string) (*trafficTable, error) {
	for _, separator := range separators {
		t := &trafficTable{
			table: &table{grid: grid{body: text, firstLine: 1, separator: separator, header: []string{"time", "size"}}},
			time:  &column{role: timeRole, name: "time", scale: 1},
			size:  &column{index: 1, name: "size", unit: "bytes", scale: 1},
		}
		row := t.firstRow()
		if len(row) >= 2 && isNumber(row[0]) && isNumber(row[1]) && strings.Join(row[2:], "") == "" {
			t.warn("there is no header, so the columns are taken as seconds and bytes: add one such as time,size")
			return t, nil
		}
	}
	return nil, errors.New("there is no header with a time and a size: traffic is a table with a first line such as time,size")
}

func columnsLike(headings []string, read func(heading string) *column) (found []*column) {
	for i, heading := range headings {
		if c := read(heading); c != nil {
			c.index = i
			found = append(found, c)
		}
	}
	return found
}

// leastDoubtful picks a column that has no equal, in a known unit.
func leastDoubtful(found []*column, units string) (*column, error) {
	slices.SortStableFunc(found, func(a, b *column) int { return cmp.Compare(a.doubt, b.doubt) })
	switch best := found[0]; {
	case len(found) > 1 && found[1].doubt == best.doubt:
		return nil, fmt.Errorf("the columns %.40q and %.40q mean the same: rename one", best.name, found[1].name)
	case best.scale == 0:
		return nil, fmt.Errorf("the column %.40q is in a unit that is not known: give its heading %s", best.name, units)
	default:
		return best, nil
	}
}

func readTrafficTime(heading string) *column {
	if slices.Contains(captureTimes, letters(heading)) {
		return &column{role: timeRole, name: heading, scale: 1}
	}
	c := readHeading(heading)
	if c == nil || c.role != timeRole || containsAny(splitWords(heading), gapWords) {
		return nil
	}
	if c.scale == 0 { // A frame's number, say, is the time only if nothing else is.
		c.doubt += unclear
	}
	return c
}

func readSizeHeading(heading string) *column {
	parts := sizeHeading.FindStringSubmatch(heading)
	if parts == nil {
		return nil
	}
	named := parts[1] != ""
	c := &column{name: heading, unit: cmp.Or(parts[2], "bytes")}
	c.scale = sizeScales[c.unit]
	switch {
	case !named && (len(parts[2]) < len("bits") || c.scale == 0):
		return nil
	case c.scale == 0:
		c.doubt = unclear
	}
	return c
}
