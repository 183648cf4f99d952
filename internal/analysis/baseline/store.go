package baseline

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// defaultKey is for a session that names none, in a ConfigMap that has none.
const defaultKey = "baseline.yaml"

// Place is where a session's manifest says that its baseline is. Each part is "" if it says nothing.
type Place struct{ Namespace, ConfigMap, Key string }

// Entry is a session whose results are to be saved.
type Entry struct {
	Session *v1alpha1.MulticastSession
	Place   Place
}

// Store is a file in which baselines are kept. It is either manifests, of which only the keys that hold those baselines
// are changed, or the brief form alone, as --baseline and kustomize's configMapGenerator read it.
type Store struct {
	entries []Entry
	// documents is nil for the brief form.
	documents []*document
	brief     []byte
}

// document is the text of one of a file's manifests. configMap is set if it is one.
type document struct {
	text      []byte
	configMap *yaml.Node
	changed   bool
}

// NewStore is for a file that does not exist yet. It gets a ConfigMap for each that the entries name.
func NewStore(entries []Entry) *Store {
	s := &Store{entries: entries}
	for _, e := range entries {
		if e.Place.ConfigMap == "" || s.find(e.Place, equal) != nil {
			continue
		}
		metadata := mapping("name", text(e.Place.ConfigMap))
		if e.Place.Namespace != "" {
			metadata.Content = append(metadata.Content, text("namespace"), text(e.Place.Namespace))
		}
		configMap := mapping("apiVersion", text("v1"))
		configMap.Content = append(configMap.Content, text("kind"), text("ConfigMap"), text("metadata"), metadata)
		configMap.HeadComment = "# The results that later runs must match. `hoplab run --save-baseline` refreshes them."
		d := &document{configMap: &yaml.Node{Kind: yaml.DocumentNode, Content: []*yaml.Node{configMap}}}
		if len(s.documents) > 0 {
			d.text = []byte("---\n")
		}
		s.documents = append(s.documents, d)
	}
	return s
}

// OpenStore takes the content of a file. It fails if that has no place for some entry.
func OpenStore(content []byte, entries []Entry) (*Store, error) {
	s := &Store{entries: entries, brief: content}
	if isBrief(content) {
		return s, nil
	}
	if entries[0].Place.ConfigMap == "" {
		return nil, errors.New("the file is not a baseline, and no session has spec.baseline to name a ConfigMap in it, so it is left alone")
	}
	s.documents = split(content)
	for _, e := range entries {
		d := s.holderOf(e.Place)
		if d == nil {
			return nil, fmt.Errorf("the file is not a baseline and has no ConfigMap %s, so it is left alone", e.Place.ConfigMap)
		}
		_, value, err := d.entry(e.Place.Key)
		if err == nil {
			_, err = savedIn(value)
		}
		if err != nil {
			return nil, fmt.Errorf("ConfigMap %s is left alone: %w", e.Place.ConfigMap, err)
		}
	}
	return s, nil
}

var separator = regexp.MustCompile(`(?m)^---(\s.*)?$`)

func split(content []byte) (documents []*document) {
	starts := []int{0}
	for _, match := range separator.FindAllIndex(content, -1) {
		starts = append(starts, match[0])
	}
	for i, start := range starts {
		d := &document{text: content[start:]}
		if i+1 < len(starts) {
			d.text = content[start:starts[i+1]]
		}
		var root yaml.Node
		if yaml.Unmarshal(d.text, &root) == nil && len(root.Content) == 1 && field(root.Content[0], "kind").Value == "ConfigMap" {
			d.configMap = &root
		}
		documents = append(documents, d)
	}
	return documents
}

func equal(written, name string) bool { return written == name }

func (s *Store) holderOf(place Place) *document {
	return cmp.Or(s.find(place, equal), s.find(place, isRenamed))
}

