package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// Stream is a file's text as UTF-8, read a piece at a time. The file may be gzipped, and in UTF-16.
type Stream struct {
	*bufio.Reader
	gzipped bool
}

// NewStream reads the start of a file.
func NewStream(file io.Reader) (*Stream, error) {
	s := &Stream{Reader: bufio.NewReaderSize(file, 64<<10)}
	if s.gzipped = s.startsWith("\x1f\x8b"); s.gzipped {
		plain, err := gzip.NewReader(s.Reader)
		if err != nil {
			return nil, brokenGzip(err)
		}
		s.Reader = bufio.NewReaderSize(gunzipped{plain}, 64<<10)
	}
	if s.startsWith("PK\x03\x04") || s.startsWith("\xd0\xcf\x11\xe0") {
		return nil, errors.New("this is a spreadsheet or an archive, not text: save the sheet as CSV, or unpack the archive")
	}
	start, _ := s.Peek(2) // The next read gives any error again.
	if order := utf16Order(start); order != nil {
		endianness := unicode.LittleEndian
		if order == binary.BigEndian {
			endianness = unicode.BigEndian
		}
		s.Reader = bufio.NewReader(unicode.UTF16(endianness, unicode.UseBOM).NewDecoder().Reader(s.Reader))
	}
	for s.startsWith("\ufeff") {
		_, _ = s.Discard(len("\ufeff")) // They are in the buffer.
	}
	return s, nil
}

func (s *Stream) startsWith(text string) bool {
	start, _ := s.Peek(len(text))
	return string(start) == text
}

// IsXML reports whether the text starts with a tag.
func (s *Stream) IsXML() bool {
	start, _ := s.Peek(1024)
	return bytes.HasPrefix(bytes.TrimSpace(start), []byte("<"))
}

// All gives the rest of the text as Decode would, unless it is longer than the limit.
func (s *Stream) All(limit int) (string, error) {
	data, err := io.ReadAll(io.LimitReader(s, int64(limit)+1))
	switch {
	case err != nil:
		return "", err
	case len(data) > limit && s.gzipped:
		return "", fmt.Errorf("larger than the limit of %d MiB once decompressed", limit>>20)
	case len(data) > limit:
		return "", fmt.Errorf("larger than the limit of %d MiB", limit>>20)
	}
	data, err = Decode(data)
	return string(data), err
}

func brokenGzip(err error) error { return fmt.Errorf("broken gzip data: %w", err) }

type gunzipped struct{ io.Reader }

func (g gunzipped) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = brokenGzip(err)
	}
	return n, err
}
