package netfile

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/hoplab/hoplab/internal/input/xmlfile"
)

// graphMLKey declares an attribute. With isDrawing it holds yEd's own elements, not text.
type graphMLKey struct {
	name, domain, fallback string
	isDrawing              bool
}

type graphMLReader struct {
	*xmlfile.Reader
	g    *graph
	keys map[string]graphMLKey
	// defaults are the keys that have one.
	defaults []graphMLKey
}

func readGraphML(from *xmlfile.Reader) (*graph, error) {
	r, graphs := graphMLReader{Reader: from, g: newGraph("GraphML", Wires), keys: map[string]graphMLKey{}}, 0
	for e := range r.Children() {
		switch e.Name {
		case "key":
			r.key(e)
		case "graph":
			if graphs++; graphs == 1 {
				r.graph(e)
			} else {
				r.g.notes.count(laterGraphs)
			}
		}
	}
	return r.g, r.Close()
}

func (r *graphMLReader) key(e xmlfile.Element) {
	const mostKeys = 1000
	key := graphMLKey{name: cmp.Or(e.Get("attr.name"), e.Get("id")), domain: cmp.Or(e.Get("for"), "all"), isDrawing: e.Get("yfiles.type") != ""}
	for child := range r.Children() {
		if child.Name == "default" {
			key.fallback = r.Text()
		}
	}
	if key.fallback != "" {
		r.defaults = append(r.defaults, key)
	}
	if r.keys[e.Get("id")] = key; max(len(r.keys), len(r.defaults)) > mostKeys {
		r.Fail(fmt.Errorf("more than the limit of %d keys", mostKeys))
	}
}

func (r *graphMLReader) graph(graph xmlfile.Element) {
	directed := strconv.FormatBool(graph.Get("edgedefault") == "directed")
	for e := range r.Children() {
		switch e.Name {
		case "node":
			node, err := r.g.addNode(r.Line())
			r.Fail(err)
			node.values[idField] = e.Get("id")
			r.attributes(node, e.Name)
		case "edge":
			edge, err := r.g.addEdge(r.Line())
			r.Fail(err)
			edge.values[sourceField], edge.values[targetField] = e.Get("source"), e.Get("target")
			edge.values[directedField] = cmp.Or(e.Get("directed"), directed)
			r.attributes(edge, e.Name)
		case "hyperedge":
			r.g.notes.count("Left out: hyperedges")
		case "locator":
			r.g.notes.count("Left out: graphs that are in other files")
		case "data":
			r.g.wiredByOrigin = isTopologyZoo(r.keys[e.Get("key")].name, r.Text()) || r.g.wiredByOrigin
		}
	}
}

func (r *graphMLReader) attributes(to *element, domain string) {
	for e := range r.Children() {
		switch key := r.keys[e.Get("key")]; {
		case e.Name == "graph": // The nodes of a group count as any others do.
			r.graph(e)
		case e.Name == "data" && key.isDrawing:
			r.drawing(to)
		case e.Name == "data":
			to.set(cmp.Or(key.name, e.Get("key")), r.Text(), true)
		}
	}
	for _, key := range r.defaults {
		if key.domain == domain || key.domain == "all" {
			to.set(key.name, key.fallback, true)
		}
	}
}

// drawing finds a node's place and label among yEd's elements.
func (r *graphMLReader) drawing(to *element) {
	for e := range r.Children() {
		switch e.Name {
		case "Geometry":
			to.set("x", e.Get("x"), true)
			to.set("y", e.Get("y"), true)
		case "NodeLabel":
			to.set("label", r.Text(), true)
		default:
			r.drawing(to)
		}
	}
}
