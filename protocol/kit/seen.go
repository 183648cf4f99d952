package kit

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// windowSize is how far behind a source's newest packet another can be and still count as new.
	windowSize = 4096
	// forgetAfter outlasts any copy in flight. After it a source's numbers may have wrapped or restarted.
	forgetAfter = 30 * time.Second
)

// Seen detects duplicates by source and sequence number, in constant memory for each source.
// It is made for data, whose numbers rise by one; use [Floods] for control messages. The zero value is ready.
type Seen struct {
	// latest is the last packet that was new. Its copies come in a burst, and need no look at the windows.
	latest   packet.DataID
	latestAt time.Duration
	// The windows are in order of source. A few are held in place, which spares a cache miss for each frame.
	count int
	many  []window
	few   [8]window
}

func (s *Seen) windows() []window {
	if s.count <= len(s.few) {
		return s.few[:s.count]
	}
	return s.many
}

// window is a ring of bits. The word with the newest packet is kept here, where nearly every question ends.
type window struct {
	source  packet.Node
	newest  uint16
	lastNew time.Duration
	recent  uint64
	ring    *[windowSize / 64]uint64
}

// Add records a packet and reports whether it is new.
func (s *Seen) Add(id packet.DataID, now time.Duration) bool {
	return (id != s.latest || now-s.latestAt > forgetAfter || s.count == 0) && s.add(id, now)
}

func (s *Seen) add(id packet.DataID, now time.Duration) bool {
	i, found := s.find(id.Source)
	if !found {
		grown := slices.Insert(s.windows(), i, window{source: id.Source, ring: new([windowSize / 64]uint64)})
		if s.count++; s.count > len(s.few) {
			s.many = grown
		}
	}
	w := &s.windows()[i]
	switch {
	case found && w.has(id.Seq, now):
		return false
	case !found || w.stale(now) || int16(id.Seq-w.newest) >= windowSize:
		w.newest, w.recent = id.Seq, 0
		clear(w.ring[:])
	default:
		for packet.SeqAfter(id.Seq, w.newest) {
			w.advance()
		}
	}
	*w.word(id.Seq) |= 1 << (id.Seq % 64)
	w.lastNew, s.latest, s.latestAt = now, id, now
	return true
}

// Has reports whether Add would call the packet a duplicate.
func (s *Seen) Has(id packet.DataID, now time.Duration) bool {
	i, found := s.find(id.Source)
	return found && s.windows()[i].has(id.Seq, now)
}

// find is written out because it runs for every frame received, and slices.BinarySearchFunc is not inlined.
func (s *Seen) find(source packet.Node) (int, bool) {
	windows := s.windows()
	low, high := 0, len(windows)
	for high-low > 8 {
		if middle := (low + high) / 2; windows[middle].source < source {
			low = middle + 1
		} else {
			high = middle
		}
	}
	for low < high && windows[low].source < source {
		low++
	}
	return low, low < len(windows) && windows[low].source == source
}

func wordOf(seq uint16) uint16 { return seq % windowSize / 64 }

func (w *window) word(seq uint16) *uint64 {
	if wordOf(seq) == wordOf(w.newest) {
		return &w.recent
	}
	return &w.ring[wordOf(seq)]
}

func (w *window) advance() {
	next := w.newest + 1
	if next%64 == 0 {
		w.ring[wordOf(w.newest)], w.recent = w.recent, w.ring[wordOf(next)]
	}
	w.newest = next
	w.recent &^= 1 << (next % 64)
}

func (w *window) stale(now time.Duration) bool { return now-w.lastNew > forgetAfter }

func (w *window) has(seq uint16, now time.Duration) bool {
	if w.stale(now) || packet.SeqAfter(seq, w.newest) {
		return false
	}
	return w.newest-seq >= windowSize || *w.word(seq)&(1<<(seq%64)) != 0
}
