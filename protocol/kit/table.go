package kit

import (
	"cmp"
	"iter"
	"slices"
	"time"
)

// Table maps keys to values that expire. It needs no timer: an entry is absent from its time of expiry on,
// and its room is reused later. The zero value is ready.
type Table[K cmp.Ordered, V any] struct {
	entries []entry[K, V] // in order of key
}

type entry[K cmp.Ordered, V any] struct {
	key   K
	until time.Duration
	value V
}

func (t *Table[K, V]) find(key K) (int, bool) {
	low, high := 0, len(t.entries)
	for low < high {
		if middle := (low + high) / 2; t.entries[middle].key < key {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < len(t.entries) && t.entries[low].key == key
}

// Set adds or replaces an entry, which lasts for lifetime from now.
func (t *Table[K, V]) Set(key K, value V, now, lifetime time.Duration) {
	i, found := t.find(key)
	if !found {
		if len(t.entries) == cap(t.entries) {
			// Leaving as much room as is in use keeps these sweeps rare.
			t.entries = slices.DeleteFunc(t.entries, func(e entry[K, V]) bool { return e.until <= now })
			t.entries = slices.Grow(t.entries, len(t.entries))
			i, _ = t.find(key)
		}
		t.entries = slices.Insert(t.entries, i, entry[K, V]{})
	}
	t.entries[i] = entry[K, V]{key, now + lifetime, value}
}

// Get gives the key's value, unless it has none or that has expired.
func (t *Table[K, V]) Get(key K, now time.Duration) (value V, ok bool) {
	if i, found := t.find(key); found && now < t.entries[i].until {
		return t.entries[i].value, true
	}
	return value, false
}

// Has reports whether Get would find the key.
func (t *Table[K, V]) Has(key K, now time.Duration) bool {
	_, ok := t.Get(key, now)
	return ok
}

// Delete removes an entry, if there is one.
func (t *Table[K, V]) Delete(key K) {
	if i, found := t.find(key); found {
		t.entries[i] = entry[K, V]{key: key}
	}
}

// All yields the entries that have not expired, in order of key. The loop may delete entries, but not add any.
func (t *Table[K, V]) All(now time.Duration) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i := range t.entries {
			if e := &t.entries[i]; now < e.until && !yield(e.key, e.value) {
				return
			}
		}
	}
}

// Len counts the entries that have not expired.
func (t *Table[K, V]) Len(now time.Duration) (count int) {
	for range t.All(now) {
		count++
	}
	return count
}

// NextExpiry is when the next entry will expire, for a protocol that must act on that. ok is false if there is none.
func (t *Table[K, V]) NextExpiry(now time.Duration) (at time.Duration, ok bool) {
	for i := range t.entries {
		if until := t.entries[i].until; until > now && (!ok || until < at) {
			at, ok = until, true
		}
	}
	return at, ok
}
