// Package tracefile reads movement files in the formats of ns-2 and BonnMotion.
package tracefile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/hoplab/hoplab/internal/input/textfile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The limits on one file.
const (
	MaxBytes = 128 << 20 // after decompression
	MaxNodes = int(packet.LastTerminal)
)

var errTooManyNodes = fmt.Errorf("more than the limit of %d nodes", MaxNodes)

// Options settle what the formats leave open.
type Options struct {
	// ZeroSpeedTeleports reads a setdest with speed 0 as CORE does, as a jump. In ns-2 it stops the node.
	ZeroSpeedTeleports bool
}

// File is the movement of all the nodes that a file names.
type File struct {
	Nodes    []Node // in order of ID
	Warnings []string
}

// Node is one node's movement.
type Node struct {
	ID       int
	Mobility mobility.Spec
}

// Parse reads a file of either format, plain or gzipped.
func Parse(data []byte, opts Options) (*File, error) {
	data, err := inflate(data)
	if err != nil {
		return nil, err
	}
	if data, err = textfile.Decode(data); err != nil {
		return nil, err
	}
	text, file := string(data), new(File)
	if startsWithNumber(text) {
		file, err = parseBonnMotion(text)
	} else {
		err = parseNS2(file, text, opts)
	}
	if err != nil {
		return nil, err
	}
	if len(file.Nodes) == 0 {
		return nil, errors.New("no nodes: want ns-2 lines such as `$node_(0) set X_ 10`, or BonnMotion lines of `time x y`")
	}
	return file, nil
}

func inflate(data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		// Counting first refuses an oversized file without holding it in memory.
		size, err := gunzip(io.Discard, data)
		if err != nil {
			return nil, fmt.Errorf("broken gzip data: %w", err)
		}
		if size > MaxBytes {
			return nil, fmt.Errorf("larger than the limit of %d MiB once decompressed", MaxBytes>>20)
		}
		plain := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		_, err = gunzip(plain, data)
		return plain.Bytes(), err
	}
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("larger than the limit of %d MiB", MaxBytes>>20)
	}
	return data, nil
}

func gunzip(to io.Writer, data []byte) (int64, error) {
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return 0, err
	}
	return io.Copy(to, io.LimitReader(reader, MaxBytes+1))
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

func startsWithNumber(text string) bool {
	for _, line := range statements(text) {
		return strings.IndexByte("0123456789+-.", line[0]) >= 0
	}
	return false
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
