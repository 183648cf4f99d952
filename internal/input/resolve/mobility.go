package resolve

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/globe"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// mover resolves the movement of one topology's Terminals. Those that move alike share their waypoints.
type mover struct {
	topology *v1alpha1.RadioTopology
	traces   *Traces
	files    usedFiles
	// All the topology's files in degrees are projected on to plane, and all those with dates count from epoch.
	plane  globe.Plane
	origin globe.Place
	epoch  time.Time

	listed map[route][]mobility.Waypoint
	traced map[playback]mobility.Spec
	groups map[string]groupFounder
}

// route is a list of waypoints, begun at a height.
type route struct {
	model  *v1alpha1.Mobility
	height float64
}

// playback is a node of a movement file, from a time on, raised by a height.
type playback struct {
	node   *tracefile.Node
	offset time.Duration
	height float64
}

const traceField = "spec.mobility.trace"

func newMover(topology *v1alpha1.RadioTopology, terminals []*v1alpha1.Terminal, traces *Traces) *mover {
	m := &mover{
		topology: topology, traces: traces,
		listed: map[route][]mobility.Waypoint{}, traced: map[playback]mobility.Spec{}, groups: map[string]groupFounder{},
	}
	m.files = filesInUse(terminals, traces)
	m.epoch = m.files.epoch()
	m.origin = m.files.origin(traces)
	if origin := topology.Spec.Origin; origin != nil {
		m.origin = globe.Place{Longitude: origin.Longitude, Latitude: origin.Latitude}
	}
	m.plane = globe.NewPlane(m.origin)
	return m
}

// Start is where a Terminal with no movement file starts.
func Start(topology *v1alpha1.RadioTopology, terminal *v1alpha1.Terminal) geo.Point {
	switch model := terminal.Spec.Mobility; {
	case terminal.Spec.Position != nil:
		return point(terminal.Spec.Position)
	case model != nil && len(model.Waypoints) > 0:
		return point(model.Waypoints[0].Position)
	default:
		return randomStart(topology, model, terminal.Name)
	}
}

func (m *mover) mobility(terminal *v1alpha1.Terminal) (mobility.Spec, error) {
	model := terminal.Spec.Mobility
	if trace := traceOf(model); trace != nil {
		return m.follow(Ref(v1alpha1.KindTerminal, terminal), trace, ptr.Deref(terminal.Spec.Height, 0))
	}
	spec := mobility.Spec{Start: Start(m.topology, terminal), Height: startingHeight(terminal)}
	if model == nil {
		return spec, nil
	}
	spec.Waypoints = m.waypoints(route{model, spec.Height})
	err := m.addModel(&spec, terminal)
	return spec, err
}

// startingHeight is the first waypoint's for a Terminal that says nothing of where it starts.
func startingHeight(terminal *v1alpha1.Terminal) float64 {
	spec := &terminal.Spec
	if spec.Height == nil && spec.Position == nil && spec.Mobility != nil && len(spec.Mobility.Waypoints) > 0 {
		return ptr.Deref(spec.Mobility.Waypoints[0].Height, 0)
	}
	return ptr.Deref(spec.Height, 0)
}

func (m *mover) waypoints(r route) []mobility.Waypoint {
	if m.listed[r] != nil {
		return m.listed[r]
	}
	height := r.height
	for _, waypoint := range r.model.Waypoints {
		height = ptr.Deref(waypoint.Height, height)
		m.listed[r] = append(m.listed[r], mobility.Waypoint{At: waypoint.At.Duration, Position: point(waypoint.Position), Height: height})
	}
	return m.listed[r]
}

func (m *mover) follow(object problem.Object, trace *v1alpha1.Trace, height float64) (mobility.Spec, error) {
	file, err := m.traces.read(object, traceField, trace)
	if err != nil {
		return mobility.Spec{}, err
	}
	node, id, field := &file.Nodes[0], trace.ID, traceField+".id"
	if id == "" {
		field = traceField + ".node"
	}
	if trace.Node != nil {
		id = strconv.Itoa(int(*trace.Node))
	}
	if id == "" && len(file.Nodes) > 1 {
		return mobility.Spec{}, problem.Problem{Object: object, Field: field, Cause: fmt.Sprintf(
			"is needed, because the movement file has %d nodes; use id for one that is not a whole number", len(file.Nodes))}
	}
	if id != "" {
		if node = file.byID[id]; node == nil {
			return mobility.Spec{}, problem.Problem{Object: object, Field: field, Missing: true, Cause: fmt.Sprintf(
				"the movement file has no node %s; its first is %q", id, file.Nodes[0].ID)}
		}
	}
	played := playback{node, orZero(trace.Offset), height}
	spec, known := m.traced[played]
	if !known {
		if file.InDegrees || file.Epoch.After(m.epoch) || played.offset > 0 || height != 0 {
			if err := m.traces.Load.addPositions(len(node.Mobility.Waypoints)); err != nil {
				return mobility.Spec{}, problem.Problem{Object: Ref(v1alpha1.KindRadioTopology, m.topology), Cause: err.Error()}
			}
		}
		spec = m.fit(file.File, node.Mobility).Skipping(played.offset).Raised(height)
		m.traced[played] = spec
	}
	if ptr.Deref(trace.AlwaysPresent, false) {
		spec.Absent = nil
	}
	return spec, nil
}

// fit brings a file's movement into the topology's metres and time.
func (m *mover) fit(file *tracefile.File, spec mobility.Spec) mobility.Spec {
	if late := file.Epoch.Sub(m.epoch); !file.Epoch.IsZero() && late > 0 {
		spec = spec.Shifted(late)
		if len(spec.Absent) > 0 && spec.Absent[0].From == late {
			spec.Absent[0].From = 0
		} else {
			spec.Absent = slices.Insert(spec.Absent, 0, mobility.Span{Until: late})
		}
	}
	if file.InDegrees {
		project := func(p geo.Point) geo.Point { return m.plane.Project(globe.Place{Longitude: p.X, Latitude: p.Y}) }
		spec.Start, spec.Waypoints = project(spec.Start), slices.Clone(spec.Waypoints)
		for i := range spec.Waypoints {
			spec.Waypoints[i].Position = project(spec.Waypoints[i].Position)
		}
	}
	return spec
}
