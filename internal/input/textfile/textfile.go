// Package textfile reads text as editors and shells on any system save it.
package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Decode returns text as UTF-8 with no byte-order mark and with "\n" ending its lines.
// It reads UTF-8 and UTF-16, with or without a mark. Bytes of a legacy code page pass unchanged,
// since they are harmless in a comment. The result may share memory with data.
func Decode(data []byte) ([]byte, error) {
	if order := utf16Order(data); order != nil {
		if len(data)%2 != 0 {
			return nil, errors.New("the file is UTF-16 but ends in half a character: it may be cut short")
		}
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		data = []byte(string(utf16.Decode(units)))
	}
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	const mark = "\ufeff"
	data = bytes.TrimLeft(data, mark)
	if joined := []byte("\n" + mark); bytes.Contains(data, joined) { // files joined with cat
		data = bytes.ReplaceAll(data, joined, []byte("\n"))
	}
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return nil, fmt.Errorf("line %d: a zero byte: the file is not text in UTF-8 or UTF-16", 1+bytes.Count(data[:at], []byte("\n")))
	}
	return data, nil
}

// utf16Order is nil for other encodings. Without a mark, it relies on the first character being ASCII.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) < 2:
		return nil
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return binary.LittleEndian
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		return binary.BigEndian
	default:
		return nil
	}
}

// AsUTF8 reads text that is not valid UTF-8 as Windows-1252, which holds Latin-1.
func AsUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	decoded, _ := charmap.Windows1252.NewDecoder().String(text) // Every byte decodes.
	return decoded
}
