package record

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The bounds of a recording. One that outgrows them drops every second sample, or event of the commonest kind.
const (
	maxSamples, fewestSamples = 1200, 30
	// maxWeight counts numbers; a state weighs as much as stateWeight of them.
	maxWeight, stateWeight = 3_000_000, 12
	maxEvents              = 20_000
	maxRuns                = 64
)

// Recording gathers updates in bounded memory. The zero value is ready, and safe for concurrent use.
type Recording struct {
	mu sync.Mutex
	// edition changes when more has been done than to add to the end.
	edition int
	history
}

// history is all since the topology's clock was last 0.
type history struct {
	clock   string
	layout  Layout
	runs    []Run
	samples []Sample
	weight  int
	// spacing is the least time between samples, but for the last.
	spacing int64
	states  map[frames.SessionID]map[packet.Node]State
	events  []Event
	// kinds counts all events. Of each kind, one in 1<<halvings is kept.
	kinds, halvings map[string]int
}

// Cursor is how much of a recording a reader has. The zero value is none.
type Cursor struct {
	Edition int `json:"edition"`
	Samples int `json:"samples"`
	Events  int `json:"events"`
}

// Excerpt is the end of a recording. Its samples and events replace those of the reader from From on.
type Excerpt struct {
	From    Cursor         `json:"from"`
	Next    Cursor         `json:"next"`
	Layout  Layout         `json:"layout"`
	Runs    []Run          `json:"runs"`
	Samples []Sample       `json:"samples"`
	Events  []Event        `json:"events"`
	Kinds   map[string]int `json:"kinds"`
}

// Since gives what a reader lacks. Later updates do not change it.
func (r *Recording) Since(from Cursor) Excerpt {
	r.mu.Lock()
	defer r.mu.Unlock()
	// The last sample may yet be replaced, so it is always sent again.
	next := Cursor{Edition: r.edition, Samples: max(len(r.samples)-1, 0), Events: len(r.events)}
	if from.Edition != next.Edition || uint(from.Samples) > uint(next.Samples) || uint(from.Events) > uint(next.Events) {
		from = Cursor{}
	}
	return Excerpt{
		From: from, Next: next, Layout: r.layout, Runs: slices.Clone(r.runs), Kinds: maps.Clone(r.kinds),
		Samples: slices.Clone(r.samples[from.Samples:]), Events: slices.Clone(r.events[from.Events:]),
	}
}

// Running reports whether the latest run of any session has yet to end.
func (r *Recording) Running() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.ContainsFunc(r.runs, func(run Run) bool { return !run.Ended })
}

// Add takes the update for its own. One from another clock begins the recording afresh.
func (r *Recording) Add(u *Update) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.kinds == nil || u.Clock != r.clock {
		r.edition++
		r.history = history{clock: u.Clock, kinds: map[string]int{}, halvings: map[string]int{}}
	}
	r.setLayout(u.Layout)
	r.setRuns(u.Runs)
	r.keepChangedStates(&u.Sample)
	r.addSample(u.Sample)
	for _, e := range u.Events {
		r.addEvent(e)
	}
	for kind, count := range u.Unlisted {
		r.kinds[kind] += count
	}
}

// setLayout keeps the terminals that have gone, since earlier samples have them.
func (r *Recording) setLayout(layout Layout) {
	if !reflect.DeepEqual(layout.Terminals, r.layout.Terminals) {
		all := slices.Concat(layout.Terminals, r.layout.Terminals)
		slices.SortStableFunc(all, func(a, b Terminal) int { return cmp.Compare(a.Node, b.Node) })
		layout.Terminals = slices.CompactFunc(all, func(a, b Terminal) bool { return a.Node == b.Node })
	}
	r.layout = layout
}

// setRuns keeps only the latest run of each session.
func (r *Recording) setRuns(running []Run) {
	for i := range r.runs {
		r.runs[i].Ended = true
	}
	for _, run := range running {
		if i := slices.IndexFunc(r.runs, func(old Run) bool { return old.Name == run.Name }); i >= 0 {
			r.runs[i] = run
		} else {
			r.runs = append(r.runs, run)
		}
	}
	if i := slices.IndexFunc(r.runs, func(run Run) bool { return run.Ended }); i >= 0 && len(r.runs) > maxRuns {
		r.runs = slices.Delete(r.runs, i, i+1)
	}
}

