package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
)

// command is a setdest or a timed set.
type command struct {
	line int
	at   float64
	// args holds a setdest's numbers, or a set's value in its first place.
	args [4]float64
	// count is how many numbers a setdest has, and 0 for a set.
	count int
	axis  int
}

const (
	// OwnTitle begins an ns-2 file that hoplab wrote.
	OwnTitle = "# Movement written by hoplab"
	// OwnJumpTime is how long a jump takes in one. ns-3 would apply a timed `set X_` from the start of the run.
	OwnJumpTime = time.Millisecond
)

// script is what a file says of one node.
type script struct {
	firstLine int
	start     place
	placed    [3]bool
	commands  []command
}

// variable is a node as a file names it. The usual names, $node_(7), $node(7) and $n7, have no family.
type variable struct {
	family string
	number int
}

type ns2Reader struct {
	scripts  map[variable]*script
	activity map[int][]activity
	commands int
	switches occurrences
}

func parseNS2(text string, opts Options) (*File, error) {
	reader := ns2Reader{scripts: map[variable]*script{}, activity: map[int][]activity{}}
	if err := reader.readAll(text); err != nil {
		return nil, err
	}
	variables := slices.SortedFunc(maps.Keys(reader.scripts), func(a, b variable) int {
		return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.family, b.family))
	})
	file, fromSUMO := new(File), reader.isSUMOExport()
	if strings.HasPrefix(text, OwnTitle) {
		file.jumpTime = OwnJumpTime
	}
	player := player{opts: opts, fourthIsStatus: reader.fourthIsStatus()}
	for i, v := range variables {
		spec, err := player.play(reader.scripts[v])
		if err != nil {
			return nil, err
		}
		node := Node{ID: strconv.Itoa(v.number), Mobility: spec}
		if shared := i > 0 && variables[i-1].number == v.number || i+1 < len(variables) && variables[i+1].number == v.number; shared && v.family != "" {
			node.ID = fmt.Sprintf("%s(%d)", v.family, v.number)
		}
		file.Nodes = append(file.Nodes, node)
	}
	file.warn(player.unplaced, "the node has no `set X_` or no `set Y_`, so it starts at 0 on that axis")
	if !fromSUMO { // SUMO's speeds fall a little short of its places.
		file.warn(player.stops, "setdest names another place with speed 0, which stops the node, as in ns-2; "+
			"set zeroSpeedTeleports to make it jump there, as in CORE")
	}
	file.warn(reader.switches, "switching a node off and on is ignored: only its movement is read")
	if fromSUMO && len(reader.activity) == 0 && reader.nodesComeAndGo() {
		file.Warnings = append(file.Warnings, "this looks like SUMO's ns-2 export with no activity, so vehicles relay before they enter and after they leave: "+
			"add the file of --ns2activity-output, or use the floating-car file itself")
	}
	return file, reader.applyActivity(file)
}

func (r *ns2Reader) readAll(text string) error {
	var fields []string
	for number, line := range statements(text) {
		// Nine lines in ten of setdest's output are hop counts.
		if strings.Contains(line, "$god_ set-dist") && !strings.Contains(line, "(") {
			continue
		}
		if strings.Count(line, `"`)%2 != 0 {
			return lineError(number, errors.New("a quotation mark is not closed: the line may be cut short"))
		}
		if line = strings.TrimRight(line, ";\" \t"); strings.Contains(line, ";") {
			return lineError(number, errors.New("a semicolon within the line: give each command a line of its own"))
		}
		fields = appendFields(fields[:0], line)
		if err := r.read(number, fields); err != nil {
			return lineError(number, err)
		}
	}
	return nil
}

