package operatorapi

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// One operator serves every lab, and whoever can edit a lab's namespace can stand in for its medium. So a message
// has limits. It has one on its values too, because a few bytes in a list can stand for a large struct.
const (
	mostMessageBytes  = 16 << 20
	mostMessageValues = 500_000
)

var errTooLarge = fmt.Errorf("it sent a message of more than %d MiB or %d values", mostMessageBytes>>20, mostMessageValues)

// messageReader takes a medium's messages, each of which is one line.
type messageReader struct{ lines *bufio.Scanner }

func newMessageReader(stream io.Reader) messageReader {
	lines := bufio.NewScanner(stream)
	lines.Buffer(nil, mostMessageBytes)
	return messageReader{lines}
}

func (r messageReader) next() (message FromMedium, err error) {
	if !r.lines.Scan() || r.lines.Err() != nil { // With an error, it gives what there is of the last line.
		if errors.Is(r.lines.Err(), bufio.ErrTooLong) {
			return message, errTooLarge
		}
		return message, cmp.Or(r.lines.Err(), io.EOF)
	}
	if bytes.Count(r.lines.Bytes(), []byte(",")) >= mostMessageValues {
		return message, errTooLarge
	}
	err = json.Unmarshal(r.lines.Bytes(), &message)
	return message, err
}
