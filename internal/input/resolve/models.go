package resolve

import (
	"fmt"
	"math"
	"time"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// What the random models' absent fields mean.
const (
	minSpeedDivisor           = 10
	speedDeviationDivisor     = 5
	defaultDirectionDeviation = 45
	defaultAlpha              = 0.75
	defaultMarkovInterval     = time.Second
	defaultBlockSize          = 100
	defaultTurnProbability    = 0.5
	defaultGroupRadius        = 50
)

// addModel gives a Terminal's spec its random model, if it has one.
func (m *mover) addModel(spec *mobility.Spec, terminal *v1alpha1.Terminal) error {
	model := terminal.Spec.Mobility
	area := point(m.topology.Spec.Area)
	object := Ref(v1alpha1.KindTerminal, terminal)
	placer := placedBy(model)
	if placer != "" && terminal.Spec.Position != nil {
		return problem.Problem{Object: object, Field: "spec.position", Cause: fmt.Sprintf(placesItself, placer)}
	}
	switch {
	case model.RandomWaypoint != nil && model.RandomWaypoint.MaxSpeed > 0:
		spec.RandomWaypoint = randomWaypoint(model.RandomWaypoint, area)
	case model.GaussMarkov != nil && model.GaussMarkov.MeanSpeed > 0:
		spec.GaussMarkov = gaussMarkov(model.GaussMarkov, area)
	case model.Manhattan != nil:
		spec.Manhattan = manhattan(model.Manhattan, area)
	case model.Group != nil:
		spec.Group = group(model.Group, area)
		if err := m.checkGroup(terminal, spec.Group); err != nil {
			return err
		}
	}
	if placer != "" || model.Manhattan != nil {
		spec.Start = mobility.NewTrack(*spec, m.topology.Spec.Seed, terminal.Name).At(0)
	}
	return nil
}

const placesItself = "cannot go with %s, which draws the starting place itself"

// placedBy names the field of a model that leaves no choice of where a terminal starts, and is "" for any other.
func placedBy(model *v1alpha1.Mobility) string {
	switch {
	case model == nil:
		return ""
	case model.Group != nil:
		return "mobility.group"
	case model.RandomWaypoint != nil && ptr.Deref(model.RandomWaypoint.SteadyState, false):
		return "mobility.randomWaypoint.steadyState"
	default:
		return ""
	}
}

// randomStart is where a Terminal with no position starts, unless its model moves it from there.
func randomStart(topology *v1alpha1.RadioTopology, model *v1alpha1.Mobility, name string) geo.Point {
	area := point(topology.Spec.Area)
	if model != nil && model.Manhattan != nil {
		return manhattan(model.Manhattan, area).RandomStart(topology.Spec.Seed, name)
	}
	return mobility.RandomStart(area, topology.Spec.Seed, name)
}

func randomWaypoint(model *v1alpha1.RandomWaypoint, area geo.Point) *mobility.RandomWaypoint {
	return &mobility.RandomWaypoint{
		Area: area, MinSpeed: ptr.Deref(model.MinSpeed, model.MaxSpeed/minSpeedDivisor), MaxSpeed: model.MaxSpeed,
		Pause: orZero(model.Pause), SteadyState: ptr.Deref(model.SteadyState, false),
	}
}

func gaussMarkov(model *v1alpha1.GaussMarkov, area geo.Point) *mobility.GaussMarkov {
	resolved := &mobility.GaussMarkov{
		Area: area, MeanSpeed: model.MeanSpeed, SpeedDeviation: ptr.Deref(model.SpeedDeviation, model.MeanSpeed/speedDeviationDivisor),
		DirectionDeviation: ptr.Deref(model.DirectionDeviation, defaultDirectionDeviation) * math.Pi / 180,
		Alpha:              ptr.Deref(model.Alpha, defaultAlpha), Interval: defaultMarkovInterval,
	}
	if model.Interval != nil {
		resolved.Interval = model.Interval.Duration
	}
	return resolved
}

func manhattan(model *v1alpha1.Manhattan, area geo.Point) *mobility.Manhattan {
	blocks := func(length float64) int {
		return max(int(math.Round(length/ptr.Deref(model.BlockSize, defaultBlockSize))), 1)
	}
	return &mobility.Manhattan{
		Area: area, Blocks: [2]int{blocks(area.X), blocks(area.Y)},
		MeanSpeed: model.MeanSpeed, SpeedDeviation: ptr.Deref(model.SpeedDeviation, model.MeanSpeed/speedDeviationDivisor),
		TurnProbability: ptr.Deref(model.TurnProbability, defaultTurnProbability),
	}
}

func group(model *v1alpha1.GroupMobility, area geo.Point) *mobility.Group {
	return &mobility.Group{
		Name: model.Name, Area: area, Radius: ptr.Deref(model.Radius, min(defaultGroupRadius, area.X/4, area.Y/4)),
		MinSpeed: ptr.Deref(model.MinSpeed, model.MaxSpeed/minSpeedDivisor), MaxSpeed: model.MaxSpeed, Pause: orZero(model.Pause),
	}
}

// groupFounder is the first Terminal of a group.
type groupFounder struct {
	name  string
	group mobility.Group
}

// checkGroup makes sure that a group's members follow one centre.
func (m *mover) checkGroup(terminal *v1alpha1.Terminal, own *mobility.Group) error {
	const field = "spec.mobility.group"
	object := Ref(v1alpha1.KindTerminal, terminal)
	if own.Name == "" {
		return problem.Problem{Object: object, Field: field + ".size", Cause: "is only for a fleet: give the Terminals that move together the same name in its place"}
	}
	if err := checkRadius(object, field, own); err != nil {
		return err
	}
	founder, known := m.groups[own.Name]
	if !known {
		m.groups[own.Name] = groupFounder{terminal.Name, *own}
	} else if founder.group != *own {
		return problem.Problem{Object: object, Field: field, Cause: fmt.Sprintf("must be the same as that of %s, which is in group %q too", founder.name, own.Name)}
	}
	return nil
}

func checkRadius(object problem.Object, field string, own *mobility.Group) error {
	most := min(own.Area.X, own.Area.Y) / 2
	if own.Radius > most {
		return problem.Problem{Object: object, Field: field + ".radius", Cause: fmt.Sprintf("must be at most %g, for a group to fit in the area", most)}
	}
	return nil
}

// checkFleetModel finds once what would be wrong with each of a fleet's Terminals.
func checkFleetModel(topology *v1alpha1.RadioTopology, field string, fleet *v1alpha1.Fleet) error {
	object := Ref(v1alpha1.KindRadioTopology, topology)
	placer := placedBy(fleet.Mobility)
	switch {
	case placer != "" && fleet.Placement == v1alpha1.PlacementGrid:
		return problem.Problem{Object: object, Field: field + ".placement", Cause: fmt.Sprintf(placesItself, placer)}
	case fleet.Mobility != nil && fleet.Mobility.Group != nil:
		return checkRadius(object, field+".mobility.group", group(fleet.Mobility.Group, point(topology.Spec.Area)))
	default:
		return nil
	}
}

// inGroup is the mobility of one of a fleet's Terminals, with the name of its group in place of any size.
func inGroup(fleet *v1alpha1.Fleet, index int) *v1alpha1.Mobility {
	if fleet.Mobility.Group == nil || fleet.Mobility.Group.Size == nil {
		return fleet.Mobility
	}
	own := fleet.Mobility.DeepCopy()
	own.Group.Name = fmt.Sprintf("%s-%d", fleet.Name, index/int(*own.Group.Size))
	own.Group.Size = nil
	return own
}
