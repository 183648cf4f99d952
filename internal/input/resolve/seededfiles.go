package resolve

import (
	"fmt"
	"maps"
	"slices"
)

// FileForEachSeed stands for a file for each seed, which is opened when it is first wanted.
func FileForEachSeed(name string, open func(seed int64) (*File, error)) *File {
	return &File{Name: name, BySeed: map[int64]*File{}, openSeed: open}
}

// Seeded reports whether the file stands for one for each seed.
func (f *File) Seeded() bool { return f != nil && f.BySeed != nil }

// ForSeed gives the seed's file, which is f itself unless it is Seeded.
func (f *File) ForSeed(seed int64) (*File, error) {
	if !f.Seeded() {
		return f, nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if file := f.BySeed[seed]; file != nil {
		return file, nil
	}
	if f.openSeed == nil {
		return nil, fmt.Errorf("%s: the file of seed %d was not sent along", f.Name, seed)
	}
	file, err := f.openSeed(seed)
	if err != nil {
		return nil, err
	}
	f.BySeed[seed] = file
	return file, nil
}

// AnySeeded reports whether what is read through the stand-ins can depend on the seed.
func AnySeeded(standIns map[string]*File) bool {
	for _, file := range standIns {
		if file.Seeded() {
			return true
		}
	}
	return false
}

// WithSeed gives the traces of one seed. They have a Load of their own, since seeds are resolved side by side and each
// is let go when it has run. What t has read is not read again, unless it may depend on the seed.
func (t *Traces) WithSeed(seed int64) *Traces {
	own := &Traces{ConfigMap: t.ConfigMap, StandIns: t.StandIns, Seed: seed, Load: new(Load)}
	if seed != t.Seed && AnySeeded(t.StandIns) {
		return own
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	own.parsed = maps.Clone(t.parsed)
	own.traffic = maps.Clone(t.traffic)
	own.offsets = maps.Clone(t.offsets)
	return own
}

// SharedMovement names the movement files, of those read so far, that are the same for every seed.
func (t *Traces) SharedMovement() (names []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for key, parsed := range t.parsed {
		if parsed.movement != nil && !t.StandIns[key.configMap].Seeded() {
			names = appendNew(names, parsed.movement.name)
		}
	}
	slices.Sort(names)
	return names
}