func (r *Recording) keepChangedStates(sample *Sample) {
	before := r.states
	r.states = map[frames.SessionID]map[packet.Node]State{}
	for i := range sample.Sessions {
		session := &sample.Sessions[i]
		known, changed := before[session.ID], map[packet.Node]State{}
		if known == nil {
			known = map[packet.Node]State{}
		}
		for n, state := range session.States {
			if !reflect.DeepEqual(state, known[n]) {
				known[n], changed[n] = state, state
			}
		}
		r.states[session.ID], session.States = known, changed
	}
}

func (r *Recording) addSample(sample Sample) {
	if last := len(r.samples) - 1; last >= 0 && r.gives(last, &sample) {
		r.weight -= r.samples[last].weight()
		sample.inherit(&r.samples[last])
		r.samples = r.samples[:last]
	}
	r.samples, r.weight = append(r.samples, sample), r.weight+sample.weight()
	if len(r.samples) > maxSamples || r.weight > maxWeight && len(r.samples) > fewestSamples {
		r.thinSamples()
	}
}

// gives reports whether the last sample gives its place to the next. Time with no session takes no room.
func (r *Recording) gives(last int, next *Sample) bool {
	old := &r.samples[last]
	if old.At == next.At {
		return true
	}
	if len(old.Sessions) > len(next.Sessions) {
		return false
	}
	return len(next.Sessions) == 0 || last > 0 && old.At-r.samples[last-1].At < r.spacing
}

func (r *Recording) thinSamples() {
	all, gaps := r.samples, []int64{}
	r.samples, r.weight = nil, 0
	for i, sample := range all {
		if i%2 == 1 && i < len(all)-1 {
			continue
		}
		if i > 0 && i%2 == 0 {
			sample.inherit(&all[i-1])
			gaps = append(gaps, sample.At-all[i-2].At)
		}
		r.samples, r.weight = append(r.samples, sample), r.weight+sample.weight()
	}
	slices.Sort(gaps)
	r.spacing = gaps[len(gaps)/2]
	r.edition++
}

// inherit takes on the changes of state in a sample that is being dropped. It changes nothing that a reader may hold.
func (s *Sample) inherit(dropped *Sample) {
	s.Sessions = slices.Clone(s.Sessions)
	for _, earlier := range dropped.Sessions {
		if i := slices.IndexFunc(s.Sessions, func(later SessionSample) bool { return later.ID == earlier.ID }); i >= 0 {
			states := maps.Clone(earlier.States)
			maps.Copy(states, s.Sessions[i].States)
			s.Sessions[i].States = states
		} else if dropped.At == s.At { // It ended at this very moment.
			s.Sessions = append(s.Sessions, earlier)
		}
	}
}

func (s *Sample) weight() int {
	weight := len(s.Places) + len(s.Heard) + len(s.Absent) + len(s.Down) + 2*(len(s.Linked)+len(s.Cut)+len(s.WiresDown))
	for _, heard := range s.HeardOn {
		weight += len(heard)
	}
	for _, session := range s.Sessions {
		weight += len(session.Members) + len(session.Tallies) + stateWeight*(1+len(session.States))
		for _, path := range session.Paths {
			weight += len(path.Hops)
		}
	}
	return weight
}

func (r *Recording) addEvent(e Event) {
	if r.kinds[e.Kind]%(1<<r.halvings[e.Kind]) == 0 {
		r.events = append(r.events, e)
	}
	if r.kinds[e.Kind]++; len(r.events) <= maxEvents {
		return
	}
	kept, commonest := map[string]int{}, e.Kind
	for _, e := range r.events {
		if kept[e.Kind]++; kept[e.Kind] > kept[commonest] {
			commonest = e.Kind
		}
	}
	seen := 0
	r.events = slices.DeleteFunc(r.events, func(e Event) bool {
		if e.Kind != commonest {
			return false
		}
		seen++
		return seen%2 == 0
	})
	r.halvings[commonest]++
	r.edition++
}
