package manifest

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"

	"github.com/hoplab/hoplab/internal/input/problem"
)

func object(kind, spec string) string {
	return "apiVersion: hoplab.dev/v1alpha1\nkind: " + kind + "\nmetadata: {name: x}\nspec: {" + spec + "}\n"
}

func topology(spec string) string { return object("RadioTopology", spec) }
func terminal(spec string) string { return object("Terminal", "topology: x, "+spec) }
func session(spec string) string {
	for field, value := range map[string]string{"topology": "x", "group": "239.1.1.1", "protocol": "Flooding"} {
		if !strings.Contains(spec, field+":") {
			spec = field + ": " + value + ", " + spec
		}
	}
	return object("MulticastSession", spec)
}

func objectsOf(text string) (*Objects, error) {
	documents, err := Parse("in.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return documents.Objects()
}

var faulty = []struct{ text, want string }{
	{session(`duration: 60`), `spec.duration: must be a duration with a unit (ms, s, m or h), not 60; write 60s`},
	{session(`duration: 2 min`), `write 2m`},
	{session(`duration: 1d`), `write 24h`},
	{session(`duration: -5s`), `spec.duration: must not be negative`},
	{session(`duration: 0s`), `spec.duration: must be above 0s`},
	{session(`duration: 169h`), `the limit of 168h`},
	{session(`duration: 99999999999h`), `past the limit of a duration`},
	{session(`group: 10.0.0.1`), `spec.group: must be a multicast address`},
	{session(`group: 224.0.0.251`), `beyond one link`},
	{session(`group: "ff02::1"`), `beyond one link`},
	{session(`group: 239.1.1.256`), `spec.group: must be a multicast address`},
	{session(`flooding: {jitter: 2s}`), `spec.flooding.jitter: must be at most 1s, not "2s"`},
	{session(`flooding: {tll: 2}`), `spec.flooding.tll: unknown field; did you mean ttl?`},
	{session(`members: [{terminals: a}]`), `must be a list; write ["a"]`},
	{session(`members: [{terminals: [a, a]}]`), `spec.members[0].terminals[1]: repeats`},
	{session(`members: [{terminals: [a], fleet: b}]`), `spec.members[0]: needs exactly one of`},
	{session(`members: [{terminals: [a], count: 1}]`), `count: goes only with fleet`},
	{session(`members: [{fleet: a, join: 5s, leave: 5s}]`), `leave: must be later than join`},
	{session(`sources: [{fleet: a, stop: 0s}]`), `stop: must be later than start`},
	{session(`sources: [{cell: false}]`), `spec.sources[0]: needs exactly one of`},
	{session(`sources: [{cell: true}]`), `cell: true needs protocol CellularAssisted`},
	{session(`sources: [{fleet: a, packetsPerSecond: 10001}]`), `packetsPerSecond: is 10001, past the limit of 10000`},
	{session(`sources: [{fleet: a, packetsPerSecond: -1}]`), `packetsPerSecond: must be greater than 0, not -1`},
	{session(`sources: [{fleet: a, packetsPerSecond: 0}]`), `packetsPerSecond: must be greater than 0, not 0`},
	{session(`sources: [{fleet: a, packetsPerSecond: 1e-300}]`), `packetsPerSecond: must be greater than 0.0001`},
	{topology(`radio: {standard: Ideal, rateMbps: 0}`), `rateMbps: must be greater than 0, not 0`},
	{session(`sources: [{fleet: a, packetsPerSecond: .inf}]`), `MulticastSession x: spec.sources[0].packetsPerSecond: must be a finite number`},
	{session(`sources: [{fleet: a, packetsPerSecond: NaN}]`), `must be a finite number, not "NaN"`},
	{session(`sources: [{fleet: a, payloadBytes: 1.5}]`), `must be a whole number`},
	{session(`expect: [{metric: delivery, min: 1}]`), `spec.expect[0].metric: "delivery" is not one of packetsSent`},
	{session(`expect: [{metric: deliveryRatio, min: 95%}]`), `write 0.95`},
	{session(`expect: [{metric: deliveryRatio}]`), `needs min, max, or both`},
	{session(`expect: [{metric: deliveryRatio, min: 1, max: 0.5}]`), `min not above max`},
	{terminal(`position: {x: 1, y: 2}`), `spec.position: must be a list of two numbers; write [1, 2]`},
	{terminal(`position: "3.5, -4"`), `write [3.5, -4]`},
	{terminal(`position: [1, 2, 3]`), `must be a list of two numbers`},
	{terminal(`position: [1, .NaN]`), `spec.position[1]: must be a finite number`},
	{terminal(`mobility: {}`), `needs exactly one of gaussMarkov, group, manhattan, randomWaypoint, trace, waypoints`},
	{terminal(`mobility: {randomWaypoint: {minSpeed: 3, maxSpeed: 2}}`), `minSpeed: must not be above maxSpeed`},
	{terminal(`mobility: {waypoints: [{at: 1m, position: [0, 0]}, {at: 2s, position: [0, 0]}]}`), `must be in order of time`},
	{terminal(`template: text`), `spec.template: must be a map`},
	{terminal(`topology: z`), `spec.topology: duplicate field`},
	{topology(`range: 100`), `spec.range: unknown field; it belongs in spec.radio`},
	{topology(`radio: {range: 250m}`), `must be a number with no unit`},
	{topology(`radio: {rateMbps: 6}`), `rateMbps: must be 1, 2, 5.5 or 11 for 802.11b, not 6`},
	{topology(`radio: {standard: 802.11g, rateMbps: 2}`), `for 802.11g`},
	{topology(`links: [{between: [a, a]}]`), `must name two different Terminals`},
	{topology(`links: [{between: [a, y]}]`), `YAML read this as true; put it in quotes`},
	{topology(`fleets: [{name: a}]`), `count: is needed unless mobility is a trace`},
	{topology(`fleets: [{name: a, count: 10001}]`), `past the limit of 10000`},
	{topology(`fleets: [{name: a, count: 1}, {name: a, count: 2}]`), `spec.fleets[1]: repeats`},
	{topology(`faults: [{at: 1s}]`), `needs exactly one of terminal, between and cell`},
	{topology(`faults: [{at: 2s, until: 1s, cell: true}]`), `until: must be later than at`},
	{strings.Replace(topology(``), "name: x", "name: X_1", 1), `metadata.name: must be lower-case`},
	{strings.Replace(topology(``), "name: x", "name: x, label: {}", 1), `metadata.label: unknown field`},
	{strings.Replace(topology(``), "v1alpha1", "v1", 1), `apiVersion: must be hoplab.dev/v1alpha1`},
	{strings.Replace(terminal(``), "hoplab.dev", "hoplab.io", 1), `apiVersion: must be hoplab.dev/v1alpha1`},
	{object("Topology", ``), `did you mean RadioTopology?`},
	{topology(``) + "---\n" + topology(`seed: 2`), `in.yaml:8: RadioTopology x: metadata.name: is also the name of a different one at in.yaml:1`},
	{topology(``) + "---\n\nkind: a: b\n", `in.yaml:7: not valid YAML`},
	{"spec:\n\tseed: 1\n", `indent with spaces, not tabs`},
	{"name: x\n", `kind: is required`},
	{"$node_(0) set X_ 1\n", `--trace CONFIGMAP=FILE`},
	{`{"kind": "List",` + "\n" + `"kind": "List"}`, `in.yaml:2: List: kind: duplicate field`},
	{"a: &a [*a]\n", `aliases expand past the limit of 16 MiB`},
}

func TestEachFaultGivesOneProblemWithItsCause(t *testing.T) {
	for _, test := range faulty {
		if _, err := objectsOf(test.text); len(problem.Of(err)) != 1 || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%sgave %v\nwant one problem with %s", test.text, err, test.want)
		}
	}
}

