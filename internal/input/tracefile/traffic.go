package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/hoplab/hoplab/internal/input/textfile"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// The limits on a table of traffic.
const (
	MaxMessages     = 1_000_000
	MaxMessageBytes = 100 << 20
)

// Traffic is a table of times and sizes.
type Traffic struct {
	// Messages are in order of time. Dates count from the earliest, and other times from 0.
	Messages []scenario.Message
	// Summary says in a line what was understood.
	Summary  string
	Warnings []string
}

// trafficTable is a table with its two columns.
type trafficTable struct {
	*table
	time, size *column
	messages   []scenario.Message
	dated      bool
	sizeless   occurrences
}

// ReadTraffic reads a table of times and sizes, plain or gzipped.
func ReadTraffic(from io.Reader) (*Traffic, error) {
	stream, err := textfile.NewStream(from)
	if err != nil {
		return nil, err
	}
	text, err := stream.All(MaxBytes)
	if err != nil {
		return nil, err
	}
	t, err := findTrafficTable(text)
	if err != nil {
		return nil, err
	}
	_, commented, err := t.scanLines()
	if err != nil {
		return nil, err
	}
	if err := t.readMessages(); err != nil {
		return nil, err
	}
	notes := File{Warnings: t.warnings}
	notes.warn(t.sizeless, "the row has no size, and is left out")
	notes.warn(commented, "the row starts with #, and so is left out as a comment")
	return &Traffic{Messages: t.messages, Summary: t.summary(), Warnings: notes.Warnings}, nil
}

func (t *trafficTable) readMessages() (err error) {
	t.findDecimalMark(t.time, t.size)
	for _, row := range t.rows() {
		if !isBlank(t.time.cell(row)) {
			t.firstRows = [][]string{slices.Clone(row)}
			break
		}
	}
	t.times, err = t.newTimeReader(t.time, nil)
	if err != nil {
		return fmt.Errorf("the times of the column %.40q can be read in more than one way: write them in seconds, or as 2024-05-17T09:30:00Z", t.time.name)
	}
	t.times.midnight.unwrap = true
	for line, row := range t.rows() {
		if err := t.readMessage(line, row); err != nil {
			return lineError(line, err)
		}
	}
	if len(t.messages) == 0 {
		return errors.New("no row has a size above 0, so nothing would be sent")
	}
	// A video's frames are often listed in the order of decoding.
	slices.SortStableFunc(t.messages, func(a, b scenario.Message) int { return cmp.Compare(a.At, b.At) })
	if t.dated {
		first := t.messages[0].At
		for i := range t.messages {
			t.messages[i].At -= first
		}
	}
	return nil
}

func (t *trafficTable) readMessage(line int, row []string) error {
	if extra := row[min(len(row), t.width()):]; strings.Join(extra, "") != "" {
		return fmt.Errorf("%d values under %d headings: a comma within a value needs quotes around it", len(row), t.width())
	}
	if isBlank(t.size.cell(row)) {
		t.sizeless.note(line)
		return nil
	}
	at, dated, err := t.times.read(row)
	if err != nil {
		return err
	}
	if len(t.messages) > 0 && dated != t.dated {
		return errMixedTimes
	}
	t.dated = dated
	bytes, err := t.readSize(t.size.cell(row))
	switch {
	case err != nil || bytes == 0:
		return err
	case len(t.messages) == MaxMessages:
		return fmt.Errorf("more than the limit of %d rows", MaxMessages)
	}
	t.messages = append(t.messages, scenario.Message{At: at, Bytes: bytes})
	return nil
}

func (t *trafficTable) readSize(cell string) (int, error) {
	if t.cells.decimal == 0 && grouped.MatchString(cell) {
		return 0, fmt.Errorf("size %.40q could have a decimal mark or one between thousands: write it with neither", cell)
	}
	value, err := t.cells.number("size", cell)
	bytes := value * t.size.scale
	switch {
	case err != nil:
		return 0, err
	case bytes < 0 || bytes > MaxMessageBytes:
		return 0, fmt.Errorf("size %.40s is not from 0 to %d MiB", cell, MaxMessageBytes>>20)
	case t.size.scale == 1 && bytes != math.Trunc(bytes):
		return 0, fmt.Errorf("size %.40s is not a whole number of bytes: if it has another unit, put that in the heading, as in size (kB)", cell)
	case t.size.scale < 1:
		return int(math.Ceil(bytes)), nil
	default:
		return int(math.Round(bytes)), nil
	}
}

func (t *trafficTable) summary() string {
	var bytes int64
	for _, message := range t.messages {
		bytes += int64(message.Bytes)
	}
	first := t.messages[0].At.Round(time.Microsecond)
	last := t.messages[len(t.messages)-1].At.Round(time.Microsecond)
	return fmt.Sprintf("traffic (time from %s; size from %.40q in %s): %s of %d bytes in all, from %v to %v",
		t.times.describe(), t.size.name, t.size.unit, plural(len(t.messages), "message"), bytes, first, last)
}
