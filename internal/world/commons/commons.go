// Package commons holds what the terminals of one goroutine share to save work. Nothing in it may change what any of them does.
package commons

import "reflect"

// Store has one value of each type. The zero value is empty.
type Store struct{ values map[reflect.Type]any }

// Holder is a protocol.Env that has a Store.
type Holder interface {
	Commons() *Store
}

// Of gives the store's T, which starts as the zero value.
func Of[T any](s *Store) *T {
	key := reflect.TypeFor[T]()
	value, found := s.values[key].(*T)
	if found {
		return value
	}
	if s.values == nil {
		s.values = map[reflect.Type]any{}
	}
	value = new(T)
	s.values[key] = value
	return value
}
