package manifest

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"

	"sigs.k8s.io/yaml"
)

// specOnly cuts the descriptions and the status from a generated CRD. Validation reads neither,
// and they are most of the text to parse at each start.
func specOnly(crdText []byte) []byte {
	const rootFieldIndent, keeping = 10, math.MaxInt
	kept, cutBelow := make([]byte, 0, len(crdText)/3), keeping
	for line := range bytes.Lines(crdText) {
		text := bytes.TrimLeft(line, " ")
		switch indent := len(line) - len(text); {
		case indent > cutBelow || string(text) == "\n":
		case bytes.HasPrefix(text, []byte("description: ")), indent == rootFieldIndent && string(text) == "status:\n":
			cutBelow = indent
		default:
			kept, cutBelow = append(kept, line...), keeping
		}
	}
	return kept
}

// generatedToJSON converts YAML in the block style that controller-gen writes. A general parser takes ten
// times as long, which is a large part of a short run.
func generatedToJSON(text []byte) ([]byte, error) {
	c := converter{out: make([]byte, 0, len(text)/2)}
	for whole := range strings.Lines(strings.TrimPrefix(string(text), "---\n")) {
		text := strings.TrimLeft(whole, " ")
		c.lines = append(c.lines, indented{len(whole) - len(text), strings.TrimSuffix(text, "\n")})
	}
	c.collection(0)
	return c.out, c.err
}

type indented struct {
	indent int
	text   string
}

type converter struct {
	lines []indented // those not yet read
	out   []byte
	err   error
}

func (c *converter) atItem() bool { return strings.HasPrefix(c.lines[0].text, "- ") }

// collection converts the list or the map that starts on the next line.
func (c *converter) collection(indent int) {
	isList, separator, end, entry := c.atItem(), byte('{'), byte('}'), c.field
	if isList {
		separator, end, entry = '[', ']', c.item
	}
	for ; len(c.lines) > 0 && c.lines[0].indent == indent && c.atItem() == isList; separator = ',' {
		c.out = append(c.out, separator)
		entry(indent)
	}
	c.out = append(c.out, end)
}

func (c *converter) item(indent int) {
	text := c.lines[0].text[2:]
	c.lines[0] = indented{indent + 2, text}
	if quoted := text[0] == '\'' || text[0] == '"'; !quoted && (c.atItem() || strings.Contains(text+" ", ": ")) {
		c.collection(indent + 2)
	} else {
		c.scalar(indent, text)
	}
}

func (c *converter) field(indent int) {
	key, value, hasValue := strings.Cut(c.lines[0].text, ": ")
	c.quote(strings.Trim(key, `":`))
	c.out = append(c.out, ':')
	if hasValue {
		c.scalar(indent, value)
	} else if c.lines = c.lines[1:]; len(c.lines) > 0 && (c.lines[0].indent > indent || c.lines[0].indent == indent && c.atItem()) {
		c.collection(c.lines[0].indent)
	} else {
		c.out = append(c.out, "{}"...) // specOnly has cut all that it held
	}
}

// scalar converts a value, with the deeper lines that carry it on.
func (c *converter) scalar(indent int, text string) {
	unusual, joint := strings.ContainsAny(text[:1], `"|>`), " "
	if unusual {
		joint = "\n "
	}
	for c.lines = c.lines[1:]; len(c.lines) > 0 && c.lines[0].indent > indent; c.lines = c.lines[1:] {
		text += joint + c.lines[0].text
	}
	switch {
	case unusual:
		converted, err := yaml.YAMLToJSON([]byte(text + "\n"))
		if c.out = append(c.out, converted...); err != nil {
			c.err = err
		}
	case text[0] == '\'':
		c.quote(strings.ReplaceAll(text[1:len(text)-1], "''", "'"))
	case text == "true" || text == "false" || text == "null" || strings.ContainsAny(text[:1], "-0123456789{[") && json.Valid([]byte(text)):
		c.out = append(c.out, text...)
	default:
		c.quote(text)
	}
}

var jsonEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func (c *converter) quote(text string) {
	c.out = append(append(append(c.out, '"'), jsonEscapes.Replace(text)...), '"')
}
