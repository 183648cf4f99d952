package resolve

import (
	"bytes"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// PowerSwitchAnnotation, set to "true" in a template, lets a cluster end its programs though no fault is to do so.
const PowerSwitchAnnotation = "hoplab.dev/power-switch"

// HasPowerSwitch reports whether a Terminal's pod is built so that its programs can be ended and started afresh.
func HasPowerSwitch(topology *v1alpha1.RadioTopology, terminal *v1alpha1.Terminal) bool {
	if terminal.Spec.Template == nil {
		return false
	}
	switchesIt := func(f v1alpha1.Fault) bool { return f.Terminal == terminal.Name && f.PowerOff != nil && *f.PowerOff }
	if slices.ContainsFunc(topology.Spec.Faults, switchesIt) {
		return true
	}
	if !bytes.Contains(terminal.Spec.Template.Raw, []byte("power-switch")) { // Decoding thousands is slow.
		return false
	}
	template, _ := PodTemplate(terminal) // One that cannot be read is refused elsewhere.
	return template.Annotations[PowerSwitchAnnotation] == "true"
}
