// Package problem describes what is wrong with an input: the file, object, field and cause.
package problem

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Object identifies one object of the input.
type Object struct{ Kind, Namespace, Name string }

// String leaves out the default namespace.
func (o Object) String() string {
	if o.Namespace == "" || o.Namespace == "default" {
		return strings.TrimSpace(o.Kind + " " + o.Name)
	}
	return o.Kind + " " + o.Namespace + "/" + o.Name
}

// Problem is one thing that is wrong. Any part but Cause may be unknown.
type Problem struct {
	File   string
	Line   int
	Object Object
	// Field is a path such as spec.members[0].fleet.
	Field string
	Cause string
	// Missing marks a reference to something that is absent, which mends itself when that appears.
	// Any other problem needs an edit.
	Missing bool
}

func (p Problem) Error() string {
	place := p.File
	if p.Line > 0 {
		place += ":" + strconv.Itoa(p.Line)
	}
	parts := []string{place, p.Object.String(), p.Field, p.Cause}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ": ")
}

// List is every problem that was found. As an error it gives one on each line.
type List []Problem

func (l List) Error() string {
	lines := make([]string, len(l))
	for i, p := range l {
		lines[i] = p.Error()
	}
	return strings.Join(lines, "\n")
}

// Err is nil for an empty list.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	return l
}

// Invalid adds a problem that needs an edit.
func (l *List) Invalid(object Object, field, format string, args ...any) {
	*l = append(*l, Problem{Object: object, Field: field, Cause: fmt.Sprintf(format, args...)})
}

// Missing adds a reference to something that is absent.
func (l *List) Missing(object Object, field, format string, args ...any) {
	*l = append(*l, Problem{Object: object, Field: field, Cause: fmt.Sprintf(format, args...), Missing: true})
}

// Add adds the problems of an error, which may be nil.
func (l *List) Add(err error) { *l = append(*l, Of(err)...) }

// Of gives the problems that an error holds. A plain error becomes one with only a cause.
func Of(err error) List {
	if err == nil {
		return nil
	}
	if list, ok := errors.AsType[List](err); ok {
		return list
	}
	if one, ok := errors.AsType[Problem](err); ok {
		return List{one}
	}
	return List{{Cause: err.Error()}}
}

// OnlyMissing reports whether err is made up of missing references alone, so that waiting may mend it.
func OnlyMissing(err error) bool {
	return err != nil && !slices.ContainsFunc(Of(err), func(p Problem) bool { return !p.Missing })
}
