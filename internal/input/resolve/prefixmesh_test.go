package resolve_test

import (
	"strings"
	"testing"
)

func TestPrefixMeshNames(t *testing.T) {
	const topology = "fleets: [{name: gw, count: 2, role: Gateway}], wires: [{between: [gw-0, solo]}]"
	for block, want := range map[string]string{
		"pim: {rendezvousPoint: gw-0}, groupFilters: [{gateways: [gw-1], allow: ['ff05::/16', 239.1.1.1]}]": "",
		"pim: {rendezvousPoint: gw0}":                           `pim.rendezvousPoint: RadioTopology field has no Terminal "gw0"`,
		"pim: {rendezvousPoint: gw-1}":                          "gw-1 routes on no wire",
		"pim: {rendezvousPoint: solo}":                          "solo routes on no wire",
		"groupFilters: [{gateways: [solo], deny: [239.1.1.1]}]": "groupFilters[0].gateways[0]: Terminal solo does not have role: Gateway",
		"groupFilters: [{deny: [10.0.0.0/8]}]":                  `deny[0]: "10.0.0.0/8" is not a multicast address`,
		"groupFilters: [{allow: [239.1.1.1, video]}]":           `allow[1]: "video" is not a multicast address`,
	} {
		_, _, err := lab(t, topology, "role: Host", "group: 239.1.1.1, protocol: PrefixMesh, prefixMesh: {"+block+"}")
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", block, err, want)
		}
	}
}
