package netfile

import (
	"fmt"
	"slices"
	"strings"
)

// notes say how the manifests differ from the file, in the order in which each first came up.
type notes []note

type note struct {
	text  string
	count int
}

func (n *notes) add(format string, args ...any) {
	*n = append(*n, note{text: fmt.Sprintf(format, args...)})
}

// count notes one more of something.
func (n *notes) count(text string) {
	i := slices.IndexFunc(*n, func(old note) bool { return old.text == text })
	if i < 0 {
		i, *n = len(*n), append(*n, note{text: text})
	}
	(*n)[i].count++
}

func (n *notes) addSample(text string, s sample) {
	if s.more {
		n.add("%s: %s and more", text, strings.Join(s.names, ", "))
	} else if len(s.names) > 0 {
		n.add("%s: %s", text, strings.Join(s.names, ", "))
	}
}

// Notes list what was left out of the file, and what was assumed. Each is one line of printable text.
func (n *Network) Notes() []string {
	var lines []string
	all := slices.Clone(n.notes)
	if n.movement == "" {
		all.addSample("Left out: the movement, which --movement FILE adds; the scenario names", n.scripts)
	}
	for _, note := range all {
		if note.count > 0 {
			note.text += fmt.Sprintf(" (%d)", note.count)
		}
		lines = append(lines, printable(note.text))
	}
	return lines
}

// sample keeps the first few distinct names of what may be very many.
type sample struct {
	names []string
	more  bool
}

func (s *sample) add(name string) {
	const most = 20
	switch name = fmt.Sprintf("%.40s", name); {
	case name == "", slices.Contains(s.names, name):
	case len(s.names) < most:
		s.names = append(s.names, name)
	default:
		s.more = true
	}
}
