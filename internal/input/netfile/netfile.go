// Package netfile turns the network graphs and scenarios of other tools into manifests.
// It tells the formats apart by content, and reads nothing but what it is handed.
package netfile

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hoplab/hoplab/internal/input/textfile"
	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/input/xmlfile"
)

// The limits on one file, besides those on the topology that it gives.
const (
	MaxBytes = 64 << 20 // after decompression
	MaxEdges = 100_000  // before parallel ones are merged
	maxDepth = 100
)

const knownFormats = "the formats are GML, GraphML, NetJSON, meshnet-lab's JSON, CORE's XML, EMANE's EEL, and tables of links with a header such as `from,to,delivery`"

// Kind is what an edge becomes.
type Kind string

// The kinds.
const (
	Wires Kind = "wires"
	Radio Kind = "radio"
)

// Options settle what a file leaves open.
type Options struct {
	// Edges is the kind of each edge whose kind the file does not give. Empty, it is the usual one for the format.
	Edges Kind
	// LosslessDB is the greatest of EMANE's path losses at which no frame is lost. At 0, it is DefaultLosslessDB.
	LosslessDB float64
}

// Read reads a file of any known format, plain or gzipped.
func Read(from io.Reader, opts Options) (*Network, error) {
	stream, err := textfile.NewStream(from)
	if err != nil {
		return nil, err
	}
	n, err := read(stream, opts)
	if err != nil {
		return nil, err
	}
	return n, n.finish()
}

func read(stream *textfile.Stream, opts Options) (*Network, error) {
	if stream.IsXML() {
		return readXML(stream, opts)
	}
	text, err := stream.All(MaxBytes)
	if err != nil {
		return nil, err
	}
	parse := parseTable
	switch start := strings.TrimSpace(text); {
	case start == "":
		return nil, errors.New("the file is empty")
	case tracefile.IsEEL(text):
		return readEEL(textfile.AsUTF8(text), opts)
	case start[0] == '{':
		parse = parseJSON
	case isGML(text):
		parse = parseGML
	}
	g, err := parse(textfile.AsUTF8(text))
	if err != nil {
		return nil, err
	}
	return g.network(opts)
}

func readXML(stream io.Reader, opts Options) (*Network, error) {
	r, root, err := xmlfile.Open(stream, MaxBytes)
	if err != nil {
		return nil, err
	}
	switch root.Name {
	case "graphml":
		g, err := readGraphML(r)
		if err != nil {
			return nil, err
		}
		return g.network(opts)
	case "scenario":
		return readCORE(r)
	case "fcd-export", "gpx":
		return nil, errors.New("this is a movement file, which needs no import: give it to `hoplab run` as --trace")
	default:
		return nil, fmt.Errorf("XML with the root <%.40s> is not a known format: %s", root.Name, knownFormats)
	}
}

func lineError(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}
