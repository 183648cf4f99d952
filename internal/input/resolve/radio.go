package resolve

import (
	"cmp"
	"fmt"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/wired"
)

const (
	defaultShadowingDistance = 50
	// maxWalls bounds the straight pieces of all a topology's obstacles.
	maxWalls = 100_000
)

func (s *scope) radio() radio.Config {
	spec := &s.topology.Spec.Radio
	cfg := radio.Config{
		Standard: radio.Standard(spec.Standard), RateMbps: spec.RateMbps, MulticastRateMbps: spec.MulticastRateMbps,
		Propagation: radio.Propagation(spec.Propagation), Range: spec.Range, PathLossExponent: spec.PathLossExponent,
		QueuePackets: int(spec.QueuePackets), QueueDelay: spec.QueueDelay.Duration, RetryLimit: int(spec.RetryLimit),
		RTS: spec.RTSThreshold != nil, RTSThreshold: int(ptr.Deref(spec.RTSThreshold, 0)),
	}
	if spec.Fading != nil && s.needPower(cfg, "spec.radio.fading", "") {
		cfg.Fading = radio.Fading{M: ptr.Deref(spec.Fading.M, 1), Coherence: orZero(spec.Fading.Coherence)}
	}
	if spec.Shadowing != nil && s.needPower(cfg, "spec.radio.shadowing", "") {
		cfg.Shadowing = radio.Shadowing{SigmaDB: spec.Shadowing.SigmaDB, Distance: cmp.Or(spec.Shadowing.Distance, defaultShadowingDistance)}
	}
	if cfg.RTS && cfg.Standard == radio.Ideal {
		s.problems.Invalid(s.object, "spec.radio.rtsThreshold", "means nothing on the Ideal radio, which has no contention; write radio: {standard: 802.11b}")
	}
	if spec.HardwareSpreadDB != nil && s.needPower(cfg, "spec.radio.hardwareSpreadDB", "") {
		cfg.HardwareSpreadDB = *spec.HardwareSpreadDB
	}
	if draw := spec.Energy; draw != nil {
		cfg.Energy = radio.Energy{Metered: true, TransmitWatts: draw.TransmitWatts, ReceiveWatts: draw.ReceiveWatts, IdleWatts: ptr.Deref(draw.IdleWatts, 0)}
	}
	if spec.TxPowerDBm != nil && s.needPower(cfg, "spec.radio.txPowerDBm", "") && cfg.Validate() == nil {
		// The default range is always filled in, so only another shows that one was written.
		if cfg.Range != 0 && cfg.Range != (radio.Config{}).WithDefaults().Range {
			s.problems.Invalid(s.object, "spec.radio.range", rangeWithPower)
		}
		cfg = cfg.WithTxPower(*spec.TxPowerDBm)
	}
	return cfg
}

const rangeWithPower = "cannot be set beside radio.txPowerDBm, from which each rate's reach follows; leave one of them out"

// checkOwnRadios refuses a fleet's or a Terminal's own range or battery where it would mean nothing.
func (s *scope) checkOwnRadios() {
	air := &s.topology.Spec.Radio
	check := func(object problem.Object, path string, role v1alpha1.Role, ownRange, batteryJoules float64) {
		if ownRange > 0 && air.TxPowerDBm != nil {
			s.problems.Invalid(object, path+".range", rangeWithPower)
		}
		switch {
		case batteryJoules == 0:
		case wired.Role(role) == wired.Router:
			s.problems.Invalid(object, path+".batteryJoules", "would never run out, because only the radio draws on it and a Router has none")
		case air.Energy == nil:
			s.problems.Invalid(object, path+".batteryJoules",
				"would never run out, because the topology does not say what the radio draws; write radio: {energy: {transmitWatts: 1.14, receiveWatts: 0.94, idleWatts: 0.82}}")
		}
	}
	fleets := map[string]bool{}
	for i, fleet := range s.topology.Spec.Fleets {
		fleets[fleet.Name] = true
		check(s.object, fmt.Sprintf("spec.fleets[%d]", i), fleet.Role, fleet.Range, fleet.BatteryJoules)
	}
	for _, terminal := range s.terminals {
		if !fleets[terminal.Labels[v1alpha1.FleetLabel]] {
			check(Ref(v1alpha1.KindTerminal, terminal), "spec", terminal.Spec.Role, terminal.Spec.Range, terminal.Spec.BatteryJoules)
		}
	}
}

// needPower refuses a field that changes a signal's power on a radio where that has no meaning.
func (s *scope) needPower(cfg radio.Config, field, otherwise string) bool {
	switch {
	case cfg.Standard == radio.Ideal:
		s.problems.Invalid(s.object, field, "means nothing on the Ideal radio; write radio: {standard: 802.11b, propagation: LogDistance}%s", otherwise)
	case !cfg.HasPower():
		s.problems.Invalid(s.object, field, "means nothing with Disk propagation; write radio: {propagation: LogDistance}%s", otherwise)
	}
	return cfg.HasPower()
}

func (s *scope) obstacles(cfg radio.Config) (obstacles []radio.Obstacle) {
	walls := 0
	for i, spec := range s.topology.Spec.Obstacles {
		field := fmt.Sprintf("spec.obstacles[%d]", i)
		if walls += len(spec.Points) - 1; walls > maxWalls {
			s.problems.Invalid(s.object, field, "takes the topology past the limit of %d straight pieces of wall", maxWalls)
			break
		}
		if spec.LossDB != nil && !s.needPower(cfg, field+".lossDB", ", or leave lossDB out for a wall that blocks") {
			break
		}
		obstacle := radio.Obstacle{LossDB: ptr.Deref(spec.LossDB, 0), Blocks: spec.LossDB == nil}
		for _, p := range spec.Points {
			obstacle.Points = append(obstacle.Points, point(p))
		}
		obstacles = append(obstacles, obstacle)
	}
	return obstacles
}
