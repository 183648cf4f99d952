package capture

import (
	"io"

	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol/clock"
)

const flushBytes = 256 << 10

// Writer captures on the topology's clock, counted from 1970. It waits for its destination, and so drops nothing.
type Writer struct {
	recorder *recorder
	terminal string
	out      io.Writer
	err      error
}

// NewWriter starts a capture of one terminal or, if that is "", of the whole topology.
func NewWriter(out io.Writer, topology, terminal string) *Writer {
	return &Writer{recorder: newRecorder(topology, terminal), terminal: terminal, out: out}
}

// Observer is for m.Observe.
func (w *Writer) Observer(m *medium.Medium, c clock.Clock) medium.Observer {
	return &tap{medium: m, clock: c, terminal: w.terminal, give: w.add}
}

func (w *Writer) add(s sighting) {
	if w.recorder.record(s); len(w.recorder.bytes) >= flushBytes {
		w.flush()
	}
}

func (w *Writer) flush() {
	if w.err == nil {
		_, w.err = w.out.Write(w.recorder.bytes)
	}
	w.recorder.bytes = w.recorder.bytes[:0]
}

// Finish writes what is left, and gives the first error of any write.
func (w *Writer) Finish() (Summary, error) {
	w.flush()
	return w.recorder.Summary, w.err
}
