package netfile_test

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/input/netfile"
)

func TestTablesOfLinksAndPlaces(t *testing.T) {
	const places = "id,x (km),y (km)\n0,0,0\n1,0.25,0\n2,0,0.5\n"
	for name, c := range map[string]struct {
		first, second string
		want          []string
	}{
		"each way": {"from,to,delivery\n0,1,0.75\n1,0,0.5\n1,2,0.9\n2,1,0.000\n", places, []string{
			"[node-0, node-1], oneWay: true, loss: 0.25}", "[node-1, node-0], oneWay: true, loss: 0.5}", "[node-1, node-2], oneWay: true, loss: 0.1}",
			"deliver nothing (1)", "position: [250, 0]",
		}},
		"a spreadsheet's, places first": {places, "Survey\nSender;Receiver;PDR (%);RSSI\n0;1;87,5;-70\n", []string{
			"{between: [node-0, node-1], loss: 0.125}", "attributes of edges: RSSI", "the same the other way", "3 terminals", "no link names: 2.",
		}},
		"an ETX that cannot be": {"from,to,etx\n0,1,0\n1,2,4\n", places, []string{"the ETX is below 1", "loss: 0.5}"}},
		"names and degrees": {"source,target\n1,2\n2,9\n", "id,name,lat,lon\n1,Mill,50,8\n2,Barn,50.001,8\n", []string{
			"{between: [mill, barn]}", "origin: {latitude: 50.001", "no loss", "does not list (1)",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			network, err := netfile.ReadTables([2]netfile.Table{{From: strings.NewReader(c.first)}, {From: strings.NewReader(c.second)}}, netfile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			contains(t, network.Manifests("t"), c.want...)
			prepare(t, network.Manifests("t"))
		})
	}
}
