package protocol

import "reflect"

// detach replaces each pointer, slice and map within a value by a copy. The JSON decoder writes through them,
// and would otherwise change the defaults for every later session.
func detach(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for _, field := range v.Fields() {
			detach(field)
		}
	case !v.CanSet() || v.IsZero():
	case kind == reflect.Pointer:
		v.Set(detached(v.Elem()).Addr())
	case kind == reflect.Map:
		clone := reflect.MakeMapWithSize(v.Type(), v.Len())
		for key, value := range v.Seq2() {
			clone.SetMapIndex(key, detached(value))
		}
		v.Set(clone)
	case kind == reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		fallthrough
	case kind == reflect.Array:
		for _, item := range v.Seq2() {
			detach(item)
		}
	}
}

func detached(v reflect.Value) reflect.Value {
	clone := reflect.New(v.Type()).Elem()
	clone.Set(v)
	detach(clone)
	return clone
}
