package netfile

import (
	"cmp"
	"math"
	"strings"
	"time"
)

// metresPerSecond is the speed of light in glass fibre.
const metresPerSecond = 2e8

// kinds are the values of an edge's type that settle what it is.
var kinds = map[string]Kind{
	"wifi": Radio, "wi-fi": Radio, "wireless": Radio, "radio": Radio, "wlan": Radio,
	"wire": Wires, "wired": Wires, "ethernet": Wires, "cable": Wires, "fiber": Wires, "fibre": Wires, "vpn": Wires, "tunnel": Wires, "other": Wires,
}

// edgeReader turns edges' attributes into connections.
type edgeReader struct {
	numbers
	*Network
	metric string
	// bestTQ is the transmit quality of a perfect link: 1, or 255 as B.A.T.M.A.N. counts it.
	bestTQ float64
	// inverseTQ says that a cost is 1 over the transmit quality, as batadv-vis prints it.
	inverseTQ bool
}

func (g *graph) readEdges(n *Network, ends []pair, stated Kind) error {
	r := edgeReader{Network: n, metric: g.metric, bestTQ: 1}
	r.findScale(g.edges)
	for i, edge := range g.edges {
		kind, known := kinds[strings.ToLower(edge.values[typeField])]
		if !known {
			if kind = cmp.Or(stated, g.usual); stated == "" && !g.wiredByOrigin {
				n.notes.count("Assumed: --edges " + string(kind) + ", for edges that the file does not call wired or wireless")
			}
		}
		c := connection{ends: ends[i], kind: kind, directed: edge.values[directedField] == "true"}
		c.loss, c.statesBack = r.losses(edge)
		if c.directed && kind == Radio && edge.values[qualityField] == "0" {
			n.notes.count("Left out: links that deliver nothing")
			continue
		}
		c.delay = r.delay(edge, c)
		if bps, ok := r.of(edge, bpsField, 0, math.MaxFloat64); ok {
			c.rateMbps = bps / 1e6
		} else {
			c.rateMbps, _ = r.of(edge, mbpsField, 0, math.MaxFloat64)
		}
		c.cost[0] = r.routingCost(edge, kind)
		c.cost[1] = c.cost[0]
		n.connect(c)
	}
	return r.err
}

func (r *edgeReader) findScale(edges []*element) {
	fields := []field{sourceTQField, targetTQField, tqField}
	if r.metric == "tq" {
		fields = append(fields, costField)
	}
	for _, edge := range edges {
		for _, f := range fields {
			if value, _ := r.of(edge, f, 0, math.MaxFloat64); value > 1 && f == costField && value != math.Round(value) {
				r.inverseTQ = true
			} else if value > 1 && value == math.Round(value) {
				r.bestTQ = 255
			}
		}
	}
}

// losses are from the source to the target, and back. statesBack is false if the second only repeats the first.
func (r *edgeReader) losses(e *element) (loss [2]float64, statesBack bool) {
	// OLSR's lq is how well the source hears the target, and nlq how well it is heard.
	for _, ways := range [...]struct {
		there, back field
		best        float64
	}{{sourceTQField, targetTQField, r.bestTQ}, {nlqField, lqField, 1}} {
		there, hasThere := r.of(e, ways.there, 0, ways.best)
		back, hasBack := r.of(e, ways.back, 0, ways.best)
		if hasThere != hasBack {
			there, back = there+back, there+back
		}
		if hasThere || hasBack {
			return [2]float64{1 - there/ways.best, 1 - back/ways.best}, hasThere && hasBack
		}
	}
	lost := 1 - r.quality(e)
	return [2]float64{lost, lost}, false
}

// quality is the share of frames that arrive, by an attribute that does not tell the two ways apart.
func (r *edgeReader) quality(e *element) float64 {
	if tq, ok := r.of(e, tqField, 0, r.bestTQ); ok {
		return tq / r.bestTQ
	}
	if quality, ok := r.of(e, qualityField, 0, 1); ok {
		return quality
	}
	if loss, ok := r.of(e, lossField, 0, 1); ok {
		return 1 - loss
	}
	// ETX counts the tries that a frame and its acknowledgement need, so each way has the root of it.
	if etx, ok := r.of(e, etxField, 0, math.Inf(1)); ok {
		if etx < 1 {
			r.notes.count("Assumed: no loss where the ETX is below 1, which no link can have; remove those that mean a dead link")
		}
		return 1 / math.Sqrt(max(etx, 1))
	}
	switch cost, ok := r.of(e, costField, math.Inf(-1), math.Inf(1)); {
	case ok && r.costIsETX():
		return 1 / math.Sqrt(max(cost, 1))
	case ok && r.metric == "tq" && r.inverseTQ:
		return 1 / max(cost, 1)
	case ok && r.metric == "tq":
		tq, _ := r.of(e, costField, 0, r.bestTQ)
		return tq / r.bestTQ
	default:
		return 1
	}
}

func (r *edgeReader) costIsETX() bool { return strings.HasPrefix(r.metric, "etx") }

// routingCost is 0 for a cost that tells of quality, or that a wire cannot have.
func (r *edgeReader) routingCost(e *element, kind Kind) int {
	cost, ok := r.of(e, costField, math.Inf(-1), math.Inf(1))
	switch {
	case !ok || r.costIsETX() || r.metric == "tq":
	case kind == Radio:
		r.notes.count("Left out: costs of radio links, since only ETX and TQ tell of loss")
	case cost < 1 || cost > math.MaxUint16 || cost != math.Round(cost):
		r.notes.count("Left out: costs of wires that are not whole numbers from 1 to 65535")
	default:
		return int(cost)
	}
	return 0
}

// delay is the file's, or for a wire that of light along the great circle.
func (r *edgeReader) delay(e *element, c connection) time.Duration {
	if ms, ok := r.of(e, delayMsField, 0, longestDelay.Seconds()*1e3); ok {
		return time.Duration(math.Round(ms * 1e6))
	}
	if text := e.values[delayField]; text != "" {
		if delay, err := time.ParseDuration(strings.ReplaceAll(text, " ", "")); err == nil && delay >= 0 && delay <= longestDelay {
			return delay
		}
		r.notes.count("Left out: delays that are not times with a unit, such as 5ms, of up to 10s; an attribute named delay_ms needs no unit")
	}
	if c.kind == Radio {
		return unstated
	}
	a, b := r.terminals[c.ends[0]].place, r.terminals[c.ends[1]].place
	if a != nil && b != nil {
		return time.Duration(a.Distance(*b) / metresPerSecond * 1e9).Round(time.Microsecond)
	}
	if r.origin != nil {
		r.notes.count("Assumed: the default delay of 1ms, for wires to a node with no coordinates")
	}
	return unstated
}
