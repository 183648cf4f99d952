// Package tracefile reads the movement files of other tools, and tells their formats apart by content.
package tracefile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hoplab/hoplab/internal/input/globe"
	"github.com/hoplab/hoplab/internal/input/textfile"
	"github.com/hoplab/hoplab/internal/input/xmlfile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The limits on one file. Sizes are those after decompression.
const (
	MaxBytes    = 128 << 20
	MaxXMLBytes = 2 << 30 // XML is read as a stream
	MaxNodes    = int(packet.LastTerminal)
	MaxSamples  = 10_000_000
)

var (
	errTooManyNodes   = fmt.Errorf("more than the limit of %d nodes", MaxNodes)
	errTooManySamples = fmt.Errorf("more than the limit of %d positions", MaxSamples)
)

const knownFormats = "the formats are ns-2, BonnMotion, SUMO's floating-car XML, GPX, the ONE's external movement, EMANE's EEL, " +
	"and tables with a header such as `time,id,x,y`"

const importAdvice = "this describes a network, not movement: `hoplab import FILE` turns it into manifests"

// Units say what a file's x and y are. With none, the file must show it.
type Units string

// The units.
const (
	Metres  Units = "Metres"
	Degrees Units = "Degrees"
)

// BonnMotion is the Layout of a file with one node to a line.
const BonnMotion = "BonnMotion"

// Options settle what the formats leave open.
type Options struct {
	// ZeroSpeedTeleports reads a setdest with speed 0 as CORE does, as a jump. In ns-2 it stops the node.
	ZeroSpeedTeleports bool
	// Layout is BonnMotion, or a table's columns: all in order, as `time id x y`, or some by heading, as `id=bus`.
	Layout string
	Units  Units
	// UseHeight keeps the file's heights. Otherwise all are 0.
	UseHeight bool
}

// File is the movement of all the nodes that a file names.
type File struct {
	// Nodes with a Number come first, in order of that, and the rest in order of appearance.
	Nodes []Node
	// Summary says in a line what was understood: the format, any columns and units, the nodes, the span, the extent and the highest speed.
	Summary  string
	Warnings []string
	// InDegrees says that each x is a longitude and each y a latitude, and Region holds all but outliers.
	InDegrees bool
	Region    globe.Region
	// Epoch is the date of the file's time 0, if its times are dates.
	Epoch time.Time
	// Span is from when the first node enters until the last place is reached.
	Span mobility.Span

	heights interval
	// jumpTime is how long the file takes over a jump.
	jumpTime time.Duration

	// The format's reader leaves these for review.
	format string
	// timeAdvice, if the times are counts, is what to write to give them a unit. With timeAssumed, they have none.
	timeAdvice  func(unit string) string
	timeAssumed bool
}

// Node is one node's movement.
type Node struct {
	ID       string
	Mobility mobility.Spec
}

// Number is the ID if that is a plainly written whole number.
func (n *Node) Number() (number int32, ok bool) {
	parsed, err := strconv.ParseUint(n.ID, 10, 31)
	return int32(parsed), err == nil && (n.ID[0] != '0' || n.ID == "0")
}

// Parse is Read for a file in memory.
func Parse(data []byte, opts Options) (*File, error) { return Read(bytes.NewReader(data), opts) }

// Read reads a file of any known format, plain or gzipped.
func Read(from io.Reader, opts Options) (*File, error) {
	stream, err := textfile.NewStream(from)
	if err != nil {
		return nil, err
	}
	var file *File
	if stream.IsXML() {
		file, err = readXML(stream, opts)
	} else if text, readErr := stream.All(MaxBytes); readErr != nil {
		err = readErr
	} else {
		file, err = readText(text, opts)
	}
	if err != nil {
		return nil, err
	}
	if len(file.Nodes) == 0 {
		return nil, errors.New("no nodes: " + knownFormats)
	}
	slices.SortStableFunc(file.Nodes, func(a, b Node) int { return cmp.Compare(a.rank(), b.rank()) })
	if err := file.settleHeights(opts.UseHeight); err != nil {
		return nil, err
	}
	file.review()
	if opts.UseHeight {
		file.Summary += file.describeHeights()
	}
	return file, nil
}

