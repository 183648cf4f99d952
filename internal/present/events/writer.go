// Package events writes what a run counted as a table with a row for each event. docs/raw-data.md describes the columns.
package events

import (
	"io"
	"slices"
	"strings"
	"time"

	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// A run hands over so many events at a time, and waits if the writer is so many batches behind.
	batchSize = 4096
	batches   = 16
	// doubtTime is ample for a terminal's radio0 to refuse a delivery, whose row must then be removed.
	doubtTime = time.Second
)

// Writer takes the events of one topology's sessions. It formats and writes them on other goroutines,
// so that the run need not wait for the disk.
type Writer struct {
	to           io.Writer
	withPrograms bool
	rows         int64
	batch        []event
	// lastDrop is where in the batch to look for each reason's latest row. It may be out of date.
	lastDrop [drop.Reasons]int
	// spare has the batches that are free, and written gives the outcome of all that have been handed over.
	spare   chan []event
	written chan error
	// table belongs to the goroutine whose turn it is.
	table table
}

// NewWriter starts a table. withPrograms says that the terminals have an IP stack.
// Given the names of several channels, in order, it has a column for them.
func NewWriter(to io.Writer, withPrograms bool, channels ...string) *Writer {
	w := &Writer{to: to, withPrograms: withPrograms, spare: make(chan []event, batches), written: make(chan error, 1)}
	for range batches - 1 {
		w.spare <- nil
	}
	firstLine := header
	if len(channels) > 1 {
		w.table.channels = append([]string{packet.AnyChannel: none}, channels...)
		firstLine = strings.TrimSuffix(header, "\n") + ",channel\n"
	}
	_, err := io.WriteString(to, firstLine)
	w.written <- err
	return w
}

// handOver writes a batch once those before it are written.
func (w *Writer) handOver(batch []event) {
	before := w.written
	after := make(chan error, 1)
	w.written = after
	go func() {
		err := <-before
		if err == nil {
			_, err = w.to.Write(w.table.format(batch))
		}
		w.spare <- batch[:0]
		after <- err
	}()
}

// add gives a new event, which is valid until the next.
func (w *Writer) add(at time.Duration) *event {
	if len(w.batch) >= batchSize {
		w.handOverSettled(at)
	}
	w.batch = append(w.batch, event{})
	w.rows++
	e := &w.batch[len(w.batch)-1]
	e.at = at
	return e
}

func (w *Writer) handOverSettled(now time.Duration) {
	settled := len(w.batch)
	if w.withPrograms {
		settled /= 2
		if now-w.batch[settled].at < doubtTime {
			return
		}
	}
	rest := append(<-w.spare, w.batch[settled:]...)
	w.handOver(w.batch[:settled])
	w.batch = rest
}

// remove takes out the latest event that matches, among those that have not been handed over.
func (w *Writer) remove(matches func(*event) bool) {
	for i := len(w.batch) - 1; i >= 0; i-- {
		if matches(&w.batch[i]) {
			w.batch = slices.Delete(w.batch, i, i+1)
			w.rows--
			return
		}
	}
}

// Finish writes what is left, once the run has ended, and gives the number of rows.
func (w *Writer) Finish() (rows int64, err error) {
	w.handOver(w.batch)
	return w.rows, <-w.written
}

// Watch adds the events of each session that starts on a medium.
func (w *Writer) Watch(m *medium.Medium) {
	m.NewLog = func(s *medium.Session) measure.Log { return newSessionLog(w, m, s) }
}