func (s *Store) find(place Place, matches func(written, name string) bool) *document {
	for _, d := range s.documents {
		if d.configMap == nil {
			continue
		}
		metadata := field(d.configMap.Content[0], "metadata")
		namespace := field(metadata, "namespace").Value
		sameNamespace := namespace == "" || place.Namespace == "" || namespace == place.Namespace
		if sameNamespace && matches(field(metadata, "name").Value, place.ConfigMap) {
			return d
		}
	}
	return nil
}

// entry gives the key that a session reads, and its value, which is empty if there is none yet.
func (d *document) entry(key string) (string, *yaml.Node, error) {
	root := d.configMap.Content[0]
	data, binary := field(root, "data"), field(root, "binaryData")
	switch {
	case key != "" && field(binary, key).Kind == 0:
	case len(binary.Content) > 0:
		return "", nil, errors.New("it has binaryData; give spec.baseline.key a name that is not there")
	case len(data.Content) == 0:
		key = defaultKey
	case len(data.Content) == 2:
		key = data.Content[0].Value
	default:
		return "", nil, errors.New("it has several keys; name one in spec.baseline.key")
	}
	return key, field(data, key), nil
}

// savedIn fails for a value that holds anything but saved results.
func savedIn(value *yaml.Node) ([]byte, error) {
	content := []byte(value.Value)
	sessions, err := parse(content)
	if err != nil || len(sessions) == 0 && !isBrief(content) {
		return nil, errors.New("its key holds something other than saved results")
	}
	return content, nil
}

// Refreshed is the file's new content, with the results that the entries' sessions have now.
func (s *Store) Refreshed() ([]byte, error) {
	if s.documents == nil {
		var sessions []*v1alpha1.MulticastSession
		for _, e := range s.entries {
			sessions = append(sessions, e.Session)
		}
		brief, err := refresh(s.brief, sessions)
		return []byte(brief), err
	}
	for _, e := range s.entries {
		if err := s.holderOf(e.Place).save(e); err != nil {
			return nil, err
		}
	}
	var content bytes.Buffer
	for _, d := range s.documents {
		if err := d.writeTo(&content); err != nil {
			return nil, err
		}
	}
	return content.Bytes(), nil
}

func (d *document) save(e Entry) error {
	key, old, err := d.entry(e.Place.Key)
	if err != nil {
		return fmt.Errorf("ConfigMap %s: %w", e.Place.ConfigMap, err)
	}
	brief, err := refresh([]byte(old.Value), []*v1alpha1.MulticastSession{e.Session})
	if err != nil {
		return err
	}
	root := d.configMap.Content[0]
	if field(root, "data").Kind != yaml.MappingNode {
		set(root, "data", &yaml.Node{Kind: yaml.MappingNode})
	}
	value := text(brief)
	value.Style = yaml.LiteralStyle
	set(field(root, "data"), key, value)
	d.changed = true
	return nil
}

func (d *document) writeTo(content *bytes.Buffer) error {
	if !d.changed {
		content.Write(d.text)
		return nil
	}
	if bytes.HasPrefix(d.text, []byte("---")) {
		content.WriteString("---\n")
	}
	encoder := yaml.NewEncoder(content)
	encoder.SetIndent(2)
	return errors.Join(encoder.Encode(d.configMap), encoder.Close())
}

func text(value string) *yaml.Node {
	n := new(yaml.Node)
	_ = n.Encode(value) // A string always can be, with quotes if it needs them.
	return n
}

func mapping(key string, value *yaml.Node) *yaml.Node {
	return &yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{text(key), value}}
}

// field gives an empty node if there is no such field.
func field(m *yaml.Node, key string) *yaml.Node {
	if m.Kind == yaml.MappingNode {
		for pair := range slices.Chunk(m.Content, 2) {
			if pair[0].Value == key {
				return pair[1]
			}
		}
	}
	return new(yaml.Node)
}

// set also puts the mapping in block style, since only that can hold a text of several lines as they are.
func set(m *yaml.Node, key string, value *yaml.Node) {
	m.Style = 0
	if old := field(m, key); old.Kind != 0 {
		*old = *value
		return
	}
	m.Content = append(m.Content, text(key), value)
}
