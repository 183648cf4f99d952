package netfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/netfile"
)

type example struct {
	name, text string
	edges      netfile.Kind
	// want are all in the manifests.
	want []string
}

// One degree of the equator is 111.195 km, which light in fibre crosses in 0.556 ms.
const backbone = `Creator "a tool"
graph [
  Creator "Topology Zoo Toolset" # a comment ]
  node [ id 0 label "NO" Latitude 0 Longitude 10 Country "Norway" ]
  node [ id 1 label "K&#246;ln" Latitude 0 Longitude 11 ]
  node [ id 2 label "K&#246;ln" ]
  edge [ source 0 target 1 LinkSpeedRaw 155000000.0 ]
  edge [ source 1 target 0 id "e1" LinkSpeedRaw 1e9 ]
  edge [ source 0 target 1 LinkSpeedRaw 2.5e9 ]
  edge [ source 1 target 2 ] edge [ source 2 target 2 ]
]`

var gmlFiles = []example{
	{name: "the Zoo's", text: backbone, want: []string{
		"3 terminals (3 Routers), 2 wires", `{between: ["no", koln-`, "delay: 0.556ms, rateMbps: 2500}", "protocol: PIM", "# Köln, id 2",
		"parallel edges", "edges from a node to itself (1)", "attributes of nodes: Country", "no coordinates (1): koln-",
	}},
	{name: "as radio", text: backbone, edges: netfile.Radio, want: []string{"(3 MeshNodes), 2 radio links", "range: 1}", "protocol: Flooding"}},
	{
		name: "directed", edges: netfile.Radio,
		text: `graph[directed 1 node[id 1] node[id 2] node[id 3] edge[source 1 target 2 loss 0.1] edge[source 2 target 1 loss 0.3] edge[source 2 target 3]]`,
		want: []string{"[node-1, node-2], oneWay: true, loss: 0.1}", "[node-2, node-1], oneWay: true, loss: 0.3}", "[node-2, node-3], oneWay: true}\n---"},
	},
	{
		name: "a drawing in Latin-1", text: "graph [ node [ id 1 label \"Caf\xe9\" graphics [ x 30 y 40 id 9 ] ] node [ id 2 pos 500 pos 6 ] edge [ source 1 target 2 delay \"5 ms\" cost 7 ] ]",
		want: []string{"{between: [cafe, node-2], delay: 5ms, cost: 7}", "position: [30, 40]", "position: [500, 6]", "Assumed: --edges wires"},
	},
	{
		name: "the whole globe", text: `graph [ node [ id 1 lat 50 lon 0 ] node [ id 2 lat 51 lon 1 ] node [ id 3 lat -40 lon 175 ] edge [ source 1 target 3 ] ]`,
		want: []string{"distances 0.5 times the file's"},
	},
	{name: "a small drawing", text: `graph [ node [ id 1 x 13.4 y 52.5 ] node [ id 2 x 13.6 y 52.5 ] ]`, want: []string{"position: [200, 0]"}},
	{name: "a label stays text", text: "graph [ node [ id 1 label \"a\n---\nkind: Pod\u2028b: {{c}} \x1b\" ] ]", want: []string{"\n# a --- kind: Pod b: {{c}}, id 1\n", "{name: a-kind-pod-b-c}"}},
}

var graphMLFiles = []example{
	{
		name: "keys and defaults",
		text: `<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="a" for="node" attr.name="Latitude"><default>0</default></key><key id="b" for="node" attr.name="Longitude"/><key id="c" for="node" attr.name="id"/>
<graph edgedefault="undirected"><edge source="p" target="q"/><hyperedge/>
<node id="p"><data key="b">10</data><data key="c">other</data></node><node id="q"><data key="b">12</data></node></graph></graphml>`,
		want: []string{"{between: [p, q], delay: 1.112ms}", "hyperedges (1)"},
	},
	{
		name: "yEd's", edges: netfile.Radio,
		text: `<graphml xmlns:y="y"><key id="d" for="node" yfiles.type="nodegraphics"/><graph edgedefault="directed">
<node id="n0"><data key="d"><y:ShapeNode><y:Geometry x="15" y="25"/><y:NodeLabel>Roof<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>
<graph><node id="n0::n1"/></graph></node><edge source="n0" target="n0::n1"/></graph></graphml>`,
		want: []string{"{between: [roof, n0-n1], oneWay: true}", "position: [15, 25]"},
	},
}

