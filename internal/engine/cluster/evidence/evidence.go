// Package evidence is the form in which a cluster keeps what a run leaves behind: compressed parts, each cut to fit its room.
// The medium makes three of them and the operator one. The operator only stores them, and the command line opens them.
package evidence

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// Part is one of those that a medium has.
type Part string

// The parts.
const (
	Recording Part = "recording" // a record.Excerpt, as JSON
	Capture   Part = "capture"   // pcapng
	CheckLogs Part = "checks"    // as PackLogs writes them
)

// MaxBytes is the room for all the parts of a run. In base64 they are then within the 1.5 MiB that etcd stores.
const MaxBytes = 1 << 20

// maxOpened bounds a part once it is no longer compressed.
const maxOpened = 256 << 20

// ErrTooLarge is for a part that cannot be cut enough.
var ErrTooLarge = errors.New("it does not fit in the room that a run has")

// Fit compresses what write gives. It asks for a smaller share of the whole, from 1 down, until that fits in so many bytes.
func Fit(room int, write func(w io.Writer, share float64) error) ([]byte, error) {
	const attempts, margin = 16, 0.9
	share := 1.0
	for range attempts {
		var packed bytes.Buffer
		zipped := gzip.NewWriter(&packed)
		if err := errors.Join(write(zipped, share), zipped.Close()); err != nil {
			return nil, err
		}
		if packed.Len() <= room {
			return packed.Bytes(), nil
		}
		share *= margin * float64(room) / float64(packed.Len())
	}
	return nil, ErrTooLarge
}

// Open undoes Fit's compression.
func Open(packed []byte) ([]byte, error) {
	zipped, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(zipped, maxOpened+1))
	if len(content) > maxOpened {
		return nil, fmt.Errorf("it opens to more than %d MiB", maxOpened>>20)
	}
	return content, err
}
