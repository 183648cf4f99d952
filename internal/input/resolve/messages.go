package resolve

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"maps"
	"slices"
	"time"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// maxPacketsOfAMessage bounds what a source sends at one instant, well within the 16 bits that number its packets.
const maxPacketsOfAMessage = 10_000

// trafficTable is a parsed table of times and sizes.
type trafficTable struct {
	*tracefile.Traffic
	// digest stands for the messages, so that a changed file changes the sources that follow it.
	digest string
}

// SessionConfigMapNames lists, in order, the ConfigMaps that a session's sources read.
func SessionConfigMapNames(session *v1alpha1.MulticastSession) []string {
	names := map[string]bool{}
	for _, source := range session.Spec.Sources {
		if source.Trace != nil {
			names[source.Trace.ConfigMap] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

func (f *File) readTraffic() (*trafficTable, error) {
	f.trafficOnce.Do(func() { f.traffic, f.trafficErr = f.parseTraffic() })
	return f.traffic, f.trafficErr
}

func (f *File) parseTraffic() (*trafficTable, error) {
	from, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer from.Close()
	traffic, err := tracefile.ReadTraffic(from)
	if err != nil {
		return nil, err
	}
	var rows []byte
	for _, message := range traffic.Messages {
		rows = binary.AppendVarint(rows, int64(message.At))
		rows = binary.AppendVarint(rows, int64(message.Bytes))
	}
	sum := sha256.Sum256(rows)
	return &trafficTable{traffic, hex.EncodeToString(sum[:16])}, nil
}

type parsedTraffic struct {
	table   *trafficTable
	problem *problem.Problem // its Field continues the path of the trace
}

// readTraffic gives the table that object's field names.
func (t *Traces) readTraffic(object problem.Object, field string, trace *v1alpha1.SourceTrace) (*trafficTable, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	parsed, known := t.traffic[*trace]
	if !known {
		parsed = t.parseTraffic(trace)
		if t.traffic == nil {
			t.traffic = map[v1alpha1.SourceTrace]parsedTraffic{}
		}
		t.traffic[*trace] = parsed
	}
	if parsed.problem != nil {
		found := *parsed.problem
		found.Object = object
		found.Field = field + found.Field
		return nil, found
	}
	return parsed.table, nil
}

func (t *Traces) parseTraffic(trace *v1alpha1.SourceTrace) parsedTraffic {
	file, absent := t.find(traceKey{configMap: trace.ConfigMap, key: trace.Key})
	if absent != nil {
		return parsedTraffic{problem: absent}
	}
	table, err := t.readTrafficWithinLoad(file)
	if err != nil {
		return parsedTraffic{problem: &problem.Problem{Cause: file.Name + ": " + err.Error()}}
	}
	t.noteReading(file, table.Summary, table.Warnings)
	return parsedTraffic{table: table}
}

// readTrafficWithinLoad counts a message as a position, which takes more memory.
func (t *Traces) readTrafficWithinLoad(file *File) (*trafficTable, error) {
	if err := t.Load.addPositions(0); err != nil {
		return nil, err
	}
	table, err := file.readTraffic()
	if err != nil {
		return nil, err
	}
	return table, t.Load.addPositions(len(table.Messages))
}

// tracedSource is the stream of an entry with a trace, whose rows it adds to the session.
// perSecond is how often it sends a message.
func (s *scope) tracedSource(field string, entry v1alpha1.Source, session *scenario.Session, traces *Traces) (source scenario.Source, perSecond float64) {
	source = sourceAtRate(entry)
	table, err := traces.readTraffic(s.object, field+".trace", entry.Trace)
	if err != nil {
		s.problems.Add(err)
		return source, source.PacketsPerSecond
	}
	full := maxPayloadBytes4
	if session.Group.Is6() {
		full = maxPayloadBytes6
	}
	payloadBytes := int(ptr.Deref(entry.PayloadBytes, int32(full)))
	var largest, packets int
	for _, message := range table.Messages {
		largest = max(largest, message.Bytes)
		packets += (message.Bytes + payloadBytes - 1) / max(payloadBytes, 1)
	}
	if largest > maxPacketsOfAMessage*payloadBytes {
		s.problems.Invalid(s.object, field+".trace", "has a row of %d bytes, which is more than the limit of %d packets of %d bytes", largest, maxPacketsOfAMessage, payloadBytes)
	}
	oneByte := func(m scenario.Message) bool { return m.Bytes == 1 }
	if session.Protocol == registry.External && slices.ContainsFunc(table.Messages, oneByte) {
		s.problems.Invalid(s.object, field+".trace", "has a row of 1 byte, and with External a packet needs 2 to be told from others")
	}
	if session.Traces == nil {
		session.Traces = map[string][]scenario.Message{}
	}
	session.Traces[table.digest] = table.Messages
	gap, _ := scenario.Gaps(table.Messages)
	span := table.Messages[len(table.Messages)-1].At - table.Messages[0].At + gap
	source.Trace = table.digest
	source.PayloadBytes = payloadBytes
	if largest < payloadBytes && payloadBytes <= full {
		source.PayloadBytes = largest
	}
	source.PacketsPerSecond = float64(packets) / span.Seconds()
	return source, float64(time.Second) / float64(gap)
}
