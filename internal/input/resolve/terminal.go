package resolve

import (
	"cmp"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/utils/ptr"
	strictjson "sigs.k8s.io/json"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// Terminal resolves one Terminal, from its own spec, its topology and its movement file.
func Terminal(topology *v1alpha1.RadioTopology, terminal *v1alpha1.Terminal, node packet.Node, traces *Traces) (scenario.Terminal, error) {
	resolved := scenario.Terminal{Name: terminal.Name, Node: node, Range: terminal.Spec.Range, Role: wired.Role(terminal.Spec.Role), Bare: terminal.Spec.Template == nil}
	resolved.Unplaced = isUnplaced(topology, terminal)
	var err error
	if resolved.Prefix, err = gatewayPrefix(terminal); err != nil {
		return resolved, problem.Of(err).Err()
	}
	if trace := traceOf(terminal.Spec.Mobility); trace != nil {
		resolved.Mobility, err = tracedMobility(Ref(v1alpha1.KindTerminal, terminal), trace, traces)
	} else {
		resolved.Mobility = modelledMobility(topology, terminal)
	}
	return resolved, problem.Of(err).Err()
}

func isUnplaced(topology *v1alpha1.RadioTopology, terminal *v1alpha1.Terminal) bool {
	placedAtRandom := func(f v1alpha1.Fleet) bool {
		return f.Name == terminal.Labels[v1alpha1.FleetLabel] && f.Placement == ""
	}
	return terminal.Spec.Mobility == nil && (terminal.Spec.Position == nil || slices.ContainsFunc(topology.Spec.Fleets, placedAtRandom))
}

func modelledMobility(topology *v1alpha1.RadioTopology, terminal *v1alpha1.Terminal) mobility.Spec {
	var spec mobility.Spec
	area, model := point(topology.Spec.Area), ptr.Deref(terminal.Spec.Mobility, v1alpha1.Mobility{})
	for _, waypoint := range model.Waypoints {
		spec.Waypoints = append(spec.Waypoints, mobility.Waypoint{At: waypoint.At.Duration, Position: point(waypoint.Position)})
	}
	if walk := model.RandomWaypoint; walk != nil && walk.MaxSpeed > 0 {
		spec.RandomWaypoint = &mobility.RandomWaypoint{
			Area: area, MinSpeed: ptr.Deref(walk.MinSpeed, walk.MaxSpeed/10), MaxSpeed: walk.MaxSpeed, Pause: orZero(walk.Pause),
		}
	}
	switch {
	case terminal.Spec.Position != nil:
		spec.Start = point(terminal.Spec.Position)
	case len(spec.Waypoints) > 0:
		spec.Start = spec.Waypoints[0].Position
	default:
		spec.Start = mobility.RandomStart(area, topology.Spec.Seed, terminal.Name)
	}
	return spec
}

func tracedMobility(object problem.Object, trace *v1alpha1.Trace, traces *Traces) (mobility.Spec, error) {
	const field = "spec.mobility.trace"
	nodes, err := traces.nodes(object, field, trace)
	if err != nil {
		return mobility.Spec{}, err
	}
	if trace.Node == nil {
		if len(nodes) != 1 {
			return mobility.Spec{}, problem.Problem{Object: object, Field: field + ".node", Cause: fmt.Sprintf("is needed, because the movement file has %d nodes", len(nodes))}
		}
		return nodes[0].Mobility, nil
	}
	i, found := slices.BinarySearchFunc(nodes, int(*trace.Node), func(node tracefile.Node, id int) int { return cmp.Compare(node.ID, id) })
	if !found {
		return mobility.Spec{}, problem.Problem{Object: object, Field: field + ".node", Missing: true, Cause: fmt.Sprintf("the movement file has no node %d", *trace.Node)}
	}
	return nodes[i].Mobility, nil
}

// PodTemplate decodes a Terminal's template, refusing unknown fields. With no template it gives an empty one.
func PodTemplate(terminal *v1alpha1.Terminal) (corev1.PodTemplateSpec, error) {
	return podTemplate(Ref(v1alpha1.KindTerminal, terminal), "spec.template", terminal.Spec.Template)
}

func podTemplate(object problem.Object, field string, raw *runtime.RawExtension) (corev1.PodTemplateSpec, error) {
	var template corev1.PodTemplateSpec
	if raw == nil || raw.Raw == nil {
		return template, nil
	}
	var problems problem.List
	unknown, err := strictjson.UnmarshalStrict(raw.Raw, &template)
	if err != nil {
		problems.Invalid(object, field, "is not a pod template: %v", err)
	}
	for _, err := range unknown {
		problems.Invalid(object, field, "%v: a pod template has the form {metadata, spec: {containers: [...]}}", err)
	}
	return template, problems.Err()
}
