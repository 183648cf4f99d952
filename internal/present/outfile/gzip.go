package outfile

import (
	"bytes"
	"compress/gzip"
	"io"
)

// OrGzipped is the kind together with its gzipped form.
func (k Kind) OrGzipped() Kind {
	return Kind{Name: k.Name, Begins: func(head []byte) bool {
		plain, err := gzip.NewReader(bytes.NewReader(head))
		if err != nil {
			return k.Begins(head)
		}
		text, _ := io.ReadAll(io.LimitReader(plain, 4<<10)) // The head ends before the stream does.
		return k.Begins(text)
	}}
}
