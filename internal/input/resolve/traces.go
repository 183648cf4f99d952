package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/tracefile"
)

// File is a movement file, and its name in messages.
type File struct {
	Name string
	Data []byte
}

// Traces reads the movement files of one namespace, each once. It is safe for concurrent use.
// Make a new one when a ConfigMap changes.
type Traces struct {
	// ConfigMap gives nil for one that does not exist.
	ConfigMap func(name string) *corev1.ConfigMap
	// StandIns take the place of the ConfigMaps with these names, whatever the key.
	StandIns map[string]File

	mu       sync.Mutex
	parsed   map[traceKey]parsedTrace
	warnings []string
}

type traceKey struct {
	configMap, key string
	options        tracefile.Options
}

type parsedTrace struct {
	nodes   []tracefile.Node
	problem *problem.Problem // its Field continues the path of the trace
}

// Warnings are what the files read so far gave.
func (t *Traces) Warnings() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.warnings)
}

// nodes gives the nodes of the file that object's field names, in order of ID.
func (t *Traces) nodes(object problem.Object, field string, trace *v1alpha1.Trace) ([]tracefile.Node, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	key := traceKey{trace.ConfigMap, trace.Key, tracefile.Options{ZeroSpeedTeleports: ptr.Deref(trace.ZeroSpeedTeleports, false)}}
	parsed, ok := t.parsed[key]
	if !ok {
		parsed = t.parse(key)
		if t.parsed == nil {
			t.parsed = map[traceKey]parsedTrace{}
		}
		t.parsed[key] = parsed
	}
	if parsed.problem != nil {
		p := *parsed.problem
		p.Object, p.Field = object, field+p.Field
		return nil, problem.List{p}
	}
	return parsed.nodes, nil
}

func (t *Traces) parse(key traceKey) parsedTrace {
	file, absent := t.find(key.configMap, key.key)
	if absent != nil {
		return parsedTrace{problem: absent}
	}
	parsed, err := tracefile.Parse(file.Data, key.options)
	if err != nil {
		return parsedTrace{problem: &problem.Problem{Cause: file.Name + ": " + err.Error()}}
	}
	for _, warning := range parsed.Warnings {
		t.warnings = append(t.warnings, file.Name+": "+warning)
	}
	return parsedTrace{nodes: parsed.Nodes}
}

func (t *Traces) find(name, key string) (File, *problem.Problem) {
	if file, ok := t.StandIns[name]; ok {
		return file, nil
	}
	configMap := t.ConfigMap(name)
	if configMap == nil {
		return File{}, &problem.Problem{Field: ".configMap", Missing: true, Cause: fmt.Sprintf("there is no ConfigMap %q", name)}
	}
	files := map[string][]byte{}
	maps.Copy(files, configMap.BinaryData)
	for key, text := range configMap.Data {
		files[key] = []byte(text)
	}
	keys := slices.Sorted(maps.Keys(files))
	if key == "" && len(keys) == 1 {
		key = keys[0]
	}
	data, ok := files[key]
	switch {
	case ok:
		return File{Name: fmt.Sprintf("ConfigMap %s, key %s", name, key), Data: data}, nil
	case len(keys) == 0:
		return File{}, &problem.Problem{Field: ".configMap", Missing: true, Cause: fmt.Sprintf("ConfigMap %s is empty", name)}
	default:
		cause := fmt.Sprintf("must be one of the keys of ConfigMap %s: %s", name, strings.Join(keys, ", "))
		return File{}, &problem.Problem{Field: ".key", Missing: key != "", Cause: cause}
	}
}

// ConfigMapNames lists, in order, the ConfigMaps that a topology's fleets and these Terminals read.
func ConfigMapNames(topology *v1alpha1.RadioTopology, terminals []*v1alpha1.Terminal) []string {
	names := map[string]bool{}
	note := func(mobility *v1alpha1.Mobility) {
		if trace := traceOf(mobility); trace != nil {
			names[trace.ConfigMap] = true
		}
	}
	for _, fleet := range topology.Spec.Fleets {
		note(fleet.Mobility)
	}
	for _, terminal := range terminals {
		note(terminal.Spec.Mobility)
	}
	return slices.Sorted(maps.Keys(names))
}

func traceOf(mobility *v1alpha1.Mobility) *v1alpha1.Trace {
	if mobility == nil {
		return nil
	}
	return mobility.Trace
}
