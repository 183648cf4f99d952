package netfile

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/names"
)

// writer builds the manifests as text, which is how they can have comments.
// A file's own words reach them only as valid names, and in comments as printable text.
type writer struct {
	strings.Builder
	*Network
	name string
}

// Manifests gives the topology, a session to start from, and the terminals. The first two are named after the title.
func (n *Network) Manifests(title string) string {
	const longestName = 50 // leaves room for the endings of other objects' names
	w := &writer{Network: n, name: strings.TrimRight(fmt.Sprintf("%.*s", longestName, names.Plain(title)), "-")}
	if w.name == "" {
		w.name = "network"
	}
	w.line("# Imported from %s: %s.", n.Format, n.Summary())
	for _, note := range n.Notes() {
		w.line("# %s.", note)
	}
	w.topology()
	w.session()
	for _, t := range n.terminals {
		w.terminal(t)
	}
	if n.movement != "" {
		w.line("---\napiVersion: v1\nkind: ConfigMap\nmetadata: {name: %s-movement}", w.name)
		w.WriteString(n.movement)
	}
	return w.String()
}

func (w *writer) line(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

func (w *writer) object(kind, name string) {
	w.line("apiVersion: %s\nkind: %s\nmetadata: {name: %s}\nspec:", v1alpha1.GroupVersion, kind, word(name))
}

func (w *writer) topology() {
	w.object(v1alpha1.KindRadioTopology, w.name)
	w.line("  seed: 1")
	if w.origin != nil {
		w.line("  origin: {latitude: %s, longitude: %s}  # where [0, 0] is", number(w.origin.Latitude, 7), number(w.origin.Longitude, 7))
	}
	links, wires := w.ofKind(Radio), w.ofKind(Wires)
	switch {
	case w.radioRange > 0:
		w.line("  # Like CORE's basic range model, the Ideal radio has no contention. Write 802.11g for a real one.")
		w.line("  radio: {standard: Ideal, range: %s, rateMbps: %s}", number(w.radioRange, 3), number(w.rateMbps, 6))
	case len(links) > 0 || len(wires) == 0:
		w.line("  # The range is so short that only the links below exist. They hold at any distance.")
		w.line("  radio: {standard: 802.11g, range: %d}", listedRange)
	}
	if len(links)+len(w.apart) > 0 {
		w.line("  links:")
	}
	for _, link := range links {
		for _, entry := range link.entries() {
			w.line("    - {%s%s}", w.between(entry.ends), entry.fields)
		}
	}
	for _, ends := range w.apart {
		w.line("    - {%s, down: true}  # on different wireless networks", w.between(ends))
	}
	if len(wires) > 0 {
		w.line("  wires:")
	}
	for _, wire := range wires {
		w.line("    - {%s%s}", w.between(wire.ends), wire.wireFields())
	}
}

func (w *writer) between(ends pair) string { return "between: " + w.list(ends[:]) }

func (w *writer) list(terminals []int) string {
	var words []string
	for _, i := range terminals {
		words = append(words, word(w.terminals[i].name))
	}
	return "[" + strings.Join(words, ", ") + "]"
}

// entry is an item of a topology's links.
type entry struct {
	ends   pair
	fields string
}

// entries are one for a radio link that is the same both ways, and otherwise one for each way.
func (c connection) entries() []entry {
	way := func(i int) string { return optional("loss", chance(c.loss[i]), "0") + c.delayField() }
	there := entry{c.ends, ", oneWay: true" + way(0)}
	switch {
	case c.periods != nil:
		return c.timedEntries()
	case c.directed:
		return []entry{there}
	case way(0) == way(1):
		return []entry{{c.ends, way(0)}}
	default:
		return []entry{there, {pair{c.ends[1], c.ends[0]}, ", oneWay: true" + way(1)}}
	}
}

func (c connection) wireFields() string {
	cost := func(i int) string { return strconv.Itoa(max(c.cost[i], 1)) }
	return c.delayField() + optional("rateMbps", number(c.rateMbps, 6), "0") +
		optional("loss", chance(c.loss[0]), "0") + optional("reverseLoss", chance(c.loss[1]), chance(c.loss[0])) +
		optional("cost", cost(0), "1") + optional("reverseCost", cost(1), cost(0))
}

func (c connection) delayField() string {
	if c.delay == unstated {
		return ""
	}
	return ", delay: " + number(c.delay.Seconds()*1e3, 6) + "ms"
}

func (w *writer) session() {
	s := w.starterSession()
	seconds := max(60, int64(w.lastChange().Seconds())+10)
	w.line("---\n# The file has no traffic, so this session is one to start from.")
	w.object(v1alpha1.KindMulticastSession, w.name)
	w.line("  topology: %s\n  group: 239.1.1.1\n  protocol: %s\n  duration: %ds", word(w.name), s.protocol, seconds)
	if len(s.members) > 0 {
		w.line("  members:\n    - terminals: %s", w.list(s.members))
	}
	w.line("  sources:\n    - {terminals: %s, packetsPerSecond: 4, start: 10s, stop: %ds}", w.list([]int{s.source}), seconds-2)
}

func (w *writer) terminal(t terminal) {
	w.line("---")
	if t.label != "" && (t.label != t.name || t.id != t.name) {
		w.line("# %.100s, id %.100s", printable(t.label), printable(t.id))
	} else if t.id != t.name {
		w.line("# id %.100s", printable(t.id))
	}
	w.object(v1alpha1.KindTerminal, t.name)
	w.line("  topology: %s", word(w.name))
	if t.role != v1alpha1.RoleMeshNode {
		w.line("  role: %s", t.role)
	}
	if t.hasRadio && t.radioRange != w.radioRange {
		w.line("  range: %s", number(t.radioRange, 3))
	}
	if t.moves {
		w.line("  mobility:\n    trace: {configMap: %s-movement, node: %s, zeroSpeedTeleports: true}", w.name, t.scriptID)
	} else {
		w.line("  position: [%s, %s]", number(t.position.X, 2), number(t.position.Y, 2))
	}
}

func optional(name, value, absent string) string {
	if value == absent {
		return ""
	}
	return ", " + name + ": " + value
}

func chance(p float64) string { return number(p, 4) }

func number(value float64, decimals int) string {
	scale := math.Pow10(decimals)
	if value = math.Round(value*scale) / scale; value == 0 {
		return "0" // not -0
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

var notText = regexp.MustCompile(`^(\d.*|y|n|yes|no|on|off|true|false|null)$`)

// word quotes a name that YAML could read as something else, as it does Norway's code.
func word(name string) string {
	if notText.MatchString(name) {
		return `"` + name + `"`
	}
	return name
}

// printable is one line with no control characters.
func printable(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "?"), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}
