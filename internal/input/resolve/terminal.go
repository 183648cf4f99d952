package resolve

import (
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/utils/ptr"
	strictjson "sigs.k8s.io/json"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

func (m *mover) terminal(terminal *v1alpha1.Terminal, node packet.Node) (scenario.Terminal, error) {
	resolved := scenario.Terminal{Name: terminal.Name, Node: node, Range: terminal.Spec.Range, Role: wired.Role(terminal.Spec.Role), Bare: terminal.Spec.Template == nil}
	resolved.Channels = radiosOf(m.topology, terminal)
	resolved.BatteryJoules = terminal.Spec.BatteryJoules
	resolved.PowerSwitch = HasPowerSwitch(m.topology, terminal)
	if ptr.Deref(terminal.Spec.GPS, false) {
		resolved.GPS = new(scenario.Origin(m.origin))
	}
	resolved.Unplaced = isUnplaced(m.topology, terminal)
	var err error
	if resolved.Prefix, err = gatewayPrefix(terminal); err == nil {
		resolved.Mobility, err = m.mobility(terminal)
	}
	return resolved, problem.Of(err).Err()
}

func isUnplaced(topology *v1alpha1.RadioTopology, terminal *v1alpha1.Terminal) bool {
	placedAtRandom := func(f v1alpha1.Fleet) bool {
		return f.Name == terminal.Labels[v1alpha1.FleetLabel] && f.Placement == ""
	}
	return terminal.Spec.Mobility == nil && (terminal.Spec.Position == nil || slices.ContainsFunc(topology.Spec.Fleets, placedAtRandom))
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
