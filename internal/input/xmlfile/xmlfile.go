// Package xmlfile reads XML as a stream, in bounded memory. It expands no entity that a file defines,
// so it never opens another file or the network.
package xmlfile

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// The limits on one file, besides that on its size.
const (
	maxDepth      = 100
	maxTokenBytes = 4 << 20
)

// Reader walks one file's elements. After an error it yields no more, and Close gives that.
type Reader struct {
	decoder *xml.Decoder
	source  *bounded
	depth   int
	err     error
	// Comments holds the start of the comments before the root element.
	Comments string
}

// Element is an opening tag.
type Element struct {
	Name       string
	Attributes []xml.Attr
}

// Get is an attribute's value, and "" if there is none.
func (e Element) Get(name string) string {
	for _, a := range e.Attributes {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// Open reads up to the root element of text that is UTF-8, or that declares a Western code page.
func Open(text io.Reader, limit int64) (*Reader, Element, error) {
	r := &Reader{source: &bounded{text: text, limit: limit}}
	r.decoder = xml.NewDecoder(r.source)
	r.decoder.CharsetReader = func(charset string, in io.Reader) (io.Reader, error) {
		switch name := strings.ToLower(charset); {
		case strings.HasPrefix(name, "utf"):
			return in, nil
		case name == "iso-8859-1", name == "latin1", name == "windows-1252", name == "us-ascii":
			return charmap.Windows1252.NewDecoder().Reader(in), nil
		}
		return nil, errors.New("save the file as UTF-8")
	}
	for r.err == nil {
		switch token := r.next().(type) {
		case xml.StartElement:
			return r, Element{token.Name.Local, token.Attr}, nil
		case xml.Comment:
			if len(r.Comments) < 1<<16 {
				r.Comments += string(token)
			}
		}
	}
	return nil, Element{}, r.err
}

func (r *Reader) next() xml.Token {
	r.source.tokenStart = r.source.read
	token, err := r.decoder.Token()
	switch syntax, isSyntax := errors.AsType[*xml.SyntaxError](err); {
	case errors.Is(err, io.EOF), isSyntax && strings.Contains(syntax.Msg, "unexpected EOF"):
		r.Fail(errors.New("the XML ends early: the file may be cut short"))
	case isSyntax && strings.Contains(syntax.Msg, "entity"):
		r.Fail(fmt.Errorf("%.200s: only XML's own entities, such as &amp;, are read", syntax.Msg))
	case isSyntax:
		r.Fail(fmt.Errorf("not valid XML: %.200s", syntax.Msg))
	default:
		r.Fail(err)
	}
	switch token.(type) {
	case xml.StartElement:
		if r.depth++; r.depth > maxDepth {
			r.Fail(fmt.Errorf("elements are nested past the limit of %d", maxDepth))
		}
	case xml.EndElement:
		r.depth--
	}
	return token
}

// Children yields the elements directly within the one that was last opened, and reads to its end.
func (r *Reader) Children() iter.Seq[Element] {
	return func(yield func(Element) bool) {
		for parent := r.depth; r.depth >= parent && r.err == nil; {
			if start, ok := r.next().(xml.StartElement); ok && r.depth == parent+1 && r.err == nil && !yield(Element{start.Name.Local, start.Attr}) {
				return
			}
		}
	}
}

// Text reads to the end of the element that was last opened, and gives the text within it.
func (r *Reader) Text() string {
	var text []byte
	for parent := r.depth; r.depth >= parent && r.err == nil; {
		if piece, ok := r.next().(xml.CharData); ok && len(text) < maxTokenBytes {
			text = append(text, piece...)
		}
	}
	return strings.TrimSpace(string(text))
}

// Fail ends the reading with an error, which may be nil, at the present line. The first error stands.
func (r *Reader) Fail(err error) {
	if err != nil && r.err == nil {
		r.err = fmt.Errorf("line %d: %w", r.Line(), err)
	}
}

// Line is the one that the reading has come to.
func (r *Reader) Line() int {
	line, _ := r.decoder.InputPos()
	return line
}

// Close gives the first error. It follows the end of the root element, after which there may be no other.
func (r *Reader) Close() error {
	for r.err == nil {
		r.source.tokenStart = r.source.read
		token, err := r.decoder.Token()
		if _, another := token.(xml.StartElement); another {
			err = errors.New("a second document follows the first: give each a file of its own")
		}
		if errors.Is(err, io.EOF) {
			break
		}
		r.Fail(err)
	}
	return r.err
}

type bounded struct {
	text                    io.Reader
	read, tokenStart, limit int64
}

func (b *bounded) Read(p []byte) (int, error) {
	switch {
	case b.read > b.limit:
		return 0, fmt.Errorf("larger than the limit of %d MiB", b.limit>>20)
	case b.read-b.tokenStart > maxTokenBytes:
		return 0, fmt.Errorf("one tag or text is longer than the limit of %d MiB", maxTokenBytes>>20)
	}
	n, err := b.text.Read(p)
	b.read += int64(n)
	return n, err
}
