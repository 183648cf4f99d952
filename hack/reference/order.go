package main

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// fieldsInOrder names an object's fields in the order of its Go type. A CRD sorts them by name, but a field's comment may lean on the one before.
func fieldsInOrder(s schema) []string {
	names := slices.Sorted(maps.Keys(s.Properties))
	var closest []string
	for _, order := range typeOrders() {
		lacking := func(name string) bool { return !slices.Contains(order, name) }
		if !slices.ContainsFunc(names, lacking) && (closest == nil || len(order) < len(closest)) {
			closest = order
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return slices.Index(closest, a) - slices.Index(closest, b) })
	return names
}

// typeOrders has the JSON names of each struct in the API.
var typeOrders = sync.OnceValue(func() (orders [][]string) {
	pending := []reflect.Type{reflect.TypeFor[v1alpha1.RadioTopology](), reflect.TypeFor[v1alpha1.Terminal](), reflect.TypeFor[v1alpha1.MulticastSession]()}
	for i := 0; i < len(pending); i++ {
		names, types := jsonFields(pending[i])
		orders = append(orders, names)
		for _, t := range types {
			if t.Kind() == reflect.Struct && !slices.Contains(pending, t) {
				pending = append(pending, t)
			}
		}
	}
	return orders
})

// jsonFields gives a struct's fields, with those of the structs that it embeds. Of a pointer, a list or a map it gives the type within.
func jsonFields(t reflect.Type) (names []string, types []reflect.Type) {
	for field := range t.Fields() {
		inner := field.Type
		for slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Map}, inner.Kind()) {
			inner = inner.Elem()
		}
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if name != "" {
			names = append(names, name)
			types = append(types, inner)
		} else if field.Anonymous && inner.Kind() == reflect.Struct {
			embeddedNames, embeddedTypes := jsonFields(inner)
			names = append(names, embeddedNames...)
			types = append(types, embeddedTypes...)
		}
	}
	return names, types
}