func netJSON(metric, links string) string {
	return `{"type": "NetworkGraph", "metric": "` + metric + `", "nodes": [{"id": "a", "local_addresses": ["10.0.0.1"]}, {"id": "b"}], "links": [` + links + `]}`
}

var jsonFiles = []example{
	{
		name: "OLSR's two qualities", text: netJSON("ETX", `{"source": "10.0.0.1", "target": "b", "cost": 2.5, "properties": {"lq": 0.8, "nlq": 0.5}}`),
		want: []string{"from NetJSON: 2 terminals", "[a, b], oneWay: true, loss: 0.5}", "[b, a], oneWay: true, loss: 0.2}"},
	},
	{name: "ETX", text: netJSON("etx", `{"source": "a", "target": "b", "cost": 4}`), want: []string{"{between: [a, b], loss: 0.5}"}},
	{
		name: "TQ each way", text: netJSON("TQ", `{"source": "a", "target": "b", "cost": 255}, {"source": "b", "target": "a", "cost": 51}`),
		want: []string{"[a, b], oneWay: true}", "[b, a], oneWay: true, loss: 0.8}"},
	},
	{name: "inverse TQ", text: netJSON("TQ", `{"source": "a", "target": "b", "cost": 1.25}`), want: []string{"{between: [a, b], loss: 0.2}"}},
	{
		name: "costs of wires", edges: netfile.Wires, text: netJSON("", `{"source": "a", "target": "b", "cost": 10}, {"source": "b", "target": "a", "cost": 20}`),
		want: []string{"{between: [a, b], cost: 10, reverseCost: 20}"},
	},
	{name: "a collection", text: `{"collection": [` + netJSON("", "") + "," + netJSON("", "") + "]}", want: []string{"2 terminals", "graphs after the first (1)"}},
	{
		name: "meshnet-lab's", edges: netfile.Radio,
		text: `{"nodes": [{"id": 0, "name": "a", "x": 60, "y": 10}, {"id": 1, "name": "b", "x": 60, "y": 10}, {"id": 2, "name": "c", "x": 61, "y": 10}],
"links": [{"source": 0, "target": 1, "type": "wifi", "source_tq": 0.9, "target_tq": 1}, {"source": 1.0, "target": 2, "type": "vpn", "source_tq": 1, "target_tq": 0.75},
{"source": 2, "target": 9, "type": "other"}]}`,
		want: []string{
			"origin: {latitude: 60, longitude: 10}", "(1 MeshNode, 1 Gateway, 2 Routers)", "[a, b], oneWay: true, loss: 0.1}",
			"{between: [b, c], delay: 0.556ms, reverseLoss: 0.25}", "radios that share a place", "does not list (1)", "protocol: PrefixMesh",
		},
	},
	{
		name: "a node listed twice", text: `{"nodes": [{"id": 0}, {"id": 1, "name": "barn"}, {"id": 1, "name": "shed"}], "links": [{"source": 0, "target": 1}]}`,
		want: []string{"2 terminals", "listed twice: 1", "[node-0, barn]"},
	},
	{
		name: "node_id", text: `{"nodes": [{"node_id": "a1", "hostname": "mill"}, {"node_id": "a2", "hostname": "barn"}], "links": [{"source": "a1", "target": "a2"}]}`,
		want: []string{"2 terminals", "[mill, barn]"},
	},
	{
		name: "an outlier", want: []string{"outliers, up to 900 km away", "in the file: lost."},
		text: `{"nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 300, "y": 0}, {"id": "c", "x": 0, "y": 300}, {"id": "lost", "x": 900000, "y": 0}]}`,
	},
	{name: "links alone", text: `{"links": [{"source": "a", "target": "b"}]}`, want: []string{"{between: [a, b]}", "on a circle"}},
}

