package resolve

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/tracefile"
)

// Traces reads the movement files and tables of traffic of one namespace, each once. It is safe for concurrent use.
// Make a new one when a ConfigMap changes.
type Traces struct {
	// ConfigMap gives nil for one that does not exist.
	ConfigMap func(name string) *corev1.ConfigMap
	// StandIns take the place of the ConfigMaps with these names, whatever the key.
	StandIns map[string]*File
	// Seed picks the file of each stand-in that is Seeded.
	Seed int64
	// Load, if set, is charged for the positions that are kept. Traces that share one must not be used at the same time.
	Load *Load

	mu       sync.Mutex
	parsed   map[traceKey]parsedTrace
	traffic  map[v1alpha1.SourceTrace]parsedTraffic
	readings []string
	warnings []string
	// offsets has the greatest trace.offset that each file is used with.
	offsets map[traceKey]time.Duration
}

type traceKey struct {
	configMap, key, activityKey string
	options                     tracefile.Options
}

type parsedTrace struct {
	movement *movement
	problem  *problem.Problem // its Field continues the path of the trace
}

// Warnings are what the files read so far gave.
func (t *Traces) Warnings() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Concat(t.warnings, t.offsetsPastTheEnd())
}

func (t *Traces) warnf(format string, args ...any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.warnings = appendNew(t.warnings, fmt.Sprintf(format, args...))
}

// Readings say, in a line for each file read so far, what was understood of it.
func (t *Traces) Readings() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.readings)
}

func (t *Traces) offsetsPastTheEnd() (warnings []string) {
	var epoch time.Time
	for _, parsed := range t.parsed {
		if file := parsed.movement; file != nil && !file.Epoch.IsZero() && (epoch.IsZero() || file.Epoch.Before(epoch)) {
			epoch = file.Epoch
		}
	}
	for key, offset := range t.offsets {
		parsed := t.parsed[key]
		end := parsed.movement.Span.Until
		if !parsed.movement.Epoch.IsZero() {
			end += parsed.movement.Epoch.Sub(epoch)
		}
		if end > 0 && offset >= end {
			warnings = append(warnings, fmt.Sprintf("%s: trace.offset is %v, but the movement ends at %v, so nothing moves", parsed.movement.name, offset, end))
		}
	}
	slices.Sort(warnings)
	return warnings
}

// read gives the file that object's field names.
func (t *Traces) read(object problem.Object, field string, trace *v1alpha1.Trace) (*movement, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	key := traceKey{trace.ConfigMap, trace.Key, trace.ActivityKey, tracefile.Options{
		ZeroSpeedTeleports: ptr.Deref(trace.ZeroSpeedTeleports, false), Layout: trace.Layout, Units: tracefile.Units(trace.Units),
		UseHeight: ptr.Deref(trace.UseHeight, false),
	}}
	parsed, ok := t.parsed[key]
	if !ok {
		parsed = t.parse(key)
		if t.parsed == nil {
			t.parsed = map[traceKey]parsedTrace{}
			t.offsets = map[traceKey]time.Duration{}
		}
		t.parsed[key] = parsed
	}
	if parsed.problem != nil {
		p := *parsed.problem
		p.Object, p.Field = object, field+p.Field
		return nil, problem.List{p}
	}
	t.offsets[key] = max(t.offsets[key], orZero(trace.Offset))
	return parsed.movement, nil
}

func (t *Traces) parse(key traceKey) parsedTrace {
	file, absent := t.find(key)
	if absent != nil {
		return parsedTrace{problem: absent}
	}
	parsed, err := t.readWithinLoad(file, key.options)
	if err != nil {
		return parsedTrace{problem: &problem.Problem{Cause: file.Name + ": " + err.Error()}}
	}
	t.noteReading(file, parsed.Summary, parsed.Warnings)
	return parsedTrace{movement: parsed}
}

func (t *Traces) noteReading(file *File, summary string, warnings []string) {
	t.readings = appendNew(t.readings, "Read "+file.Name+" as "+summary)
	for _, warning := range warnings {
		t.warnings = appendNew(t.warnings, file.Name+": "+warning)
	}
}

// appendNew says a thing once of a file that two traces name in different ways.
func appendNew(lines []string, line string) []string {
	if slices.Contains(lines, line) {
		return lines
	}
	return append(lines, line)
}

// readWithinLoad reads no more files once the limit is passed, since a small gzipped one can hold millions of positions.
func (t *Traces) readWithinLoad(file *File, options tracefile.Options) (*movement, error) {
	if err := t.Load.addPositions(0); err != nil {
		return nil, err
	}
	parsed, err := file.read(options)
	if err != nil {
		return nil, err
	}
	positions := 0
	for i := range parsed.Nodes {
		positions += len(parsed.Nodes[i].Mobility.Waypoints)
	}
	return parsed, t.Load.addPositions(positions)
}

func (t *Traces) find(want traceKey) (*File, *problem.Problem) {
	if file, ok := t.StandIns[want.configMap]; ok {
		picked, err := file.ForSeed(t.Seed)
		if err != nil {
			return nil, &problem.Problem{Cause: err.Error()}
		}
		return picked, nil
	}
	configMap := t.ConfigMap(want.configMap)
	if configMap == nil {
		return nil, &problem.Problem{Field: ".configMap", Missing: true, Cause: fmt.Sprintf("there is no ConfigMap %q", want.configMap)}
	}
	files := filesIn(want.configMap, configMap)
	keys := slices.Sorted(maps.Keys(files))
	unknown := func(field, key string) *problem.Problem {
		return &problem.Problem{Field: field, Missing: key != "", Cause: fmt.Sprintf("must be one of the keys of ConfigMap %s: %s", want.configMap, strings.Join(keys, ", "))}
	}
	file, activity := files[want.key], files[want.activityKey]
	switch {
	case len(keys) == 0:
		return nil, &problem.Problem{Field: ".configMap", Missing: true, Cause: fmt.Sprintf("ConfigMap %s is empty", want.configMap)}
	case activity == nil && want.activityKey != "":
		return nil, unknown(".activityKey", want.activityKey)
	case want.key == "" && len(keys) == 1:
		return files[keys[0]], nil
	case want.key == "" && len(keys) == 2:
		file, activity = files[keys[0]], files[keys[1]]
	case file == nil:
		return nil, unknown(".key", want.key)
	case activity == nil:
		return file, nil
	}
	joined, err := file.WithActivity(activity)
	switch {
	case err == nil:
		return joined, nil
	case want.key == "" && errors.Is(err, tracefile.ErrNoActivity):
		return nil, unknown(".key", "")
	default:
		return nil, &problem.Problem{Cause: fmt.Sprintf("ConfigMap %s: %v", want.configMap, err)}
	}
}

func filesIn(name string, configMap *corev1.ConfigMap) map[string]*File {
	files := map[string]*File{}
	add := func(key string, data []byte) {
		files[key] = &File{Name: fmt.Sprintf("ConfigMap %s, key %s", name, key), Data: data}
	}
	for key, data := range configMap.BinaryData {
		add(key, data)
	}
	for key, text := range configMap.Data {
		add(key, []byte(text))
	}
	return files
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
