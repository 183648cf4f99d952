package experiment

import (
	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// warnOfUnmeteredCell keeps a protocol that uses the cell from seeming to deliver for nothing.
func (p *preparation) warnOfUnmeteredCell(lab *Lab, session *v1alpha1.MulticastSession) {
	definition, _ := p.Protocols.Lookup(session.Spec.Protocol)
	if definition.UsesCell && lab.Scenario.Topology.Radio.Energy.Metered {
		p.Warnings.Invalid(resolve.Ref(v1alpha1.KindMulticastSession, session), "spec.protocol",
			"energy and batteries count only the ad hoc radio, so what %s sends and receives over the cell is left out", session.Spec.Protocol)
	}
}

// warnOfSharedEnergy keeps the energy of sessions that run together from being compared or added up.
func (p *preparation) warnOfSharedEnergy(lab *Lab) {
	groups := 0
	for _, session := range lab.Sessions {
		if !session.Spec.ChecksOnly() {
			groups++
		}
	}
	if groups > 1 && lab.Scenario.Topology.Radio.Energy.Metered {
		p.Warnings.Invalid(resolve.Ref(v1alpha1.KindRadioTopology, lab.Topology), "spec.radio.energy",
			"%d sessions share these radios, so the energy of each includes the others' frames; only airtimeSeconds is a session's own", groups)
	}
}

// warnOfUnusedRanges notes the default range written beside a transmit power. Any other range is refused there, but this one
// cannot be, since every object that was stored or saved has it. One with a status is such an object.
func (p *preparation) warnOfUnusedRanges(documents manifest.Documents) {
	for _, topology := range documents.OfKind(v1alpha1.KindRadioTopology) {
		if topology.Get("spec.radio.txPowerDBm") != nil && topology.Get("spec.radio.range") != nil && topology.Get("status") == nil {
			p.Warnings.Invalid(topology.Object(), "spec.radio.range", "is not used, because each rate's reach follows from radio.txPowerDBm; leave one of them out")
		}
	}
}