const scenario = `<scenario><networks>
<network id="7" name="east" type="WIRELESS_LAN"/><network id="8" name="west" type="WIRELESS_LAN"/><network id="9" name="sw" type="SWITCH"><position x="1" y="1"/></network>
<network id="10" type="RJ45"/></networks><devices>
<device id="1" name="pc" type="PC"><position x="5" y="5"/></device><device id="2" name="gate" type="mdr"><position x="100" y="0"/></device>
<device id="3" name="near" type="mdr"><position x="200" y="0"/></device><device id="4" name="other" type="mdr"><position x="210" y="0"/></device></devices><links>
<link node1="9" node2="1"><options delay="2500" bandwidth="10000000" loss="1.5" unidirectional="1"/></link>
<link node1="1" node2="9"><options delay="2500" bandwidth="10000000" loss="0" unidirectional="1"/></link>
<link node_one="9" node_two="2"/><link node1="7" node2="2"/><link node1="3" node2="7"/><link node1="4" node2="8"/><link node1="10" node2="9"/></links>
<mobility_configurations><mobility_configuration node="7" model="basic_range"><configuration name="range" value="150"/><configuration name="delay" value="5000"/></mobility_configuration>
<mobility_configuration node="7" model="ns2script"><configuration name="file" value="/srv/walk.scen"/><configuration name="map" value="2:3"/></mobility_configuration>
</mobility_configurations></scenario>`

var coreFiles = []example{{name: "two wireless networks and a switch", text: scenario, want: []string{
	"(2 MeshNodes, 1 Gateway, 1 Router, 1 Host), 2 wires", "{standard: Ideal, range: 150, rateMbps: 54}", "range: 275\n  position: [210, 0]",
	"{between: [sw, pc], delay: 2.5ms, rateMbps: 10, loss: 0.015, reverseLoss: 0}", "{between: [near, other], down: true}",
	"the delay of 5000 µs on east", "RJ45", "the scenario names: walk.scen",
}}}

func read(text string, edges netfile.Kind) (*netfile.Network, error) {
	return netfile.Read(strings.NewReader(text), netfile.Options{Edges: edges})
}

// prepare checks that manifests are ones that hoplab runs.
func prepare(t *testing.T, manifests string) *experiment.Experiment {
	t.Helper()
	documents, err := manifest.Parse("imported", []byte(manifests))
	if err != nil {
		t.Fatalf("%v, in:\n%s", err, manifests)
	}
	prepared, err := experiment.Prepare(documents, experiment.Options{})
	if err != nil {
		t.Fatalf("%v, in:\n%s", err, manifests)
	}
	return prepared
}

