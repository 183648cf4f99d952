package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/internal/input/textfile"
	"github.com/hoplab/hoplab/internal/world/mobility"
)

// activityFamily is the variable by which SUMO says when a node enters and leaves: $ns_ at 5 "$g(0) start".
const activityFamily = "g"

type activity struct {
	at     float64
	starts bool
}

func (r *ns2Reader) applyActivity(file *File) error {
	if len(r.activity) == 0 {
		return nil
	}
	if len(file.Nodes) == 0 {
		return errors.New("the file has only activity, which says when nodes enter and leave: give it together with its movement file")
	}
	silent := 0
	for i := range file.Nodes {
		number, numbered := file.Nodes[i].Number()
		if events := r.activity[int(number)]; numbered && events != nil {
			file.Nodes[i].Mobility.Absent = absences(events)
			delete(r.activity, int(number))
		} else {
			silent++
		}
	}
	if len(r.activity) > 0 {
		return fmt.Errorf("there is activity for node %d, which has no movement", slices.Min(slices.Collect(maps.Keys(r.activity))))
	}
	if silent > 0 && r.isSUMOExport() {
		file.Warnings = append(file.Warnings, fmt.Sprintf("%d nodes have no activity, and so are present throughout", silent))
	}
	return nil
}

// absences has a node that first stops be present until then.
func absences(events []activity) (spans []mobility.Span) {
	slices.SortStableFunc(events, func(a, b activity) int { return cmp.Compare(a.at, b.at) })
	present, since := !events[0].starts, 0.0
	for _, e := range events {
		if e.starts && !present && e.at > since {
			spans = append(spans, mobility.Span{From: duration(since), Until: duration(e.at)})
		}
		if e.starts != present {
			present, since = e.starts, e.at
		}
	}
	if !present {
		spans = append(spans, mobility.Span{From: duration(since), Until: mobility.Forever})
	}
	return spans
}

// isSUMOExport recognises traceExporter's habit of first sending each node to where it already is, and then moving it by setdest alone.
func (r *ns2Reader) isSUMOExport() bool {
	moves := false
	for _, s := range r.scripts {
		if !s.placed[2] || len(s.commands) == 0 || s.commands[0].args[0] != s.start[0] || s.commands[0].args[1] != s.start[1] {
			return false
		}
		for _, c := range s.commands {
			if moves = moves || c.args[2] > 0; c.count != 3 {
				return false
			}
		}
	}
	return moves
}

func (r *ns2Reader) nodesComeAndGo() bool {
	spans := map[[2]float64]bool{}
	for _, s := range r.scripts {
		spans[[2]float64{s.commands[0].at, s.commands[len(s.commands)-1].at}] = true
	}
	return len(spans) > 1
}

// ErrNoActivity says that neither of two files is one of ns-2 activity.
var ErrNoActivity = errors.New("of two files, one must be ns-2 movement, and the other only activity lines such as `$ns_ at 5 \"$g(0) start\"`")

// JoinActivity makes one file of an ns-2 movement file and its activity file, in either order. The movement's lines keep their numbers.
func JoinActivity(a, b io.Reader) ([]byte, error) {
	var movement, lines string
	for _, file := range []io.Reader{a, b} {
		stream, err := textfile.NewStream(file)
		if err != nil {
			return nil, err
		}
		text, err := stream.All(MaxBytes)
		if err != nil {
			return nil, err
		}
		switch first := firstStatements(text, 1); {
		case len(first) == 0 || !ns2Start.MatchString(first[0]):
			return nil, ErrNoActivity
		case !strings.Contains(first[0], "$"+activityFamily+"("):
			movement = text
		default:
			reader := ns2Reader{scripts: map[variable]*script{}, activity: map[int][]activity{}}
			if err := reader.readAll(text); err != nil {
				return nil, fmt.Errorf("the activity file: %w", err)
			}
			lines = text
		}
	}
	if movement == "" || lines == "" {
		return nil, ErrNoActivity
	}
	return []byte(movement + "\n" + lines), nil
}
