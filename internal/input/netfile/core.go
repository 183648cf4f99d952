package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/xmlfile"
	"github.com/hoplab/hoplab/protocol/geo"
)

// CORE's defaults for a wireless network.
const coreRange, coreBitsPerSecond = 275, 54e6

// wlan is one of CORE's wireless networks.
type wlan struct {
	name    string
	line    int
	members []int
	// settings holds those of its configurations that are read.
	settings map[string]string
}

var wlanSettings = []string{"range", "max-range", "bandwidth", "delay", "jitter", "error", "file", "map"}

type coreLink struct {
	line    int
	ends    [2]string
	options xmlfile.Element
}

// coreReader reads the XML that CORE has saved since its version 5.2.
type coreReader struct {
	*xmlfile.Reader
	numbers
	n *Network
	// Each id is that of a terminal, of a wireless network, or of something that is left out.
	ids       map[string]bool
	terminals map[string]int
	wlans     map[string]*wlan
	wlanOrder []*wlan
	links     []coreLink
}

func readCORE(from *xmlfile.Reader) (*Network, error) {
	r := &coreReader{Reader: from, n: &Network{Format: "CORE's XML"}, ids: map[string]bool{}, terminals: map[string]int{}, wlans: map[string]*wlan{}}
	var unread sample
	for section := range r.Children() {
		for e := range r.Children() {
			switch section.Name {
			case "networks", "devices":
				r.node(e)
			case "links":
				r.link(e)
			case "mobility_configurations":
				r.settings(r.wlans[e.Get("node")])
			default:
				unread.add(section.Name)
			}
		}
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	if len(r.ids) == 0 {
		return nil, errors.New("the scenario has no <devices>: if it is from a CORE before version 5.2, save it again with a later one")
	}
	for _, link := range r.links {
		if err := r.connect(link); err != nil {
			return nil, err
		}
	}
	r.n.notes.add("Left out: addresses and services")
	r.n.notes.addSample("Left out: these sections", unread)
	return r.n, cmp.Or(r.applyWLANs(), r.err)
}

func (r *coreReader) node(e xmlfile.Element) {
	id, kind := e.Get("id"), e.Get("type")
	switch {
	case id == "" || r.ids[id]:
		r.Fail(fmt.Errorf("the id %.40q is empty, or is that of another node", id))
	case len(r.ids) == v1alpha1.MaxTerminals:
		r.Fail(errTooManyNodes)
	}
	r.ids[id] = true
	switch isNetwork := e.Name == "network"; {
	case isNetwork && (kind == "WIRELESS_LAN" || kind == "WIRELESS" || kind == "EMANE"):
		w := &wlan{name: cmp.Or(e.Get("name"), id), line: r.Line(), settings: map[string]string{}}
		r.wlans[id], r.wlanOrder = w, append(r.wlanOrder, w)
		if r.settings(w); kind != "WIRELESS_LAN" {
			r.n.notes.count("Left out: radio models other than basic_range, such as EMANE's, whose networks get a plain range")
		}
		return
	case isNetwork && (kind == "SWITCH" || kind == "HUB"):
		r.n.notes.count("Assumed: a Router in place of each switch and hub")
	case isNetwork:
		r.n.notes.count("Left out: connections to the world outside, such as RJ45 and tunnel nodes")
		return
	}
	t := terminal{id: id, scriptID: id, label: e.Get("name"), isHost: kind == "PC" || kind == "host"}
	for child := range r.Children() {
		if child.Name == "position" {
			x, hasX := r.parse(r.Line(), "x", child.Get("x"), -farthest/2, farthest/2)
			y, hasY := r.parse(r.Line(), "y", child.Get("y"), -farthest/2, farthest/2)
			t.position, t.placed = geo.Point{X: x, Y: y}, hasX && hasY
		}
	}
	r.terminals[id], r.n.terminals = len(r.n.terminals), append(r.n.terminals, t)
}

// settings reads the configurations at any depth within the open element.
func (r *coreReader) settings(w *wlan) {
	for e := range r.Children() {
		if name := e.Get("name"); w != nil && e.Name == "configuration" && slices.Contains(wlanSettings, name) {
			w.settings[name] = e.Get("value")
		}
		r.settings(w)
	}
}

func (r *coreReader) link(e xmlfile.Element) {
	link := coreLink{line: r.Line(), ends: [2]string{cmp.Or(e.Get("node1"), e.Get("node_one")), cmp.Or(e.Get("node2"), e.Get("node_two"))}}
	for child := range r.Children() {
		if child.Name == "options" {
			link.options = child
		}
	}
	if r.links = append(r.links, link); len(r.links) > MaxEdges {
		r.Fail(errTooManyEdges)
	}
}

func (r *coreReader) connect(link coreLink) error {
	c, joined := connection{kind: Wires}, 0
	for side, id := range link.ends {
		at, isTerminal := r.terminals[id]
		if !r.ids[id] {
			return lineError(link.line, "the link's end %.40q is not a node of the file", id)
		}
		if w := r.wlans[link.ends[1-side]]; w != nil && isTerminal {
			w.members = append(w.members, at)
			return nil
		}
		if c.ends[side] = at; isTerminal {
			joined++
		}
	}
	if joined < 2 {
		r.n.notes.count("Left out: links to what is not a terminal")
		return nil
	}
	option := func(name string, most float64) float64 {
		value, _ := r.parse(link.line, name, link.options.Get(name), 0, most)
		return value
	}
	loss := max(option("loss", 100), option("per", 100)) / 100
	c.loss, c.rateMbps = [2]float64{loss, loss}, option("bandwidth", math.MaxFloat64)/1e6
	c.delay = time.Duration(option("delay", float64(longestDelay.Microseconds()))) * time.Microsecond
	if option("jitter", math.MaxFloat64)+option("dup", math.MaxFloat64) > 0 {
		r.n.notes.count("Left out: the jitter and duplication of wires")
	}
	r.n.connect(c)
	return nil
}

// applyWLANs takes a unit of the canvas as a metre, since CORE's ranges and movement files are in those units too.
func (r *coreReader) applyWLANs() error {
	n := r.n
	for _, w := range r.wlanOrder {
		if len(w.members) == 0 {
			continue
		}
		setting := func(name string, least, most float64) float64 {
			value, _ := r.parse(w.line, name, w.settings[name], least, most)
			return value
		}
		reach := cmp.Or(setting("range", 1, 1e6), setting("max-range", 1, 1e6), coreRange)
		rate := min(max(cmp.Or(setting("bandwidth", 0, math.MaxFloat64), coreBitsPerSecond)/1e6, slowestWire), 1e5)
		if n.radioRange, n.rateMbps = cmp.Or(n.radioRange, reach), cmp.Or(n.rateMbps, rate); rate != n.rateMbps {
			n.notes.count("Left out: rates of wireless networks that differ from the first's")
		}
		for _, s := range [...]struct{ name, unit string }{{"delay", " µs"}, {"jitter", " µs"}, {"error", "%"}} {
			if value := setting(s.name, 0, math.MaxFloat64); value > 0 {
				n.notes.add("Left out: the %s of %g%s on %.40s", s.name, value, s.unit, w.name)
			}
		}
		slices.Sort(w.members)
		n.wlans = append(n.wlans, slices.Compact(w.members))
		for _, i := range n.wlans[len(n.wlans)-1] {
			t := &n.terminals[i]
			t.hasRadio, t.radioRange = true, max(t.radioRange, reach)
		}
		r.applyScript(w)
	}
	return n.keepApart()
}

// applyScript notes the movement file, whose ids a map such as 0:2,1:3 turns into CORE's.
func (r *coreReader) applyScript(w *wlan) {
	if file := w.settings["file"]; file != "" {
		r.n.scripts.add(file[strings.LastIndexAny(file, `/\`)+1:])
	}
	mapped := map[string]int{}
	for entry := range strings.SplitSeq(w.settings["map"], ",") {
		inFile, id, _ := strings.Cut(strings.ReplaceAll(entry, " ", ""), ":")
		if i, ok := r.terminals[id]; ok {
			mapped[inFile] = i
			r.n.terminals[i].scriptID = inFile
		}
	}
	for inFile, i := range mapped {
		if j, ok := r.terminals[inFile]; ok && j != i && r.n.terminals[j].scriptID == inFile {
			r.n.terminals[j].scriptID = ""
		}
	}
}

// keepApart lists the pairs of radios that share no wireless network, since a topology has one channel.
func (n *Network) keepApart() error {
	joined := make([]big.Int, len(n.terminals))
	for w, members := range n.wlans {
		for _, i := range members {
			joined[i].SetBit(&joined[i], w, 1)
		}
	}
	var shared big.Int
	for a := 0; len(n.wlans) > 1 && a < len(joined); a++ {
		for b := a + 1; n.terminals[a].hasRadio && b < len(joined); b++ {
			if n.terminals[b].hasRadio && shared.And(&joined[a], &joined[b]).Sign() == 0 {
				n.apart = append(n.apart, pair{a, b})
			}
		}
		if len(n.apart) > mostEntries {
			return fmt.Errorf("keeping the wireless networks apart needs more than the limit of %d links in one topology", mostEntries)
		}
	}
	return nil
}
