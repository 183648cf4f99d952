package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
)

type schema = apiextensionsv1.JSONSchemaProps

const conventions = "A dotted name is a field within a field, and `[]` marks the items of a list. [The API](../api.md) has examples, and explains units and defaults."

// fieldPages gives a page for each kind, and one for the protocols' parameters.
func fieldPages(folder string) ([]*page, error) {
	var w fieldWriter
	var pages []*page
	// Terminal comes first, so that fleets refer to its fields.
	for _, plural := range []string{"terminals", "radiotopologies", "multicastsessions"} {
		definition, err := readCRD(filepath.Join(folder, "hoplab.dev_"+plural+".yaml"))
		if err != nil {
			return nil, err
		}
		kind, root := definition.Spec.Names.Kind, definition.Spec.Versions[0].Schema.OpenAPIV3Schema
		spec := root.Properties["spec"]
		blocks := takeProtocolBlocks(&spec)
		p := newPage(strings.ToLower(kind)+".md", kind, prose(root.Description)+"\n\n"+conventions)
		w.object(p, "spec", spec)
		w.object(p, "status", root.Properties["status"])
		pages = append(pages, p)
		if len(blocks) > 0 {
			p.paragraph("The blocks that tune each protocol have [their own page](protocols.md).")
			pages = append(pages, w.protocolPage(blocks))
		}
	}
	return pages, nil
}

func readCRD(path string) (*apiextensionsv1.CustomResourceDefinition, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	definition := new(apiextensionsv1.CustomResourceDefinition)
	return definition, yaml.Unmarshal(text, definition)
}

func takeProtocolBlocks(spec *schema) map[string]schema {
	blocks := map[string]schema{}
	for field := range reflect.TypeFor[params.Blocks]().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if block, found := spec.Properties[name]; found {
			blocks[name] = block
			delete(spec.Properties, name)
		}
	}
	return blocks
}

// fieldWriter remembers the objects that it has listed, so that one that recurs is only linked to.
type fieldWriter struct{ listed []listedObject }

type listedObject struct {
	fields     map[string]schema
	path, link string
}

func (w *fieldWriter) protocolPage(blocks map[string]schema) *page {
	p := newPage("protocols.md", "Protocols' parameters", "Each is a block in a MulticastSession's `spec`. Only the block of the session's `protocol` is read.")
	for _, name := range slices.Sorted(maps.Keys(blocks)) {
		link := p.section(name)
		p.paragraph(prose(blocks[name].Description))
		p.table(fieldHeadings, (&fieldWriter{}).rows(link, "", blocks[name]))
	}
	return p
}

var fieldHeadings = []string{"Field", "Values", "Default", "Meaning"}

// object writes a table of an object's fields, and then a section for each that is large.
func (w *fieldWriter) object(p *page, path string, s schema) {
	const largeObject = 4 // fields
	link := p.section(path)
	w.listed = append(w.listed, listedObject{s.Properties, path, link})
	var rows [][]string
	var large []string
	for _, name := range fieldsInOrder(s) {
		inner, _ := contents(s.Properties[name])
		if len(inner.Properties) < largeObject || w.find(inner) != nil || strings.Contains(path, ".") {
			rows = append(rows, w.field(link, "", name, s)...)
			continue
		}
		large = append(large, name)
		rows = append(rows, fieldRow(name, name, s, fmt.Sprintf("[See below](#%s).", anchor(path+"."+name))))
	}
	p.table(fieldHeadings, rows)
	for _, name := range large {
		inner, suffix := contents(s.Properties[name])
		if known := w.find(inner); known != nil {
			p.section(path + "." + name + suffix)
			p.paragraph(known.reference())
			continue
		}
		w.object(p, path+"."+name+suffix, inner)
	}
}

func (w *fieldWriter) rows(link, prefix string, s schema) (rows [][]string) {
	for _, name := range fieldsInOrder(s) {
		rows = append(rows, w.field(link, prefix, name, s)...)
	}
	return rows
}

// field gives the rows of a field and of all within it.
func (w *fieldWriter) field(link, prefix, name string, parent schema) [][]string {
	inner, suffix := contents(parent.Properties[name])
	if known := w.find(inner); known != nil {
		return [][]string{fieldRow(prefix+name, name, parent, known.reference())}
	}
	w.listed = append(w.listed, listedObject{inner.Properties, prefix + name + suffix, link})
	return append([][]string{fieldRow(prefix+name, name, parent, "")}, w.rows(link, prefix+name+suffix+".", inner)...)
}

func (w *fieldWriter) find(s schema) *listedObject {
	const worthALink = 3 // fields
	i := slices.IndexFunc(w.listed, func(l listedObject) bool { return reflect.DeepEqual(l.fields, s.Properties) })
	if i < 0 || len(s.Properties) < worthALink {
		return nil
	}
	return &w.listed[i]
}

func (l *listedObject) reference() string {
	return fmt.Sprintf("Its fields are those of [%s](%s).", code(l.path), l.link)
}

// contents is an object itself, or the items of a list.
func contents(s schema) (inner schema, suffix string) {
	if s.Items != nil {
		return *s.Items.Schema, "[]"
	}
	return s, ""
}

func fieldRow(path, name string, parent schema, more string) []string {
	s := parent.Properties[name]
	usual := ""
	switch {
	case slices.Contains(parent.Required, name):
		usual = "required"
	case s.Default != nil && s.Type != "object":
		usual = literal(*s.Default)
	}
	return []string{code(path), values(s), usual, strings.TrimSpace(prose(s.Description) + " " + more)}
}
