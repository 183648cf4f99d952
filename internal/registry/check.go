package registry

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hoplab/hoplab/protocol"
)

// MaxCounters is how many counters a protocol may have.
const MaxCounters = 64

const maxDistributions = 16

// check finds the mistakes in a definition that would otherwise show only in a run, or on a cluster.
func check(d protocol.Definition, others []protocol.Definition) error {
	switch {
	case d.ParameterType() == nil:
		return errors.New("make it with protocol.Define")
	case !regexp.MustCompile(`^[A-Z][a-zA-Z0-9]{0,31}$`).MatchString(d.Name):
		return errors.New("its name must be up to 32 letters and digits, and start with a capital")
	case slices.ContainsFunc(others, func(other protocol.Definition) bool { return strings.EqualFold(other.Name, d.Name) }):
		return errors.New("another protocol has that name")
	case d.ParameterType().Kind() != reflect.Struct:
		return fmt.Errorf("its parameters must be a struct, not a %v; use struct{}{} for none", d.ParameterType())
	case len(d.Counters) > MaxCounters:
		return fmt.Errorf("it has %d counters, past the limit of %d", len(d.Counters), MaxCounters)
	}
	if err := checkDistributions(d.Distributions); err != nil {
		return err
	}
	counterName := regexp.MustCompile(`^[a-z][a-zA-Z0-9]{0,62}$`)
	for i, name := range d.Counters {
		if !counterName.MatchString(name) {
			return fmt.Errorf("the counter %q must be up to 63 letters and digits, and start with a small letter", name)
		}
		if slices.Contains(d.Counters[:i], name) {
			return fmt.Errorf("it has two counters named %q", name)
		}
	}
	if err := checkType(d.ParameterType(), d.ParameterType().Name(), nil); err != nil {
		return err
	}
	if _, err := d.Tuned(nil); err != nil {
		return fmt.Errorf("its own defaults are not valid: %w", err)
	}
	return nil
}

func checkDistributions(names []string) error {
	if len(names) > maxDistributions {
		return fmt.Errorf("it has %d distributions, past the limit of %d", len(names), maxDistributions)
	}
	wellFormed := regexp.MustCompile(`^[a-z][a-zA-Z0-9]{0,39}$`)
	for i, name := range names {
		if !wellFormed.MatchString(name) {
			return fmt.Errorf("the distribution %q must be up to 40 letters and digits, and start with a small letter", name)
		}
		if slices.Contains(names[:i], name) {
			return fmt.Errorf("it has two distributions named %q", name)
		}
	}
	return nil
}

// checkType refuses a parameter that no manifest could set. around lists the types that hold this one.
func checkType(t reflect.Type, path string, around []reflect.Type) error {
	switch kind := t.Kind(); {
	case slices.Contains(around, t):
		return fmt.Errorf("the parameter %s holds a value of its own type", path)
	case t == reflect.TypeFor[protocol.Duration]():
	case t == reflect.TypeFor[time.Duration]():
		return fmt.Errorf("the parameter %s is a time.Duration; make it a protocol.Duration, which a manifest can write as 250ms", path)
	case kind == reflect.Chan, kind == reflect.Func, kind == reflect.Complex64, kind == reflect.Complex128:
		return fmt.Errorf("the parameter %s is a %v, which a manifest cannot hold; tag it `json:\"-\"`", path, t)
	case kind == reflect.Pointer, kind == reflect.Slice, kind == reflect.Array, kind == reflect.Map:
		return checkType(t.Elem(), path, append(around, t))
	case kind == reflect.Struct:
		for field := range t.Fields() {
			if !field.IsExported() && !field.Anonymous || field.Tag.Get("json") == "-" {
				continue
			}
			if err := checkType(field.Type, path+"."+field.Name, append(around, t)); err != nil {
				return err
			}
		}
	}
	return nil
}
