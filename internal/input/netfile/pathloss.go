package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
)

// With its default settings, EMANE's RF Pipe sends 0 dBm over a noise floor of -110 dBm. It receives a share of
// the frames that rises evenly from none at 0 dB above the noise to all at 20 dB.
const (
	// DefaultLosslessDB is the greatest path loss at which it receives every frame.
	DefaultLosslessDB = 90
	fadeOutDB         = 20
)

// period is a time for which a radio link keeps its losses, from the first end to the second and back. until is 0 for ever.
type period struct {
	at, until time.Duration
	loss      [2]float64
}

var bothLost = [2]float64{1, 1}

// readEEL turns EMANE's path loss events into links with times. As in EMANE, a pair with no event has no link.
func readEEL(text string, opts Options) (*Network, error) {
	events, otherKinds, err := tracefile.ReadPathLosses(text)
	if err != nil {
		return nil, err
	}
	if len(events) == 0 {
		return nil, errors.New("this EEL file has no path losses; its locations need no import: give it to `hoplab run` as --trace")
	}
	lossless := cmp.Or(opts.LosslessDB, DefaultLosslessDB)
	r := eelReader{Network: &Network{Format: "EMANE's path losses", onlyListedLinks: true}, indexes: map[string]int{}, links: map[pair]int{}}
	for _, e := range events {
		r.apply(e, frameLoss(e.DB, lossless))
		if len(r.terminals) > tracefile.MaxNodes || len(r.connections) > MaxEdges {
			return nil, fmt.Errorf("more than the limit of %d NEMs or %d pairs", tracefile.MaxNodes, MaxEdges)
		}
	}
	r.keepWorkingLinks()
	r.notes.add("Assumed: no frame is lost up to a path loss of %g dB, and all are from %g dB; --lossless-db moves both", lossless, lossless+fadeOutDB)
	if slices.Contains(otherKinds, "location") {
		r.whyUnplaced = "the path losses alone decide the links"
	}
	var kinds sample
	for _, kind := range otherKinds {
		kinds.add(kind)
	}
	r.notes.addSample("Left out: events of these kinds", kinds)
	return r.Network, nil
}

// frameLoss is in steps of 0.025, the half decibel of EMANE's own table, so that a path loss that barely changes makes no new entry.
func frameLoss(pathLossDB, losslessDB float64) float64 {
	excess := math.Round(2*(pathLossDB-losslessDB)) / 2
	return min(max(excess/fadeOutDB, 0), 1)
}

type eelReader struct {
	*Network
	indexes map[string]int
	links   map[pair]int
}

func (r *eelReader) terminal(nem string) int {
	i, known := r.indexes[nem]
	if !known {
		i = len(r.terminals)
		r.indexes[nem] = i
		r.terminals = append(r.terminals, terminal{id: nem, label: "nem-" + nem, hasRadio: true})
	}
	return i
}

func (r *eelReader) apply(e tracefile.PathLoss, loss float64) {
	from, to := r.terminal(e.From), r.terminal(e.To)
	if from == to {
		return
	}
	ends := pair{min(from, to), max(from, to)}
	i, known := r.links[ends]
	if !known {
		i = len(r.connections)
		r.links[ends] = i
		r.connections = append(r.connections, connection{ends: ends, kind: Radio, delay: unstated, periods: []period{{loss: bothLost}}})
	}
	way := 0
	if from != ends[0] {
		way = 1
	}
	r.connections[i].change(e.At, way, loss)
}

// change gives one way of a link another loss from a time on. The times must not go back.
func (c *connection) change(at time.Duration, way int, loss float64) {
	last := &c.periods[len(c.periods)-1]
	if last.at < at {
		last.until = at
		c.periods = append(c.periods, period{at: at, loss: last.loss})
		last = &c.periods[len(c.periods)-1]
	}
	last.loss[way] = loss
	before := len(c.periods) - 2
	if before >= 0 && c.periods[before].loss == last.loss {
		c.periods = c.periods[:before+1]
		c.periods[before].until = 0
	}
}

// keepWorkingLinks drops the pairs that never hear each other, and gives each of the rest its losses at the start.
func (r *eelReader) keepWorkingLinks() {
	working := r.connections[:0]
	for _, c := range r.connections {
		c.loss = c.periods[0].loss
		if len(c.periods) > 1 || c.loss != bothLost {
			working = append(working, c)
		}
	}
	r.connections = working
}

// timedEntries are a link's entries, for each period and way in which anything arrives.
func (c connection) timedEntries() (entries []entry) {
	for _, p := range c.periods {
		if p.loss == bothLost {
			continue
		}
		times := optional("at", p.at.String(), "0s") + optional("until", p.until.String(), "0s")
		for _, e := range p.connection(c.ends).entries() {
			e.fields += times
			entries = append(entries, e)
		}
	}
	return entries
}

// connection is the link as it is during the period.
func (p period) connection(ends pair) connection {
	c := connection{ends: ends, kind: Radio, delay: unstated, loss: p.loss}
	if p.loss[0] == 1 {
		c.ends = pair{ends[1], ends[0]}
		c.loss = [2]float64{p.loss[1], p.loss[0]}
	}
	c.directed = c.loss[1] == 1
	return c
}

// lastChange is when the last link changes, and 0 if none does.
func (n *Network) lastChange() (last time.Duration) {
	for _, c := range n.connections {
		if len(c.periods) > 0 {
			last = max(last, c.periods[len(c.periods)-1].at)
		}
	}
	return last
}
