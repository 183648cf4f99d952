package netfile

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// graph is what GML, GraphML and JSON have in common: nodes and edges with attributes.
type graph struct {
	format       string
	nodes, edges []*element
	// usual is the kind that the format's edges mostly are. With wiredByOrigin, they are known to be.
	usual         Kind
	wiredByOrigin bool
	// metric says what a NetJSON link's cost counts.
	metric string
	// impliesNodes lets an edge name a node that is not listed, and xIsLatitude is meshnet-lab's habit.
	impliesNodes, xIsLatitude bool

	ofNodes, ofEdges vocabulary
	notes            notes
}

// field is the meaning of an attribute.
type field string

const (
	idField, labelField, nameField, addressesField     field = "id", "label", "name", "local_addresses"
	nodeIDField                                        field = "node_id"
	latitudeField, longitudeField, coordinatesField    field = "latitude", "longitude", "coordinates"
	xField, yField, posField                           field = "x", "y", "pos"
	sourceField, targetField, directedField, typeField field = "source", "target", "directed", "type"
	sourceTQField, targetTQField, tqField              field = "source_tq", "target_tq", "tq"
	lqField, nlqField, qualityField                    field = "lq", "nlq", "quality"
	etxField, lossField, costField                     field = "etx", "loss", "cost"
	delayField, delayMsField, bpsField, mbpsField      field = "delay", "delay_ms", "LinkSpeedRaw", "rate_mbps"
)

// The attributes that are read, by their names in lower case with no punctuation.
var (
	nodeFields = map[string]field{
		"nodeid": nodeIDField, "label": labelField, "name": nameField, "hostname": nameField, "localaddresses": addressesField,
		"latitude": latitudeField, "lat": latitudeField, "coordinates": coordinatesField,
		"longitude": longitudeField, "lon": longitudeField, "lng": longitudeField, "long": longitudeField,
		"x": xField, "y": yField, "pos": posField,
	}
	edgeFields = map[string]field{
		"type": typeField, "sourcetq": sourceTQField, "targettq": targetTQField, "tq": tqField,
		"lq": lqField, "linkquality": lqField, "nlq": nlqField, "neighborlinkquality": nlqField,
		"quality": qualityField, "etx": etxField, "loss": lossField, "cost": costField,
		"delivery": qualityField, "deliveryratio": qualityField, "deliveryprobability": qualityField, "pdr": qualityField, "prr": qualityField, "lossrate": lossField,
		"delay": delayField, "latency": delayField, "delayms": delayMsField, "latencyms": delayMsField,
		"linkspeedraw": bpsField, "ratembps": mbpsField, "bandwidthmbit": mbpsField, "bandwidthmbps": mbpsField,
	}
)

func newGraph(format string, usual Kind) *graph {
	return &graph{
		format: format, usual: usual,
		ofNodes: vocabulary{known: nodeFields, own: []field{idField}},
		ofEdges: vocabulary{known: edgeFields, own: []field{sourceField, targetField}},
	}
}

// vocabulary is the attributes of nodes, or of edges.
type vocabulary struct {
	known map[string]field
	// own are those that hold the graph together, and so count only directly within the element.
	own    []field
	unread sample
}

// element is a node or an edge. It keeps only the attributes that are read, so its size is bounded.
type element struct {
	line       int
	values     map[field]string
	vocabulary *vocabulary
}

var (
	errTooManyNodes = fmt.Errorf("more than the limit of %d nodes in one topology", v1alpha1.MaxTerminals)
	errTooManyEdges = fmt.Errorf("more than the limit of %d edges", MaxEdges)
)

func (g *graph) addNode(line int) (*element, error) {
	e := &element{line, map[field]string{}, &g.ofNodes}
	if g.nodes = append(g.nodes, e); len(g.nodes) > v1alpha1.MaxTerminals {
		return e, errTooManyNodes
	}
	return e, nil
}

func (g *graph) addEdge(line int) (*element, error) {
	e := &element{line, map[field]string{}, &g.ofEdges}
	if g.edges = append(g.edges, e); len(g.edges) > MaxEdges {
		return e, errTooManyEdges
	}
	return e, nil
}

