package netfile

import (
	"html"
	"regexp"
	"strings"
	"unicode"
)

// gmlReader reads GML, in which a list has keys, each followed by a number, a string or a list in brackets.
type gmlReader struct {
	rest        string
	line, depth int
	err         error
}

var gmlGraph = regexp.MustCompile(`(?i)(^|\s)graph\s*(#.*\s*)*\[`)

func isGML(text string) bool {
	const title = 64 << 10
	return gmlGraph.MatchString(text[:min(len(text), title)])
}

func parseGML(text string) (*graph, error) {
	r, g, graphs := &gmlReader{rest: text, line: 1}, newGraph("GML", Wires), 0
	r.list(func(string, string) {}, func(key string) {
		if !strings.EqualFold(key, "graph") {
			r.attributes(nil, true)
		} else if graphs++; graphs == 1 {
			r.graph(g)
		} else {
			g.notes.count(laterGraphs)
			r.attributes(nil, true)
		}
	})
	return g, r.err
}

const laterGraphs = "Left out: graphs after the first"

func isTopologyZoo(key, value string) bool {
	return strings.EqualFold(key, "creator") && strings.Contains(value, "Topology Zoo")
}

func (r *gmlReader) graph(g *graph) {
	directed := false
	r.list(func(key, value string) {
		directed = directed || strings.EqualFold(key, "directed") && value == "1"
		g.wiredByOrigin = g.wiredByOrigin || isTopologyZoo(key, value)
	}, func(key string) {
		var e *element
		var err error
		switch strings.ToLower(key) {
		case "node":
			e, err = g.addNode(r.line)
		case "edge":
			e, err = g.addEdge(r.line)
		}
		if err != nil {
			r.fail("%w", err)
		}
		r.attributes(e, false)
	})
	for i := 0; directed && i < len(g.edges); i++ {
		g.edges[i].values[directedField] = "true"
	}
}

// attributes reads a list into an element, or with none passes over it.
func (r *gmlReader) attributes(e *element, nested bool) {
	r.list(func(key, value string) {
		if e != nil {
			e.set(key, value, nested)
		}
	}, func(string) { r.attributes(e, true) })
}

// list reads to the end of the open list. inner must read each list that it is told of.
func (r *gmlReader) list(scalar func(key, value string), inner func(key string)) {
	for r.err == nil {
		key := r.token()
		switch {
		case key == "" && r.depth > 0:
			r.fail("a [ is not closed: the file may be cut short")
			return
		case key == "":
			return
		case key == "]" && r.depth > 0:
			r.depth--
			return
		case key[0] != '_' && !unicode.IsLetter([]rune(key[:min(len(key), 4)])[0]):
			r.fail("%.40q stands where a key such as node or label should be", key)
			return
		}
		switch value := r.token(); value {
		case "", "]":
			r.fail("%.40s has no value: the file may be cut short", key)
		case "[":
			if r.depth++; r.depth > maxDepth {
				r.fail("lists are nested past the limit of %d", maxDepth)
			}
			inner(key)
		default:
			scalar(key, html.UnescapeString(strings.Trim(value, `"`)))
		}
	}
}

// token is a bracket, a word, or a string with its quotes. It is empty at the end.
func (r *gmlReader) token() string {
	for {
		r.take(len(r.rest) - len(strings.TrimLeftFunc(r.rest, unicode.IsSpace)))
		switch {
		case r.rest == "":
			return ""
		case r.rest[0] == '#':
			comment, _, _ := strings.Cut(r.rest, "\n")
			r.take(len(comment))
		case r.rest[0] == '[' || r.rest[0] == ']':
			return r.take(1)
		case r.rest[0] == '"':
			inside, _, closed := strings.Cut(r.rest[1:], `"`)
			if !closed {
				r.fail("a quotation mark is not closed: the file may be cut short")
				return ""
			}
			return r.take(len(inside) + 2)
		default:
			if end := strings.IndexFunc(r.rest, func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(`[]"`, c) }); end >= 0 {
				return r.take(end)
			}
			return r.take(len(r.rest))
		}
	}
}

func (r *gmlReader) take(bytes int) string {
	taken := r.rest[:bytes]
	r.rest, r.line = r.rest[bytes:], r.line+strings.Count(taken, "\n")
	return taken
}

func (r *gmlReader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = lineError(r.line, format, args...)
	}
}
