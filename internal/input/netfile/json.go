package netfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// jsonReader reads NetJSON and meshnet-lab's JSON, which both list nodes and links. It goes token by token, to keep only what is read.
type jsonReader struct {
	decoder *json.Decoder
	text    string
	// line is that of the text at offset.
	offset, line, depth int
	err                 error
}

func parseJSON(text string) (*graph, error) {
	r := &jsonReader{decoder: json.NewDecoder(strings.NewReader(text)), text: text, line: 1}
	r.decoder.UseNumber()
	g := r.graph(r.token())
	if _, err := r.decoder.Token(); !errors.Is(err, io.EOF) {
		r.fail(errors.New("more follows the JSON object: give each graph a file of its own"))
	}
	if r.err == nil && g == nil {
		r.err = errors.New("the JSON has no list of nodes or of links: " + knownFormats)
	}
	return g, r.err
}

// graph gives nil for a value that holds none. Of a NetworkCollection it gives the first.
func (r *jsonReader) graph(start json.Token) *graph {
	g, directed := newGraph("meshnet-lab's JSON", Radio), false
	g.impliesNodes = true
	var collected *graph
	r.members(start, func(key string, value json.Token) {
		switch text, _ := value.(string); {
		case key == "nodes":
			r.elements(value, g.addNode)
		case key == "links" || key == "edges":
			r.elements(value, g.addEdge)
		case key == "collection":
			r.members(value, func(_ string, item json.Token) {
				if next := r.graph(item); collected == nil {
					collected = next
				} else if next != nil {
					collected.notes.count(laterGraphs)
				}
			})
		case key == "type" && strings.EqualFold(strings.TrimSpace(text), "NetworkGraph"):
			g.format = netJSON
		case key == "metric" && text != "":
			g.metric = strings.ToLower(text)
		default:
			directed = directed || key == "directed" && value == true
			r.attribute(nil, key, value, true)
		}
	})
	if len(g.nodes)+len(g.edges) == 0 {
		return collected
	}
	for i := 0; directed && i < len(g.edges); i++ {
		g.edges[i].values[directedField] = "true"
	}
	// meshnet-lab's maps of real networks are in degrees. Its generated ones, whose links are bare, are not.
	g.xIsLatitude = g.format != netJSON && slices.ContainsFunc(g.edges, func(e *element) bool { return e.values[sourceTQField]+e.values[typeField] != "" })
	return g
}

const netJSON = "NetJSON"

// elements reads a list of nodes or of links, or an object that has them by id.
func (r *jsonReader) elements(start json.Token, add func(line int) (*element, error)) {
	r.members(start, func(id string, item json.Token) {
		e, err := add(r.currentLine())
		if r.fail(err); item != json.Delim('{') {
			r.fail(errors.New(`each node and link must be an object, such as {"id": 1} or {"source": 1, "target": 2}`))
		}
		r.members(item, func(key string, value json.Token) { r.attribute(e, key, value, false) })
		if e.values[idField] == "" {
			e.values[idField] = id
		}
	})
}

// attribute reads a value into an element, or with none passes over it. A list's items take the list's name.
func (r *jsonReader) attribute(e *element, name string, value json.Token, nested bool) {
	if _, opens := value.(json.Delim); opens {
		r.members(value, func(key string, inner json.Token) {
			if value == json.Delim('[') {
				key = name
			}
			r.attribute(e, key, inner, true)
		})
	} else if number, ok := value.(json.Number); ok && e != nil {
		e.set(name, strings.TrimSuffix(number.String(), ".0"), nested) // 7.0 and 7 are one id.
	} else if e != nil && value != nil {
		e.set(name, fmt.Sprint(value), nested)
	}
}

// members reads to the end of the object or list that start opens, if it opens one.
// visit gets each member's key, which is empty in a list, and its first token, and must read the rest.
func (r *jsonReader) members(start json.Token, visit func(key string, value json.Token)) {
	if _, opens := start.(json.Delim); !opens {
		return
	}
	if r.depth++; r.depth > maxDepth {
		r.fail(fmt.Errorf("values are nested past the limit of %d", maxDepth))
	}
	for r.err == nil && r.decoder.More() {
		key := ""
		if start == json.Delim('{') {
			key, _ = r.token().(string)
		}
		if value := r.token(); r.err == nil {
			visit(key, value)
		}
	}
	r.token()
	r.depth--
}

func (r *jsonReader) token() json.Token {
	token, err := r.decoder.Token()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.fail(errors.New("the JSON ends early: the file may be cut short"))
	} else if err != nil {
		r.fail(fmt.Errorf("not valid JSON: %w", err))
	}
	return token
}

func (r *jsonReader) currentLine() int {
	if now := int(r.decoder.InputOffset()); now > r.offset {
		r.offset, r.line = now, r.line+strings.Count(r.text[r.offset:now], "\n")
	}
	return r.line
}

func (r *jsonReader) fail(err error) {
	if r.err == nil && err != nil {
		r.err = lineError(r.currentLine(), "%w", err)
	}
}