func (n *Node) rank() int64 {
	if number, ok := n.Number(); ok {
		return int64(number)
	}
	return 1 << 31
}

// named gives a reader's result the name of its format.
func named(format string) func(*File, error) (*File, error) {
	return func(file *File, err error) (*File, error) {
		if err != nil {
			return nil, err
		}
		file.format = format + " in metres"
		if file.InDegrees {
			file.format = format + " in degrees"
		}
		return file, nil
	}
}

func readXML(stream io.Reader, opts Options) (*File, error) {
	r, root, err := xmlfile.Open(stream, MaxXMLBytes)
	if err != nil {
		return nil, err
	}
	switch root.Name {
	case "fcd-export":
		return named("SUMO's floating cars")(readFloatingCars(r, opts))
	case "gpx":
		return named("GPX")(readGPX(r))
	case "graphml", "scenario":
		return nil, errors.New(importAdvice)
	default:
		return nil, fmt.Errorf("XML with the root <%.40s> is not a known format: %s", root.Name, knownFormats)
	}
}

var (
	graphStart = regexp.MustCompile(`^(\{|graph\s*(\[|$)|Creator\s+")`)
	ns2Start   = regexp.MustCompile(`^"?(\$|set[\s\pZ])`)
)

func readText(text string, opts Options) (*File, error) {
	first := firstStatements(text, 2)
	switch {
	case len(first) == 0:
		return new(File), nil
	case opts.Layout == BonnMotion:
		return named(BonnMotion)(parseBonnMotion(text))
	case opts.Layout != "" || isDataFlash(first[0]):
		t, err := tableByLayout(text, first[0], parseLayout(opts.Layout))
		if err != nil {
			return nil, err
		}
		return t.read(opts)
	case ns2Start.MatchString(first[0]):
		return named("ns-2")(parseNS2(text, opts))
	case isEEL(first[0]):
		return named("EMANE's EEL")(parseEEL(text))
	case graphStart.MatchString(first[0]):
		return nil, errors.New(importAdvice)
	}
	noLayout := parseLayout("")
	if t := findHeader(text, noLayout, false); t != nil {
		return t.read(opts)
	}
	startsWithNumber := strings.ContainsAny(first[0][:1], "0123456789+-.")
	if err := explainHeader(text, noLayout); err != nil && !startsWithNumber {
		return nil, err
	}
	switch {
	case !startsWithNumber && !looksLikeRows(text):
		return nil, fmt.Errorf("%.60q does not begin a known format: %s", first[0], knownFormats)
	case isONE(first):
		return named("the ONE's external movement")(parseONE(text))
	case looksLikeRows(text):
		return readHeaderless(text, first[0], opts)
	default:
		return named(BonnMotion)(parseBonnMotion(text))
	}
}

// statements yields each line's number and text, less comments and empty lines.
func statements(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			if comment := strings.IndexByte(line, '#'); comment >= 0 {
				line = line[:comment]
			}
			if line = strings.TrimSpace(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

func firstStatements(text string, most int) (lines []string) {
	for _, line := range statements(text) {
		if lines = append(lines, line); len(lines) == most {
			break
		}
	}
	return lines
}

func lineError(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }

// occurrences makes one warning of a doubt that may recur on thousands of lines.
type occurrences struct{ count, firstLine int }

func (o *occurrences) note(line int) {
	if o.count++; o.count == 1 || line < o.firstLine {
		o.firstLine = line
	}
}

func (f *File) warn(o occurrences, doubt string) {
	switch {
	case o.count == 1:
		f.Warnings = append(f.Warnings, fmt.Sprintf("line %d: %s", o.firstLine, doubt))
	case o.count > 1:
		f.Warnings = append(f.Warnings, fmt.Sprintf("line %d and %d more: %s", o.firstLine, o.count-1, doubt))
	}
}
