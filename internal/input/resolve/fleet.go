package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/names"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/mobility"
)

// Fleets makes the Terminals of a topology's fleets. With an error it still gives those of the sound fleets.
// They share their mobility and template with the topology, and so must be copied before they are changed.
func Fleets(topology *v1alpha1.RadioTopology, traces *Traces) ([]*v1alpha1.Terminal, error) {
	var terminals []*v1alpha1.Terminal
	var problems problem.List
	object := Ref(v1alpha1.KindRadioTopology, topology)
	for i := range topology.Spec.Fleets {
		fleet, field := &topology.Spec.Fleets[i], fmt.Sprintf("spec.fleets[%d]", i)
		problems.Add(checkLabels(object, field+".labels", fleet.Labels))
		_, err := podTemplate(object, field+".template", fleet.Template)
		problems.Add(err)
		if err := checkFleetModel(topology, field, fleet); err != nil {
			problems.Add(err)
			continue
		}
		ids, err := fleetIDs(object, field, fleet, traces)
		problems.Add(err)
		if total := len(terminals) + len(ids); total > v1alpha1.MaxTerminals {
			problems.Invalid(object, field, tooManyTerminals, total, v1alpha1.MaxTerminals)
			break
		}
		for i, name := range names.Distinct(fleet.Name+"-", ids) {
			terminals = append(terminals, fleetTerminal(topology, fleet, name, ids, i))
		}
	}
	return terminals, problems.Err()
}

const tooManyTerminals = "brings the topology to %d Terminals, past the limit of %d"

// MadeByFleet reports whether a Terminal is one that Fleets made.
func MadeByFleet(terminal *v1alpha1.Terminal) bool {
	return terminal.Labels[v1alpha1.FleetLabel] != "" && terminal.Labels[v1alpha1.TopologyLabel] != ""
}

func fleetIDs(object problem.Object, field string, fleet *v1alpha1.Fleet, traces *Traces) ([]string, error) {
	var ids []string
	trace := traceOf(fleet.Mobility)
	if trace == nil {
		for id := range int(*fleet.Count) {
			ids = append(ids, strconv.Itoa(id))
		}
		return ids, nil
	}
	if trace.Node != nil || trace.ID != "" {
		return nil, problem.Problem{Object: object, Field: field + ".mobility.trace.node", Cause: "is only for a Terminal: a fleet has one Terminal for each node in the file"}
	}
	file, err := traces.read(object, field+".mobility.trace", trace)
	if err != nil {
		return nil, err
	}
	nodes := file.Nodes
	if fleet.Count != nil {
		if int(*fleet.Count) > len(nodes) {
			return nil, problem.Problem{Object: object, Field: field + ".count", Cause: fmt.Sprintf("is %d, but the movement file has %d nodes", *fleet.Count, len(nodes))}
		}
		nodes = nodes[:*fleet.Count]
	}
	for _, node := range nodes {
		ids = append(ids, node.ID)
	}
	return ids, nil
}

func fleetTerminal(topology *v1alpha1.RadioTopology, fleet *v1alpha1.Fleet, name string, ids []string, index int) *v1alpha1.Terminal {
	labels := map[string]string{v1alpha1.TopologyLabel: topology.Name, v1alpha1.FleetLabel: fleet.Name}
	maps.Copy(labels, fleet.Labels)
	terminal := &v1alpha1.Terminal{
		TypeMeta:   metav1.TypeMeta{APIVersion: v1alpha1.GroupVersion.String(), Kind: v1alpha1.KindTerminal},
		ObjectMeta: metav1.ObjectMeta{Namespace: topology.Namespace, Name: name, Labels: labels},
		Spec:       v1alpha1.TerminalSpec{Topology: topology.Name, Role: fleet.Role, Range: fleet.Range, Mobility: fleet.Mobility, Template: fleet.Template},
	}
	terminal.Spec.Channels = fleet.Channels
	terminal.Spec.BatteryJoules = fleet.BatteryJoules
	terminal.Spec.Height = fleet.Height
	terminal.Spec.GPS = fleet.GPS
	if traceOf(fleet.Mobility) != nil {
		terminal.Spec.Mobility = fleet.Mobility.DeepCopy()
		if number, ok := (&tracefile.Node{ID: ids[index]}).Number(); ok {
			terminal.Spec.Mobility.Trace.Node = &number
		} else {
			terminal.Spec.Mobility.Trace.ID = ids[index]
		}
		return terminal
	}
	if placedBy(fleet.Mobility) != "" {
		terminal.Spec.Mobility = inGroup(fleet, index)
		return terminal
	}
	start := mobility.GridStart(point(topology.Spec.Area), index, len(ids))
	if fleet.Placement != v1alpha1.PlacementGrid {
		start = randomStart(topology, fleet.Mobility, terminal.Name)
	}
	terminal.Spec.Position = v1alpha1.Point{start.X, start.Y}
	return terminal
}

func checkLabels(object problem.Object, field string, labels map[string]string) error {
	var problems problem.List
	for _, key := range slices.Sorted(maps.Keys(labels)) {
		causes := append(validation.IsQualifiedName(key), validation.IsValidLabelValue(labels[key])...)
		if key == v1alpha1.FleetLabel || key == v1alpha1.TopologyLabel {
			causes = append(causes, "hoplab sets this label itself")
		}
		if len(causes) > 0 {
			problems.Invalid(object, field, "%q: %q: %s", key, labels[key], strings.Join(causes, "; "))
		}
	}
	return problems.Err()
}
