package manifest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
	kubejson "sigs.k8s.io/json"
	kubeyaml "sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/textfile"
)

// chunk is the text of one document of a file.
type chunk struct {
	text       []byte
	lineOffset int
	isJSON     bool
}

func (l *loader) parse(file string, data []byte) {
	text, err := textfile.Decode(data)
	if err != nil {
		l.fail(file, err)
		return
	}
	// kubectl too lets a comment in a legacy code page pass. Files joined by cat can have a mark in the middle.
	text = bytes.ReplaceAll(bytes.ToValidUTF8(text, []byte("\uFFFD")), []byte("\n\uFEFF"), []byte("\n"))
	chunks, ok := splitJSON(text)
	if !ok {
		chunks = splitYAML(text)
	}
	check := syntaxCheck{aliasBudget: MaxAliasBytes}
	for _, c := range chunks {
		if err := l.countValues(c); err != nil {
			l.problems = append(l.problems, problem.Problem{File: file, Line: c.lineOffset + 1, Cause: err.Error()})
			return
		}
		if l.chunk(file, c, &check); check.aliasBudget < 0 {
			return
		}
	}
}

func checkSyntax(file string, data []byte) error {
	l := loader{syntaxOnly: true}
	l.parse(file, data)
	return l.problems.Err()
}

// splitJSON fails for text that is not a series of JSON objects or lists.
func splitJSON(text []byte) (chunks []chunk, ok bool) {
	decoder, line, counted := json.NewDecoder(bytes.NewReader(text)), 0, 0
	for {
		var raw json.RawMessage
		if err := decoder.Decode(&raw); err != nil || raw[0] != '{' && raw[0] != '[' {
			return chunks, errors.Is(err, io.EOF)
		}
		start := int(decoder.InputOffset()) - len(raw)
		line, counted = line+bytes.Count(text[counted:start], []byte("\n")), start
		chunks = append(chunks, chunk{text: raw, lineOffset: line, isJSON: true})
	}
}

// splitYAML cuts at each line that starts or ends a document. A mark stays with the text after it.
func splitYAML(text []byte) []chunk {
	var chunks []chunk
	var start, end, startLine, lineNumber int
	for line := range bytes.Lines(text) {
		mark := string(line[:min(3, len(line))])
		if (mark == "---" || mark == "...") && (len(line) == 3 || strings.IndexByte(" \t\n", line[3]) >= 0) {
			chunks = append(chunks, chunk{text: text[start:end], lineOffset: startLine})
			start, startLine = end, lineNumber
			if mark == "..." {
				start += len(mark)
			}
		} else if bytes.HasPrefix(line, []byte("%YAML ")) {
			chunks = append(chunks, chunk{text: text[start:end], lineOffset: startLine})
			start, startLine = end+len(line), lineNumber+1
		}
		end, lineNumber = end+len(line), lineNumber+1
	}
	return append(chunks, chunk{text: text[start:], lineOffset: startLine})
}

// chunk parses twice. kubectl's reader gives the values, so that they are the ones a cluster would get.
// The syntax tree gives line numbers, and shows what that reader would hide or choke on.
func (l *loader) chunk(file string, c chunk, check *syntaxCheck) {
	d := &Document{File: file, lineOffset: c.lineOffset}
	var root yaml.Node
	if c.values() <= MaxDocumentValues { // Larger JSON does without line numbers.
		if err := yaml.Unmarshal(c.text, &root); err != nil && !c.isJSON {
			l.problems = append(l.problems, syntaxProblem(file, c, err))
			return
		}
	}
	if len(root.Content) > 0 {
		d.syntax = c.syntax()
		if found := check.document(d, root.Content[0]); len(found) > 0 {
			l.problems = append(l.problems, found...)
			return
		}
	}
	if l.syntaxOnly {
		return
	}
	var value any
	var err error
	asJSON := c.text
	if !c.isJSON {
		asJSON, err = kubeyaml.YAMLToJSON(c.text)
	}
	if err == nil {
		err = kubejson.UnmarshalCaseSensitivePreserveInts(asJSON, &value)
	}
	if err != nil {
		l.problems = append(l.problems, syntaxProblem(file, c, err))
		return
	}
	l.value(d, value)
}

