package testbed

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"reflect"
	"time"

	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// fields is a JSON object. The API's own types would link Kubernetes into every protocol's tests.
type fields map[string]any

// stated leaves out the zero values.
func (f fields) stated() fields {
	maps.DeleteFunc(f, func(_ string, value any) bool { return reflect.ValueOf(value).IsZero() })
	return f
}

// span is "" for 0, which is then not stated.
func span(d time.Duration) string {
	if d == 0 {
		return ""
	}
	return d.String()
}

func pair(p geo.Point) []float64 { return []float64{p.X, p.Y} }

// manifestOf writes what the suite's worlds use of a scenario. Terminals must be numbered from 1, in the natural order of their names.
func manifestOf(topology scenario.Topology, session scenario.Session) ([]byte, error) {
	const topologyName = "world"
	name := func(n packet.Node) string { return topology.Terminals[n-1].Name }
	object := func(kind, name string, spec fields) fields {
		return fields{"apiVersion": "hoplab.dev/v1alpha1", "kind": kind, "metadata": fields{"name": name}, "spec": spec}
	}
	sessionSpec := sessionFields(session, name)
	sessionSpec["topology"] = topologyName
	objects := []fields{object("MulticastSession", session.Name, sessionSpec), object("RadioTopology", topologyName, topologyFields(topology, name))}
	for _, terminal := range topology.Terminals {
		spec := terminalFields(terminal)
		spec["topology"] = topologyName
		var channels []string
		for _, id := range terminal.Channels {
			channels = append(channels, topology.Channel(id).Name)
		}
		if channels != nil {
			spec["channels"] = channels
		}
		objects = append(objects, object("Terminal", terminal.Name, spec))
	}
	var documents [][]byte
	for _, one := range objects {
		text, err := yaml.Marshal(one)
		if err != nil {
			return nil, err
		}
		documents = append(documents, text)
	}
	return bytes.Join(documents, []byte("---\n")), nil
}

func topologyFields(topology scenario.Topology, name func(packet.Node) string) fields {
	var channels, wires, faults []fields
	for _, channel := range topology.Channels {
		channels = append(channels, fields{"name": channel.Name, "radio": radioFields(channel.Radio)})
	}
	for _, w := range topology.Wires {
		wires = append(wires, fields{
			"between": []string{name(w.A), name(w.B)}, "delay": w.Delay.String(), "rateMbps": w.RateMbps, "loss": w.Loss, "cost": w.Cost, "reverseCost": w.ReverseCost,
		}.stated())
	}
	for _, f := range topology.Faults {
		fault := fields{"at": f.At.String(), "until": span(f.Until), "cell": f.Cell}.stated()
		if f.Terminal != packet.NoNode {
			fault["terminal"] = name(f.Terminal)
		} else if !f.Cell {
			fault["between"] = []string{name(f.Between[0]), name(f.Between[1])}
		}
		faults = append(faults, fault)
	}
	spec := fields{"radio": radioFields(topology.Radio), "channels": channels, "unicastRouting": topology.Unicast, "wires": wires, "faults": faults}.stated()
	spec["seed"] = topology.Seed
	if cell := topology.Cell; cell != nil {
		spec["cell"] = fields{"position": pair(cell.Position), "radius": cell.Radius}
	}
	return spec
}

func radioFields(air radio.Config) fields {
	spec := fields{"standard": cmp.Or(air.Standard, radio.Dot11b), "propagation": air.Propagation, "range": air.Range}.stated()
	if air.Fading.M > 0 {
		spec["fading"] = fields{"m": air.Fading.M, "coherence": span(air.Fading.Coherence)}.stated()
	}
	if air.Shadowing.SigmaDB > 0 {
		spec["shadowing"] = fields{"sigmaDB": air.Shadowing.SigmaDB, "distance": air.Shadowing.Distance}
	}
	return spec
}

func terminalFields(terminal scenario.Terminal) fields {
	spec := fields{"position": pair(terminal.Mobility.Start), "role": terminal.Role, "range": terminal.Range}.stated()
	var waypoints []fields
	for _, w := range terminal.Mobility.Waypoints {
		waypoints = append(waypoints, fields{"at": w.At.String(), "position": pair(w.Position)})
	}
	if waypoints != nil {
		spec["mobility"] = fields{"waypoints": waypoints}
	}
	return spec
}

func sessionFields(session scenario.Session, name func(packet.Node) string) fields {
	var members, sources []fields
	for _, m := range session.Members {
		members = append(members, fields{"terminals": []string{name(m.Node)}, "join": span(m.Join), "leave": span(m.Leave)}.stated())
	}
	for _, s := range session.Sources {
		source := fields{"packetsPerSecond": s.PacketsPerSecond, "payloadBytes": s.PayloadBytes, "start": s.Start.String(), "stop": span(s.Stop)}.stated()
		if s.Node == packet.BaseStation {
			source["cell"] = true
		} else {
			source["terminals"] = []string{name(s.Node)}
		}
		sources = append(sources, source)
	}
	_, block := session.Params.Block(session.Protocol)
	return fields{
		"group": session.Group, "protocol": session.Protocol, cmp.Or(block, "parameters"): json.RawMessage(session.Tuning()),
		"duration": session.Duration.String(), "members": members, "sources": sources,
	}.stated()
}
