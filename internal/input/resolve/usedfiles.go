package resolve

import (
	"cmp"
	"math"
	"slices"
	"time"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/globe"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// usedFile is a movement file as one topology uses it.
type usedFile struct {
	*movement
	terminals int
	// offset is the greatest that it is played from.
	offset time.Duration
	// ranges has each terminal's own range, or 0 for the topology's.
	ranges []float64
	// keepsHeights says that it is read with useHeight.
	keepsHeights bool
}

// usedFiles must make sense together, since they share one plane and one clock.
type usedFiles []*usedFile

// filesInUse leaves out those that cannot be read.
func filesInUse(terminals []*v1alpha1.Terminal, traces *Traces) (files usedFiles) {
	known := map[*movement]*usedFile{}
	for _, terminal := range terminals {
		trace := traceOf(terminal.Spec.Mobility)
		if trace == nil {
			continue
		}
		read, err := traces.read(problem.Object{}, traceField, trace)
		if err != nil {
			continue
		}
		file := known[read]
		if file == nil {
			file = &usedFile{movement: read, keepsHeights: ptr.Deref(trace.UseHeight, false)}
			known[read] = file
			files = append(files, file)
		}
		file.terminals++
		file.offset = max(file.offset, orZero(trace.Offset))
		file.ranges = append(file.ranges, terminal.Spec.Range)
	}
	return files
}

func (files usedFiles) without(unwanted func(*usedFile) bool) usedFiles {
	return slices.DeleteFunc(slices.Clone(files), unwanted)
}

// epoch is the earliest date, or zero.
func (files usedFiles) epoch() (first time.Time) {
	for _, file := range files {
		if !file.Epoch.IsZero() && (first.IsZero() || file.Epoch.Before(first)) {
			first = file.Epoch
		}
	}
	return first
}

// origin is the south-west corner of the files about the median terminal. It warns of each file that is far from those.
func (files usedFiles) origin(traces *Traces) globe.Place {
	files = files.without(func(file *usedFile) bool { return !file.InDegrees })
	if len(files) == 0 {
		return globe.Place{}
	}
	median := files.medianPlace()
	slices.SortStableFunc(files, func(a, b *usedFile) int {
		return cmp.Compare(median.Distance(a.Region.Middle()), median.Distance(b.Region.Middle()))
	})
	region := files[0].Region
	for _, file := range files[1:] {
		if region.Gap(&file.Region) < globe.Distorting {
			region.Join(file.Region)
			continue
		}
		middle := file.Region.Middle()
		traces.warnf("%s: it lies %.0f km from %s, at latitude %.5g, longitude %.5g, so its own distances may be stretched: check the order and the signs of its degrees",
			file.name, middle.Distance(files[0].Region.Middle())/1000, files[0].name, middle.Latitude, middle.Longitude)
	}
	return region.SouthWest()
}

func (files usedFiles) medianPlace() globe.Place {
	var longitudes, latitudes []float64
	for _, file := range files {
		middle := file.Region.Middle()
		for range file.terminals {
			longitudes = append(longitudes, middle.Longitude)
			latitudes = append(latitudes, middle.Latitude)
		}
	}
	slices.Sort(longitudes)
	slices.Sort(latitudes)
	return globe.Place{Longitude: longitudes[len(longitudes)/2], Latitude: latitudes[len(latitudes)/2]}
}

// checkClocks warns of the first dated file that begins after all the earlier ones have ended.
func (files usedFiles) checkClocks(traces *Traces) {
	files = files.without(func(file *usedFile) bool { return file.Epoch.IsZero() })
	begins := func(file *usedFile) time.Time { return file.Epoch.Add(-file.offset) }
	ends := func(file *usedFile) time.Time { return begins(file).Add(file.Span.Until) }
	slices.SortStableFunc(files, func(a, b *usedFile) int { return begins(a).Compare(begins(b)) })
	var latest *usedFile
	for _, file := range files {
		if latest != nil && begins(file).After(ends(latest)) {
			traces.warnf("%s: it begins %v after %s ends: if their clocks differ, give each its zone, and the order of a date such as 01/02/2024, "+
				`as in trace: {layout: "time(utc+2)=HEADING date(dmy)=HEADING"}; to play them together, set this one's trace.offset to %v`,
				file.name, begins(file).Sub(ends(latest)).Round(time.Millisecond), latest.name, file.Epoch.Sub(begins(files[0])))
			return
		}
		if latest == nil || ends(file).After(ends(latest)) {
			latest = file
		}
	}
}

// noticeableShare is the part of a range by which heights must differ to take 2% from the reach along the ground.
const noticeableShare = 0.2

// checkHeights warns if the dropped heights differ noticeably.
func (files usedFiles) checkHeights(traces *Traces, usualRange float64) {
	var top *usedFile
	lowest, highest, reach := math.Inf(1), math.Inf(-1), math.Inf(1)
	for _, file := range files {
		low, high, ok := file.Heights()
		if !ok || file.keepsHeights {
			continue
		}
		lowest = min(lowest, low)
		if high > highest {
			highest = high
			top = file
		}
		for _, own := range file.ranges {
			reach = min(reach, cmp.Or(own, usualRange))
		}
	}
	if top != nil && highest-lowest >= noticeableShare*reach {
		traces.warnf("%s: heights differ by up to %.0f m, where the radio's range is %.0f m, but are dropped, so nodes are nearer each other than they were: to keep them, write trace: {useHeight: true}",
			top.name, highest-lowest, reach)
	}
}

// checkDatum warns if kept heights part the terminals for good, as when a log's are above the sea and the others' above the ground.
func (files usedFiles) checkDatum(traces *Traces, terminals []scenario.Terminal, usualRange float64) {
	kept := files.without(func(file *usedFile) bool { return !file.keepsHeights })
	if len(kept) == 0 || len(terminals) == 0 {
		return
	}
	type band struct {
		name      string
		low, high float64
	}
	var bands []band
	for _, t := range terminals {
		b := band{t.Name, t.Mobility.Height, t.Mobility.Height}
		for _, w := range t.Mobility.Waypoints {
			b.low = min(b.low, w.Height)
			b.high = max(b.high, w.Height)
		}
		bands = append(bands, b)
	}
	slices.SortStableFunc(bands, func(a, b band) int { return cmp.Compare(a.low, b.low) })
	below := bands[0]
	for _, b := range bands[1:] {
		if b.low-below.high >= noticeableShare*usualRange {
			traces.warnf("%s: %s is always at least %.0f m above %s: if one's heights are above the sea and the other's above the ground, give a height, which is added to a file's",
				kept[0].name, b.name, b.low-below.high, below.name)
			return
		}
		if b.high > below.high {
			below = b
		}
	}
}
