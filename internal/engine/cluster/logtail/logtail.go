// Package logtail keeps the end of a log, and says so in the log when it has left something out.
package logtail

import (
	"bytes"
	"slices"
)

// MaxBytes is the most that a cluster keeps of one log.
const MaxBytes = 256 << 10

// Notice is the first line of a log that has lost its start.
const Notice = "[hoplab: earlier output was not kept]\n"

// End is a text if that has no more than so many bytes, and otherwise the Notice and that many from its end.
func End(text []byte, most int) []byte {
	body := bytes.TrimPrefix(text, []byte(Notice))
	if len(body) <= most {
		return text
	}
	return slices.Concat([]byte(Notice), body[len(body)-most:])
}

// Writer keeps the End of what is written to it.
type Writer struct {
	Most int
	text []byte
}

func (w *Writer) Write(p []byte) (int, error) {
	w.text = append(w.text, p...)
	if len(w.text) > 2*w.Most {
		w.text = End(w.text, w.Most)
	}
	return len(p), nil
}

// Bytes is not changed by later writes.
func (w *Writer) Bytes() []byte { return slices.Clip(End(w.text, w.Most)) }