// plainKey is a name in lower case with no punctuation.
func plainKey(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// set takes an attribute, which is nested if it is within another.
// Of two with one meaning the first stands, unless they make a list, or the second is the element's own name.
func (e *element) set(name, value string, nested bool) {
	const longestList = 4096
	key := plainKey(name)
	f, known := e.vocabulary.known[key]
	for _, own := range e.vocabulary.own {
		if key == string(own) && !nested {
			f, known = own, true
		}
	}
	switch old := e.values[f]; {
	case !known:
		e.vocabulary.unread.add(name)
	case old == "", !nested && (f == labelField || f == nameField):
		e.values[f] = strings.TrimSpace(value)
	case (f == posField || f == coordinatesField || f == addressesField) && len(old) < longestList:
		e.values[f] += " " + value
	}
}

func (e *element) label() string { return cmp.Or(e.values[labelField], e.values[nameField]) }

// numbers reads the numbers of a file, and keeps the first error.
type numbers struct{ err error }

// parse is not ok for text that is empty, or that is not a number from least to most.
func (n *numbers) parse(line int, what, text string, least, most float64) (value float64, ok bool) {
	if text == "" {
		return 0, false
	}
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || math.IsNaN(value):
		n.err = cmp.Or(n.err, lineError(line, "%s %.40q is not a number", what, text))
	case value < least || value > most:
		n.err = cmp.Or(n.err, lineError(line, "%s %.40s is not from %g to %g", what, text, least, most))
	default:
		return value, true
	}
	return 0, false
}

func (n *numbers) of(e *element, f field, least, most float64) (value float64, ok bool) {
	return n.parse(e.line, string(f), e.values[f], least, most)
}

// network gives the graph's nodes their places, and makes a wire or a radio link of each edge.
func (g *graph) network(opts Options) (*Network, error) {
	n := &Network{Format: g.format, notes: g.notes, onlyListedLinks: true}
	ends, err := g.findEnds(&n.notes)
	if err != nil {
		return nil, err
	}
	for _, node := range g.nodes {
		n.terminals = append(n.terminals, terminal{id: node.values[idField], label: node.label()})
	}
	if err := g.readPlaces(n); err != nil {
		return nil, err
	}
	if err := g.readEdges(n, ends, opts.Edges); err != nil {
		return nil, err
	}
	n.notes.addSample("Left out: these attributes of nodes", g.ofNodes.unread)
	n.notes.addSample("Left out: these attributes of edges", g.ofEdges.unread)
	return n, nil
}

// findEnds gives each edge's source and target as indexes of nodes.
func (g *graph) findEnds(notes *notes) ([]pair, error) {
	index, err := g.indexNodes(notes)
	if err != nil {
		return nil, err
	}
	listed, ends := len(g.nodes), make([]pair, len(g.edges))
	namesListed := false
	for i, edge := range g.edges {
		for side, f := range [...]field{sourceField, targetField} {
			id := edge.values[f]
			at, found := index[id]
			switch {
			case id == "":
				return nil, lineError(edge.line, "the edge has no %s", f)
			case !found && !g.impliesNodes:
				return nil, lineError(edge.line, "the edge's %s, %.40q, is not a node of the file", f, id)
			case !found:
				node, err := g.addNode(edge.line)
				if err != nil {
					return nil, err
				}
				at = len(g.nodes) - 1
				node.values[idField], index[id] = id, at
				if listed > 0 {
					notes.count("Added: nodes that a link names but the file does not list")
				}
			}
			ends[i][side] = at
			namesListed = namesListed || at < listed
		}
	}
	if listed > 0 && len(g.edges) > 0 && !namesListed {
		return nil, lineError(g.edges[0].line, "no link names a listed node: give each node an id that the links use, such as %.40q", g.edges[0].values[sourceField])
	}
	return ends, nil
}

// indexNodes finds a node by its id, or else by its node_id or one of its addresses. One with no id also goes by its index in the list, and its label.
// A community's map may list a node twice, and then the first stands.
func (g *graph) indexNodes(notes *notes) (map[string]int, error) {
	index, aliases := map[string]int{}, map[string]int{}
	var distinct []*element
	var repeated sample
	for place, node := range g.nodes {
		names := append(strings.Fields(node.values[addressesField]), node.values[nodeIDField])
		if node.values[idField] == "" {
			if !g.impliesNodes {
				return nil, lineError(node.line, "the node has no id")
			}
			node.values[idField] = cmp.Or(node.values[nodeIDField], strconv.Itoa(place))
			names = append(names, strconv.Itoa(place), node.label())
		}
		id := node.values[idField]
		i, twice := index[id]
		switch {
		case twice && !g.impliesNodes:
			return nil, lineError(node.line, "the id %.40q is also that of the node at line %d", id, distinct[i].line)
		case twice:
			repeated.add(id)
		default:
			i = len(distinct)
			index[id] = i
			distinct = append(distinct, node)
		}
		for _, name := range names {
			aliases[name] = i
		}
	}
	g.nodes = distinct
	notes.addSample("Left out: the later entries of ids that are listed twice", repeated)
	for alias, i := range aliases {
		if _, taken := index[alias]; !taken {
			index[alias] = i
		}
	}
	return index, nil
}
