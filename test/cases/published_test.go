package cases_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/registry"
)

var pages = map[string]string{
	"CellularAssisted": "cellular-assisted", "HOMRP": "homrp", "MRDC": "mrdc", "MoSReM": "mosrem", "PrefixMesh": "prefix-mesh",
	"SMF": "smf", "AMRoute": "amroute", "PIM": "pim", "HomeAgent": "home-agent", "MAODV": "maodv",
}

// additions gives the parameters that asPublished changes from their defaults, with their values as JSON.
func additions(t *testing.T, name string) (field string, changed map[string]string) {
	var defaults, published map[string]json.RawMessage
	blocks := params.Blocks{}.AsPublished()
	text, field := blocks.Block(name)
	definition, _ := registry.Protocols{}.Lookup(name)
	usual, err := definition.Parameters()
	if err := errors.Join(err, json.Unmarshal(text, &published), json.Unmarshal(usual, &defaults)); err != nil {
		t.Fatal(err)
	}
	changed = map[string]string{}
	for parameter, value := range published {
		if !bytes.Equal(value, defaults[parameter]) {
			changed[parameter] = string(value)
		}
	}
	return field, changed
}

func TestEachPageListsItsProtocolsAdditions(t *testing.T) {
	for name, page := range pages {
		text, err := os.ReadFile("../../docs/protocols/" + page + ".md")
		if err != nil {
			t.Fatal(err)
		}
		_, section, _ := strings.Cut(string(text), "## What hoplab adds")
		section, _, _ = strings.Cut(section, "\n## ")
		_, changed := additions(t, name)
		for parameter, off := range changed {
			if setting := "`" + parameter + ": " + strings.Trim(off, `"`) + "`"; !strings.Contains(section, setting) {
				t.Errorf("%s.md does not list %s", page, setting)
			}
		}
	}
}

func TestAsPublishedIsEveryAdditionTurnedOffByItsOwnParameter(t *testing.T) {
	town := lab{
		topology: "cell: {position: [500, 500], radius: 800}, " + wires("src-core core-g0 core-g1") +
			", fleets: [{name: h, count: 30, mobility: {randomWaypoint: {minSpeed: 10, maxSpeed: 20}}}]",
		terminals: []string{"src Gateway 500 500", "core Router", "g0 Gateway 250 400", "g1 Gateway 750 600"},
	}
	for name := range pages {
		field, changed := additions(t, name)
		block := ""
		for parameter, off := range changed {
			block += parameter + ": " + off + ", "
		}
		session := "protocol: " + name + ", duration: 30s, members: [{fleet: h, count: 12}], sources: [{terminals: [src], packetsPerSecond: 4}], "
		usual, published := town.with(session+"asPublished: false").pass(t), town.with(session+"asPublished: true").pass(t)
		if byHand := town.with(session + field + ": {" + block + "}").pass(t); !reflect.DeepEqual(byHand, published) || reflect.DeepEqual(usual, published) {
			t.Errorf("%s: by default %+v\nas published %+v\nwith {%s} %+v", name, usual.Totals, published.Totals, block, byHand.Totals)
		}
		if published.Delivered == 0 || published.Duplicates > 0 {
			t.Errorf("%s as published: %+v", name, published.Totals)
		}
	}
}
