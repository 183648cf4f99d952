package resolve

import (
	"cmp"
	"fmt"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/wired"
)

const (
	defaultShadowingDistance = 50
	// maxWalls bounds the straight pieces of all a topology's obstacles.
	maxWalls = 100_000
)

func (s *scope) radio(field string, spec *v1alpha1.Radio) radio.Config {
	cfg := radio.Config{
		Standard: radio.Standard(spec.Standard), RateMbps: spec.RateMbps, MulticastRateMbps: spec.MulticastRateMbps,
		Propagation: radio.Propagation(spec.Propagation), Range: spec.Range, PathLossExponent: spec.PathLossExponent,
		QueuePackets: int(spec.QueuePackets), QueueDelay: spec.QueueDelay.Duration, RetryLimit: int(spec.RetryLimit),
		RTS: spec.RTSThreshold != nil, RTSThreshold: int(ptr.Deref(spec.RTSThreshold, 0)),
	}
	if spec.Fading != nil && s.needPower(cfg, field+".fading", "") {
		cfg.Fading = radio.Fading{M: ptr.Deref(spec.Fading.M, 1), Coherence: orZero(spec.Fading.Coherence)}
	}
	if spec.Shadowing != nil && s.needPower(cfg, field+".shadowing", "") {
		cfg.Shadowing = radio.Shadowing{SigmaDB: spec.Shadowing.SigmaDB, Distance: cmp.Or(spec.Shadowing.Distance, defaultShadowingDistance)}
	}
	if cfg.RTS && cfg.Standard == radio.Ideal {
		s.problems.Invalid(s.object, field+".rtsThreshold", "means nothing on the Ideal radio, which has no contention; write radio: {standard: 802.11b}")
	}
	if spec.HardwareSpreadDB != nil && s.needPower(cfg, field+".hardwareSpreadDB", "") {
		cfg.HardwareSpreadDB = *spec.HardwareSpreadDB
	}
	if draw := spec.Energy; draw != nil {
		cfg.Energy = radio.Energy{Metered: true, TransmitWatts: draw.TransmitWatts, ReceiveWatts: draw.ReceiveWatts, IdleWatts: ptr.Deref(draw.IdleWatts, 0)}
	}
	if spec.TxPowerDBm != nil && s.needPower(cfg, field+".txPowerDBm", "") && cfg.Validate() == nil {
		// The default range is always filled in, so only another shows that one was written.
		if cfg.Range != 0 && cfg.Range != (radio.Config{}).WithDefaults().Range {
			s.problems.Invalid(s.object, field+".range", rangeWithPower)
		}
		cfg = cfg.WithTxPower(*spec.TxPowerDBm)
	}
	return cfg
}

const rangeWithPower = "cannot be set beside radio.txPowerDBm, from which each rate's reach follows; leave one of them out"

// checkOwnRadios refuses a fleet's or a Terminal's own channels, range or battery where they would mean nothing.
func (s *scope) checkOwnRadios() {
	air := &s.topology.Spec.Radio
	check := func(object problem.Object, path string, role v1alpha1.Role, channels []v1alpha1.ChannelName, ownRange, batteryJoules float64) {
		s.checkChannels(object, path, role, channels)
		if ownRange > 0 && s.usesTxPower(channels) {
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
		check(s.object, fmt.Sprintf("spec.fleets[%d]", i), fleet.Role, fleet.Channels, fleet.Range, fleet.BatteryJoules)
	}
	for _, terminal := range s.terminals {
		if !fleets[terminal.Labels[v1alpha1.FleetLabel]] {
			check(Ref(v1alpha1.KindTerminal, terminal), "spec", terminal.Spec.Role, terminal.Spec.Channels, terminal.Spec.Range, terminal.Spec.BatteryJoules)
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

func (s *scope) obstacles(channels []scenario.Channel) (obstacles []radio.Obstacle) {
	walls := 0
	for i, spec := range s.topology.Spec.Obstacles {
		field := fmt.Sprintf("spec.obstacles[%d]", i)
		if walls += len(spec.Points) - 1; walls > maxWalls {
			s.problems.Invalid(s.object, field, "takes the topology past the limit of %d straight pieces of wall", maxWalls)
			break
		}
		lacksPower := func(c scenario.Channel) bool {
			hint := ", or leave lossDB out for a wall that blocks"
			if len(channels) > 1 {
				hint = " for the channel " + c.Name + hint
			}
			return !s.needPower(c.Radio, field+".lossDB", hint)
		}
		if spec.LossDB != nil && slices.ContainsFunc(channels, lacksPower) {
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