func TestValidEdges(t *testing.T) {
	for _, text := range []string{
		session(`group: "FF3E::8000:1", duration: 168h, expect: [{metric: duplicates, max: 0}]`),
		session(`group: 224.0.1.1, members: [{selector: {}}], sources: [{fleet: a, cell: false, start: "0"}]`),
		topology(`radio: {rateMbps: 5.5}, fleets: [{name: a, count: 0}], cell: null`),
		topology(`radio: {standard: Ideal, rateMbps: 1000}`),
		"apiVersion: hoplab.dev/v1alpha1\nkind: RadioTopology\nmetadata: {name: bare}\n",
	} {
		if _, err := objectsOf(text); err != nil {
			t.Errorf("%sgave %v", text, err)
		}
	}
}

func TestAllProblemsComeAtOnceInOrderOfLine(t *testing.T) {
	_, err := objectsOf(session("\n duration: 60,\n colour: red,\n group: 10.0.0.1") + "---\n" + topology(`seed: -1`))
	var got []string
	for _, p := range problem.Of(err) {
		got = append(got, fmt.Sprint(p.Line, " ", p.Field))
	}
	if want := []string{"5 spec.duration", "6 spec.colour", "7 spec.group", "12 spec.seed"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDefaultsFillOnlyWhatIsAbsent(t *testing.T) {
	objects, err := objectsOf(topology(`seed: 0`) + "---\n" + session(`flooding: {jitter: 0s}`))
	if err != nil {
		t.Fatal(err)
	}
	spec, flooding := objects.Topologies[0].Spec, objects.Sessions[0].Spec.Flooding
	if got := fmt.Sprint(spec.Seed, spec.Area, spec.Radio.Standard, spec.Radio.Range, flooding.Jitter, flooding.TTL); got != "0 [1000 1000]802.11b250 0s 255" {
		t.Errorf("got %s", got)
	}
}

func TestAnEditedCloneIsValidatedAgain(t *testing.T) {
	documents, _ := Parse("in.yaml", []byte(topology(`fleets: [{name: a, count: 1}]`)))
	edited := documents.Clone()
	for path, value := range map[string]float64{"spec.fleets[0].mobility.randomWaypoint.maxSpeed": 7.5, "spec.fleets[0].count": 30} {
		if err := edited.Override(path, value, "--vary"); err != nil {
			t.Fatal(err)
		}
	}
	after, err := edited.Objects()
	if err != nil || after.Topologies[0].Spec.Fleets[0].Mobility.RandomWaypoint.MaxSpeed != 7.5 || *after.Topologies[0].Spec.Fleets[0].Count != 30 {
		t.Errorf("the edits were lost: %v", err)
	}
	if before, _ := documents.Objects(); before.Topologies[0].Spec.Fleets[0].Mobility != nil {
		t.Error("the edit reached the original")
	}
	if err := edited.Override("spec.fleets[1].count", int64(1), "--vary"); err == nil || !strings.Contains(err.Error(), "a list of 1 has no item 1") {
		t.Errorf("got %v", err)
	}
	if err := edited.Override("spec.seed", int64(-1), "--seed"); err != nil {
		t.Fatal(err)
	}
	if _, err := edited.Objects(); err == nil || !strings.HasPrefix(err.Error(), "--seed: RadioTopology x: spec.seed") {
		t.Errorf("got %v", err)
	}
}

func withoutDescriptions(s apiextensionsv1.JSONSchemaProps) *apiextensionsv1.JSONSchemaProps {
	s.Description = ""
	for name, property := range s.Properties {
		s.Properties[name] = *withoutDescriptions(property)
	}
	if s.Items != nil {
		s.Items.Schema = withoutDescriptions(*s.Items.Schema)
	}
	if s.AdditionalProperties != nil {
		s.AdditionalProperties.Schema = withoutDescriptions(*s.AdditionalProperties.Schema)
	}
	return &s
}

func TestTheGeneratedSchemaLacksOnlyDescriptionsAndStatus(t *testing.T) {
	for _, kind := range Kinds() {
		whole, err := wholeSchema(kind)
		if err != nil {
			t.Fatal(err)
		}
		generated, err := specSchema(kind)
		if err != nil {
			t.Fatal(err)
		}
		delete(whole.Properties, "status")
		if asCompactJSON(t, generated) != asCompactJSON(t, withoutDescriptions(*whole)) {
			t.Errorf("the schema of %s differs from its CRD's: run make generate", kind)
		}
	}
}

func asCompactJSON(t *testing.T, schema *apiextensionsv1.JSONSchemaProps) string {
	text, err := json.Marshal(schema)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