func (r *ns2Reader) read(line int, fields []string) (err error) {
	c := command{line: line}
	timed := len(fields) > 1 && fields[1] == "at" && strings.HasPrefix(fields[0], "$")
	if timed {
		if len(fields) < 4 {
			return errors.New("`at` needs a time and a command")
		}
		if c.at, err = parseSeconds(fields[2]); err != nil {
			return err
		}
		fields = fields[3:]
	}
	if len(fields) == 0 || fields[0] == "set" || strings.HasPrefix(fields[0], "$god") || len(fields) > 1 && fields[1] == "initial_node_pos" {
		return nil
	}
	if r.commands++; r.commands > MaxSamples {
		return errTooManySamples
	}
	if fields[0] == "$RoutingAgent" {
		r.switches.note(line)
		return nil
	}
	v, err := parseVariable(fields[0])
	switch {
	case err != nil && len(fields) > 1 && !slices.Contains([]string{"set", "setdest", "start", "stop"}, fields[1]):
		return fmt.Errorf("`%.80s` is not movement: remove the line, and describe wires and traffic in the manifest", strings.Join(fields, " "))
	case err != nil:
		return err
	case len(fields) < 2:
		return errors.New("want `set` or `setdest` after the node")
	case v.family != "" && (fields[1] == "start" || fields[1] == "stop"):
		if v.family == activityFamily { // Any other is a source of traffic.
			r.activity[v.number] = append(r.activity[v.number], activity{at: c.at, starts: fields[1] == "start"})
		}
		return nil
	}
	s, err := r.scriptOf(line, v)
	if err != nil {
		return err
	}
	switch verb, args := fields[1], fields[2:]; verb {
	case "set":
		if err = c.readSet(args); err != nil {
			return err
		}
		if c.at == 0 {
			s.placed[c.axis] = true
		}
		if !timed {
			s.start[c.axis] = c.args[0]
			return nil
		}
	case "setdest":
		err = c.readSetdest(args)
	case "start", "stop", "reset", "random-motion", "color", "label":
		return nil
	default:
		return fmt.Errorf("unknown command %.40q: want `set` or `setdest`", verb)
	}
	s.commands = append(s.commands, c)
	return err
}

func parseVariable(name string) (variable, error) {
	digits := strings.TrimLeft(name, "$_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")
	family := strings.Trim(name[:len(name)-len(digits)], "$_")
	if len(digits) > 2 && digits[0] == '(' && digits[len(digits)-1] == ')' {
		digits = digits[1 : len(digits)-1]
	}
	number, err := strconv.ParseUint(digits, 10, 31)
	if err != nil || name[0] != '$' {
		return variable{}, fmt.Errorf("%.40q is not a node such as $node_(0)", name)
	}
	if family == "node" || family == "n" {
		family = ""
	}
	return variable{family, int(number)}, nil
}

func (r *ns2Reader) scriptOf(line int, v variable) (*script, error) {
	s := r.scripts[v]
	if s == nil {
		if len(r.scripts) == MaxNodes {
			return nil, errTooManyNodes
		}
		s = &script{firstLine: line}
		r.scripts[v] = s
	}
	return s, nil
}

func (c *command) readSet(args []string) (err error) {
	if len(args) != 2 {
		return errors.New("want `set X_`, `set Y_` or `set Z_` and one number")
	}
	if c.axis = slices.Index([]string{"X_", "Y_", "Z_"}, args[0]); c.axis < 0 {
		return fmt.Errorf("unknown coordinate %.40q: want X_, Y_ or Z_", args[0])
	}
	c.args[0], err = parseCoordinate(args[0], args[1])
	return err
}

func (c *command) readSetdest(args []string) (err error) {
	names := [4]string{"x", "y", "speed"}
	switch c.count = len(args); c.count {
	case 3:
	case 4:
		names[2], names[3] = "z", "speed"
	default:
		return fmt.Errorf("setdest has %d values: want x, y and speed", len(args))
	}
	for i, arg := range args {
		if c.args[i], err = parseNumber(names[i], arg); err != nil {
			return err
		}
	}
	return cmp.Or(checkCoordinate("x", c.args[0]), checkCoordinate("y", c.args[1]))
}

// fourthIsStatus tells BonnMotion's `setdest x y speed status` from its `setdest x y z speed`.
// A status is 0, 1 or 2, and a file that has them does not set Z_.
func (r *ns2Reader) fourthIsStatus() bool {
	for _, s := range r.scripts {
		if s.placed[2] || slices.ContainsFunc(s.commands, func(c command) bool { return c.args[3] != 0 && c.args[3] != 1 && c.args[3] != 2 }) {
			return false
		}
	}
	return true
}