var yamlError = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func syntaxProblem(file string, c chunk, err error) problem.Problem {
	p := problem.Problem{File: file, Line: c.lineOffset + 1, Cause: err.Error()}
	if match := yamlError.FindStringSubmatch(p.Cause); match != nil {
		line, _ := strconv.Atoi(match[1])
		p.Line, p.Cause = c.lineOffset+max(line, 1), "not valid YAML: "+p.Cause[len(match[0]):]
	}
	switch {
	case strings.Contains(p.Cause, "control characters"):
		p.Cause += "; a manifest is plain text"
	case strings.Contains(p.Cause, "unknown anchor"):
		p.Cause += "; an anchor reaches only to the next ---"
	case bytes.Contains(c.text, []byte("\n\t")):
		p.Cause += "; indent with spaces, not tabs"
	case bytes.Contains(c.text, []byte("```")):
		p.Cause += "; remove the lines of ``` that came from Markdown"
	case bytes.Contains(c.text, []byte("\u00a0")):
		p.Cause += "; replace the no-break spaces, which come from pasting, with plain ones"
	}
	return p
}

// value takes in one parsed value: an object, or a list of them. d has all but the content.
func (l *loader) value(d *Document, value any) {
	switch value := value.(type) {
	case nil:
	case []any:
		l.items(d, value)
	case map[string]any:
		d.Content = value
		kind, _ := value["kind"].(string)
		if l.settings {
			l.Documents = append(l.Documents, d)
		} else if items, ok := value["items"].([]any); (ok || value["items"] == nil) && strings.HasSuffix(kind, "List") {
			l.items(d.within("items"), items)
		} else {
			l.object(d, kind)
		}
	default:
		cause := "not a Kubernetes object, with apiVersion and kind; give a movement file as --trace CONFIGMAP=FILE"
		if l.settings {
			cause = "must be fields, each as name: value"
		}
		l.problems = append(l.problems, d.place(problem.Problem{Cause: cause}))
	}
}

func (l *loader) items(list *Document, items []any) {
	for i, item := range items {
		l.value(list.within(strconv.Itoa(i)), item)
	}
}

// object keeps a document of a kind that hoplab reads, passes over other kinds, and refuses near misses.
func (l *loader) object(d *Document, kind string) {
	refuse := func(field, format string, args ...any) {
		l.problems = append(l.problems, d.place(problem.Problem{Field: field, Cause: fmt.Sprintf(format, args...)}))
	}
	apiVersion, _ := d.Content["apiVersion"].(string)
	group, _, _ := strings.Cut(strings.ToLower(apiVersion), "/")
	ourGroup := problem.Nearest(group, []string{v1alpha1.GroupVersion.Group}) != "" || strings.Contains(group, "hoplab")
	ourKind := slices.Contains(Kinds(), kind)
	switch {
	case kind == "" && (d.Content["manifests"] != nil || d.Content["experiments"] != nil):
		refuse("", "this is a sweep file: give it to `hoplab sweep`, with a name that ends in sweep.yaml")
	case kind == "":
		refuse("kind", "is required in every document, such as kind: %s", v1alpha1.KindRadioTopology)
	case ourKind && apiVersion == v1alpha1.GroupVersion.String(), (kind == KindConfigMap || kind == kindSecret) && apiVersion == "v1":
		l.Documents = append(l.Documents, d)
	case kind == KindConfigMap && (ourGroup || !strings.Contains(group, ".")):
		refuse("apiVersion", "must be v1")
	// Another project may have a Terminal too.
	case ourKind && (ourGroup || kind != v1alpha1.KindTerminal || !strings.Contains(group, ".")):
		refuse("apiVersion", "must be %s", v1alpha1.GroupVersion)
	case ourGroup:
		refuse("kind", "must be one of %s%s", strings.Join(Kinds(), ", "), problem.DidYouMean(kind, Kinds()))
	}
}
