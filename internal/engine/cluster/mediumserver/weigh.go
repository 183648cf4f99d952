//go:build linux

package mediumserver

import (
	"fmt"
	"reflect"
	runtimemetrics "runtime/metrics"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/wired"
)

// weighingGap spreads the weighing of twins, each of which can take milliseconds.
const weighingGap = 100 * time.Millisecond

// scales bound the twins, whose state other terminals' frames feed. They weigh none until the heap is large,
// and then give up only those that hold more than their share.
type scales struct {
	liveHeap func() uint64
	// nextAt is an uptime, and turns counts the twins that have had theirs.
	nextAt time.Duration
	turns  int
}

func liveHeap() uint64 {
	sample := []runtimemetrics.Sample{{Name: "/gc/heap/live:bytes"}}
	runtimemetrics.Read(sample)
	return sample[0].Value.Uint64()
}

func (l *loop) weighATwin() {
	now, terminals := l.pace.uptime(), l.topology.Terminals
	if now < l.scales.nextAt || len(terminals) == 0 {
		return
	}
	l.scales.nextAt = now + weighingGap
	if l.scales.liveHeap() <= l.pace.twinRoom {
		return
	}
	l.scales.turns++
	p := l.peers[terminals[l.scales.turns%len(terminals)].Node]
	share := l.pace.twinRoom / uint64(len(terminals))
	if p != nil && p.mode == twinned && outweighs(p.twin, share) {
		p.wean(fmt.Sprintf("its twin holds more than its share of %d KiB", share>>10))
	}
}

// notItsOwn are what a twin points to, but shares with the medium or with other twins.
var notItsOwn = []reflect.Type{
	reflect.TypeFor[*peer](), reflect.TypeFor[*sidecarapi.Up](), reflect.TypeFor[*frames.Pool](),
	reflect.TypeFor[*wired.Network](), reflect.TypeFor[*terminal.Setup](),
}

// outweighs reports whether more than so many bytes can be reached from a twin. It cannot see what only a closure holds.
func outweighs(t *twin, limit uint64) bool {
	w := weighing{seen: map[place]bool{}, pending: []reflect.Value{reflect.ValueOf(t)}}
	for len(w.pending) > 0 && w.bytes <= limit {
		last := len(w.pending) - 1
		v := w.pending[last]
		w.pending = w.pending[:last]
		w.visit(v)
	}
	return w.bytes > limit
}

// place has the type too, since a struct and its first field share an address.
type place struct {
	address uintptr
	of      reflect.Type
}

type weighing struct {
	bytes   uint64
	seen    map[place]bool
	pending []reflect.Value
}

// visit adds what a value points to. Its own bytes were counted with whatever holds it.
func (w *weighing) visit(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if !slices.Contains(notItsOwn, v.Type()) && w.isNew(v) {
			w.add(1, v.Type().Elem())
			w.follow(v.Elem())
		}
	case reflect.Interface:
		w.follow(v.Elem())
	case reflect.String:
		w.bytes += uint64(v.Len())
	case reflect.Struct:
		for i := range v.NumField() {
			w.follow(v.Field(i))
		}
	case reflect.Slice:
		if w.isNew(v) {
			w.add(v.Cap(), v.Type().Elem())
			w.followElements(v)
		}
	case reflect.Array:
		w.followElements(v)
	case reflect.Map:
		if w.isNew(v) {
			w.add(v.Len(), v.Type().Key())
			w.add(v.Len(), v.Type().Elem())
			for entry := v.MapRange(); entry.Next(); {
				w.follow(entry.Key())
				w.follow(entry.Value())
			}
		}
	}
}

func (w *weighing) add(count int, of reflect.Type) { w.bytes += uint64(count) * uint64(of.Size()) }

func (w *weighing) isNew(v reflect.Value) bool {
	at := place{v.Pointer(), v.Type()}
	if v.IsNil() || w.seen[at] {
		return false
	}
	w.seen[at] = true
	return true
}

func isNumber(k reflect.Kind) bool { return k <= reflect.Complex128 }

func (w *weighing) follow(v reflect.Value) {
	if !isNumber(v.Kind()) {
		w.pending = append(w.pending, v)
	}
}

func (w *weighing) followElements(list reflect.Value) {
	if isNumber(list.Type().Elem().Kind()) {
		return
	}
	for i := range list.Len() {
		w.follow(list.Index(i))
	}
}
