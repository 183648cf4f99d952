package sweep

import (
	"errors"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
)

const topSpeedTitle = "Top speed (m/s)"

// speedFields gives, for each random model, the field that is its speed and one that keeps its proportion to it.
var speedFields = []struct{ model, speed, follower string }{
	{"randomWaypoint", "maxSpeed", "minSpeed"},
	{"group", "maxSpeed", "minSpeed"},
	{"gaussMarkov", "meanSpeed", "speedDeviation"},
	{"manhattan", "meanSpeed", "speedDeviation"},
}

// setSpeed sets the speed of every random model.
func (s Setting) setSpeed(documents manifest.Documents) error {
	speed, ok := number(s.Value)
	if !ok {
		return errors.New("a speed must be a number, in m/s")
	}
	err := errors.New("no fleet or Terminal has mobility.randomWaypoint, gaussMarkov, manhattan or group, so there is no speed to set")
	for _, d := range documents {
		for _, mobility := range append(expand(d, "spec.fleets[*].mobility"), "spec.mobility") {
			for _, fields := range speedFields {
				path := mobility + "." + fields.model
				if _, moves := d.Get(path).(map[string]any); !moves {
					continue
				}
				follower, stated := number(d.Get(path + "." + fields.follower))
				old, _ := number(d.Get(path + "." + fields.speed))
				if stated && old > 0 && speed >= 0 {
					_ = s.set(d, path+"."+fields.follower, follower/old*speed) // it cannot fail, in a map that is there
				}
				err = s.set(d, path+"."+fields.speed, s.Value)
			}
		}
	}
	return err
}

// hasMeanSpeed reports whether the speed of any of a run's models is a mean.
func hasMeanSpeed(prepared *experiment.Experiment) bool {
	return slices.ContainsFunc(prepared.Objects().Terminals, func(terminal *v1alpha1.Terminal) bool {
		model := terminal.Spec.Mobility
		return model != nil && (model.GaussMarkov != nil || model.Manhattan != nil)
	})
}

// retitleSpeed keeps an axis from calling a mean speed the top speed.
func (e *Experiment) retitleSpeed() {
	for i := range e.Axes {
		if e.Axes[i].Title == topSpeedTitle {
			e.Axes[i].Title = "Speed (m/s)"
		}
	}
}