func contains(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func TestFormats(t *testing.T) {
	for format, examples := range map[string][]example{"GML": gmlFiles, "GraphML": graphMLFiles, "JSON": jsonFiles, "CORE": coreFiles} {
		for _, c := range examples {
			t.Run(format+"/"+c.name, func(t *testing.T) {
				network, err := read(c.text, c.edges)
				if err != nil {
					t.Fatal(err)
				}
				manifests := network.Manifests("Test 1")
				contains(t, manifests, c.want...)
				if _, err := prepare(t, manifests).Run(t.Context()); err != nil {
					t.Error(err)
				}
			})
		}
	}
}

func TestRadiosAtOnePlaceDoNotHearEachOther(t *testing.T) {
	nodes := ""
	for id := range 300 {
		nodes += fmt.Sprintf("node [ id %d lat 50 lon 8 ] ", id)
	}
	network, err := read("graph [ "+nodes+" edge [ source 0 target 1 ] ]", netfile.Radio)
	if err != nil {
		t.Fatal(err)
	}
	topology := prepare(t, network.Manifests("t")).Labs[0].Scenario.Topology
	for i, a := range topology.Terminals {
		for _, b := range topology.Terminals[:i] {
			if apart := a.Mobility.Start.Distance(b.Mobility.Start); apart <= topology.Radio.Range || apart > 100 {
				t.Fatalf("%s and %s are %v m apart", a.Name, b.Name, apart)
			}
		}
	}
}

func TestMovementGoesToTheMappedNodeAsInCORE(t *testing.T) {
	const moves = "$node_(2) set X_ 1\n$node_(2) set Y_ 2\n$ns_ at 5 \"$node_(2) setdest 70 80 0\"\n"
	for text, key := range map[string]string{moves: "movement: |", "# café\n" + moves: "movement.gz: "} {
		network, err := read(scenario, "")
		if err != nil {
			t.Fatal(err)
		}
		if err := network.Move([]byte(text)); err != nil {
			t.Fatal(err)
		}
		contains(t, network.Manifests("t"), key)
		for _, terminal := range prepare(t, network.Manifests("t")).Labs[0].Scenario.Topology.Terminals {
			points := terminal.Mobility.Waypoints
			if jumps := len(points) == 2 && points[1].Position.X == 70; jumps != (terminal.Name == "near") {
				t.Errorf("%s has the waypoints %v", terminal.Name, points)
			}
		}
	}
}

func TestErrorsNameTheLineAndCause(t *testing.T) {
	complete := ""
	for i := range 142 {
		complete += fmt.Sprintf("node [ id %d ] ", i)
		for j := range i {
			complete += fmt.Sprintf("edge [ source %d target %d ] ", i, j)
		}
	}
	for _, c := range [][2]string{
		{" \n", "the file is empty"},
		{"time,id,x,y\n", "the formats are GML, GraphML"},
		{"graph [ ]", "no nodes"},
		{"graph [\nnode [ id 1 ]", "line 2: a [ is not closed"},
		{"graph [\nnode [ label \"a ] ]", "line 2: a quotation mark is not closed"},
		{"graph [ node [ id 1 ]\nnode [ id 1 ] ]", `line 2: the id "1" is also that of the node at line 1`},
		{"graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", `line 2: the edge's target, "2", is not a node`},
		{"graph [ node [ id 1 lat \"north\" lon 2 ] ]", `latitude "north" is not a number`},
		{"graph [ " + strings.Repeat("a [ ", 200), "nested past the limit of 100"},
		{"graph [ " + strings.Repeat("node [ ]", 10_001), "limit of 10000 nodes"},
		{"graph [ " + strings.Repeat("edge [ ]", netfile.MaxEdges+1), "limit of 100000 edges"},
		{"graph [ " + complete + "]", "10011 wires are past the limit of 10000"},
		{netJSON("", "\n"+`{"source": "a", "target": "b", "lq": 7}`), "line 2: lq 7 is not from 0 to 1"},
		{netJSON("", `["a", "b"]`), "must be an object"},
		{netJSON("", "")[:50], "cut short"},
		{`{"a": ` + strings.Repeat("[", 200), "nested past the limit of 100"},
		{`{"type": "FeatureCollection"}`, "no list of nodes"},
		{`<!DOCTYPE g [<!ENTITY e SYSTEM "other.xml">]><graphml><graph><node id="&e;"/></graph></graphml>`, "only XML's own entities"},
		{`<scenario><devices><device id="1"/></devices><links><link node1="1" node2="2"/></links></scenario>`, `end "2" is not a node`},
		{`{"nodes": [{"key": "a"}], "links": [{"source": "a", "target": "b"}]}`, "no link names a listed node"},
		{"from,to,delivery\na,b,55\n", "line 2: a delivery of 55 is above 1"},
		{"<gpx/>", "--trace"},
	} {
		if _, err := read(c[0], ""); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80q: got %v, want %q", c[0], err, c[1])
		}
	}
}

// fuzz checks that whatever is imported is valid.
func fuzz(f *testing.F, examples []example) {
	for _, c := range examples {
		f.Add(c.text, c.edges == netfile.Radio)
	}
	f.Fuzz(func(t *testing.T, text string, radio bool) {
		if network, err := read(text, map[bool]netfile.Kind{true: netfile.Radio}[radio]); err == nil {
			prepare(t, network.Manifests(text))
		}
	})
}

func FuzzGML(f *testing.F)     { fuzz(f, gmlFiles) }
func FuzzGraphML(f *testing.F) { fuzz(f, graphMLFiles) }
func FuzzJSON(f *testing.F)    { fuzz(f, jsonFiles) }
func FuzzCORE(f *testing.F)    { fuzz(f, coreFiles) }
